"""Completion of nonterminals, hints, and functors inside examples.

It goes by the text before the cursor, since a clause that is being typed cannot be read yet.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from lrgen.diagnostics.checking import EXPLANATIONS
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Predicate
from lrgen.grammar.settings import HINT_NAMES
from lrgen.grammar.translation import head_of
from lrgen.ide.analysis import View
from lrgen.ide.dialects import dialect_of
from lrgen.ide.uses import features_of, functors
from lrgen.support import limits
from lrgen.support.source import Span
from lrgen.syntax.prolog.tokens import QUOTES, lexer_for
from lrgen.terms import Var, arguments, subterm_at
from lrgen.terms.writing import write_term

_MOST_ITEMS = 200
_FEATURE = re.compile(r"[\[,]\s*[+-]?(\w+)\s*[]=,]")
_HINT = re.compile(r"[%#]+\s*lrgen\s*:\s*(?:(\w+)\s+)?")


class Completion(NamedTuple):
    name: str
    kind: str
    """`call`, `functor`, `constant`, `feature`, `hint`, `code` or `value`."""
    arguments: Sequence[str] = ()
    detail: str | None = None


class Completions(NamedTuple):
    items: list[Completion]
    typed: Span
    """The text that an item replaces."""
    has_more: bool


def complete(view: View, offset: int) -> Completions:
    source = view.source
    start = source.line_starts[source.position(offset)[0] - 1]
    line = source.text[start:offset]
    is_nltk, mark = view.notation.name == "fcfg", view.notation.comment
    if is_nltk:
        tokens = [
            token.text for token in dialect_of(view.notation).tokens(Span(source, start, offset))
        ]
    else:
        tokens = lexer_for(line).token_within_line.findall(line)
    comment = tokens[-1] if tokens and tokens[-1].startswith(mark) else ""
    word = re.match(r"[\w-]*" if _HINT.match(comment) else r"\w*", line[::-1])
    assert word
    typed = Span(source, offset - word.end(), offset)
    if view.holds_examples:
        candidates = iter(()) if comment or "\t" in line.lstrip() else _functors(view)
    elif comment:
        candidates = _in_comment(view, comment.removesuffix(typed.text))
    elif is_nltk:
        candidates = _in_production(view, tokens[: -1 if typed.text else None])
    else:
        candidates = _in_code(view, tokens, offset)
    prefix = typed.text.casefold()
    matching = (item for item in candidates if item.name.casefold().lstrip("'").startswith(prefix))
    found = list(islice(matching, _MOST_ITEMS + 1))
    return Completions(found[:_MOST_ITEMS], typed, len(found) > _MOST_ITEMS)


def _in_production(view: View, tokens: list[str]) -> Iterator[Completion]:
    """A category, or within brackets a feature or one of its values. `tokens` precede the word."""
    owners = []
    for before, token in pairwise(["", *tokens]):
        if token == "[":
            owners.append(before)
        elif token == "]" and owners:
            owners.pop()
    if {"'", '"'} & set(tokens) or tokens[-1:] == ["?"]:
        return
    if not owners:
        yield from (Completion(category.name, "call") for category in view.grammar.definitions)
    elif tokens[-1] == "=":
        values = re.findall(rf"(?<!\w){re.escape(tokens[-2])}\s*=\s*(\w+)\s*[],]", view.source.text)
        yield from (Completion(value, "value") for value in dict.fromkeys(values))
    elif tokens[-1] in "[,+-":
        named = [category for category in view.grammar.definitions if category.name == owners[-1]]
        own = [feature for category in named for feature in features_of(view.notation, category)]
        others = _FEATURE.findall(view.source.text)
        yield from (Completion(feature, "feature") for feature in dict.fromkeys(own or others))


def _in_code(view: View, tokens: list[str], offset: int) -> Iterator[Completion]:
    last = tokens[-1] if tokens else " "
    comment = view.layout.comment_at(offset) if view.layout else None
    is_in_words = tokens.count("[") > tokens.count("]")
    if is_in_words or last[0] in QUOTES or (comment and comment.start < offset < comment.end):
        return
    is_goal = tokens.count("{") > tokens.count("}") or ":-" in tokens
    for predicate in view.grammar.definitions:
        if predicate.is_nonterminal != is_goal:
            yield _call(view, predicate)


def _in_comment(view: View, comment: str) -> Iterator[Completion]:
    hint, hint_names = _HINT.match(comment), (*HINT_NAMES, *view.notation.hint_names)
    if comment[1:2] == "?":
        yield from _functors(view)
    elif not hint:
        if not comment.strip("%# \t"):
            yield from (Completion(f"lrgen: {name}", "hint") for name in hint_names)
    elif hint[1] is None:
        yield from (Completion(name, "hint") for name in hint_names)
    elif hint[1] == "allow":
        yield from (Completion(code, "code") for code in EXPLANATIONS)
    elif hint[1] == "direction":
        yield from (Completion(direction.value, "value") for direction in Direction)
    elif hint[1] == "lookahead":
        yield from (Completion(str(depth), "value") for depth in range(limits.LOOKAHEAD + 1))
    elif hint[1] == "start" and hint.end() == len(comment):
        for predicate in view.grammar.definitions:
            if view.notation.name == "fcfg":
                yield Completion(predicate.name, "call")
            elif predicate.is_nonterminal and predicate.arity:
                parts = ["_"] * (predicate.arity - 1) + ["LF"]
                yield _call(view, predicate)._replace(arguments=parts)


def _call(view: View, predicate: Predicate) -> Completion:
    """Its arguments take the names that the heads of its rules give them."""
    names: dict[int, str] = {}
    for family in view.grammar.definitions[predicate]:
        clause = family.clauses[0].term
        head = head_of(clause)
        for place, argument in enumerate(arguments((head and subterm_at(clause, head[1])) or ())):
            name = argument.name if type(argument) is Var else "_"
            if name[0] != "_" and name not in names.values():
                names.setdefault(place, name)
    parts = [names.get(place, "_") for place in range(predicate.arity)]
    return Completion(write_term(predicate.name), "call", parts, str(predicate))


def _functors(view: View) -> Iterator[Completion]:
    found = functors(view.normal)
    if view.notation.name == "fcfg":
        names = dict.fromkeys(name for name, _, _ in found if name.isidentifier())
        yield from (Completion(name, "constant") for name in names)
        return
    for name, arity in dict.fromkeys((name, arity) for name, arity, _ in found):
        kind = "functor" if arity else "constant"
        yield Completion(write_term(name), kind, ["_"] * arity, f"{write_term(name)}/{arity}")
