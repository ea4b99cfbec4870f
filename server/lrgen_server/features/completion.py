"""Completion of nonterminals, hints, and functors inside examples.

It goes by the text before the cursor, since a clause that is being typed cannot be read yet.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lsprotocol import types

from lrgen.diagnostics import EXPLANATIONS
from lrgen.engine.rules import Predicate
from lrgen.grammar.settings import HINT_NAMES
from lrgen.grammar.translation import head_of
from lrgen.ide.uses import functors
from lrgen.support import limits
from lrgen.support.source import Span
from lrgen.syntax.prolog.tokens import QUOTES, lexer_for
from lrgen.terms import Var, arguments, subterm_at
from lrgen.terms.writing import write_term
from lrgen_server.server import Server
from lrgen_server.view import View

_MOST_ITEMS = 200
_HINT = re.compile(r"%+\s*lrgen\s*:\s*(?:(\w+)\s+)?")
_Kind = types.CompletionItemKind


class _Candidate(NamedTuple):
    name: str
    kind: types.CompletionItemKind
    arguments: Sequence[str] = ()
    detail: str | None = None


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_COMPLETION, complete)


def complete(view: View, params: types.CompletionParams) -> types.CompletionList:
    source, offset = view.source, view.offset(params.position)
    line = source.text[source.line_starts[source.position(offset)[0] - 1] : offset]
    tokens = lexer_for(line).token_within_line.findall(line)
    comment = tokens[-1] if tokens and tokens[-1].startswith("%") else ""
    word = re.match(r"[\w-]*" if _HINT.match(comment) else r"\w*", line[::-1])
    assert word
    typed = Span(source, offset - word.end(), offset)
    prefix = typed.text.casefold()
    if view.document.holds_examples:
        candidates = iter(()) if comment or "\t" in line.lstrip() else _functors(view)
    elif comment:
        candidates = _in_comment(view, comment.removesuffix(typed.text))
    else:
        candidates = _in_code(view, tokens, offset)
    matching = (each for each in candidates if each.name.casefold().lstrip("'").startswith(prefix))
    found = list(islice(matching, _MOST_ITEMS + 1))
    items = [_item(view, each, typed) for each in found[:_MOST_ITEMS]]
    return types.CompletionList(len(found) > _MOST_ITEMS, items)


def _in_code(view: View, tokens: list[str], offset: int) -> Iterator[_Candidate]:
    last = tokens[-1] if tokens else " "
    comment = view.layout.comment_at(offset) if view.layout else None
    is_in_words = tokens.count("[") > tokens.count("]")
    if is_in_words or last[0] in QUOTES or (comment and comment.start < offset < comment.end):
        return
    is_goal = tokens.count("{") > tokens.count("}") or ":-" in tokens
    for predicate in view.grammar.definitions:
        if predicate.is_nonterminal != is_goal:
            yield _call(view, predicate)


def _in_comment(view: View, comment: str) -> Iterator[_Candidate]:
    hint = _HINT.match(comment)
    if comment.startswith("%?"):
        yield from _functors(view)
    elif not hint:
        if not comment.strip("% \t"):
            yield from (_Candidate(f"lrgen: {name}", _Kind.Keyword) for name in HINT_NAMES)
    elif hint[1] is None:
        yield from (_Candidate(name, _Kind.Keyword) for name in HINT_NAMES)
    elif hint[1] == "allow":
        yield from (_Candidate(code, _Kind.EnumMember) for code in EXPLANATIONS)
    elif hint[1] == "lookahead":
        yield from (_Candidate(str(each), _Kind.Value) for each in range(limits.LOOKAHEAD + 1))
    elif hint[1] == "start" and hint.end() == len(comment):
        for predicate in view.grammar.definitions:
            if predicate.is_nonterminal and predicate.arity:
                parts = ["_"] * (predicate.arity - 1) + ["LF"]
                yield _call(view, predicate)._replace(arguments=parts)


def _call(view: View, predicate: Predicate) -> _Candidate:
    """Its arguments take the names that the heads of its rules give them."""
    names: dict[int, str] = {}
    for family in view.grammar.definitions[predicate]:
        clause = family.clauses[0].term
        head = head_of(clause)
        for place, each in enumerate(arguments((head and subterm_at(clause, head[1])) or ())):
            if type(each) is Var and each.name[0] != "_" and each.name not in names.values():
                names.setdefault(place, each.name)
    parts = [names.get(place, "_") for place in range(predicate.arity)]
    return _Candidate(write_term(predicate.name), _Kind.Function, parts, str(predicate))


def _functors(view: View) -> Iterator[_Candidate]:
    found = functors(view.analysis.compilation.normal)
    for name, arity in dict.fromkeys((name, arity) for name, arity, _ in found):
        kind = _Kind.Constructor if arity else _Kind.Constant
        yield _Candidate(write_term(name), kind, ["_"] * arity, f"{write_term(name)}/{arity}")


def _item(view: View, candidate: _Candidate, typed: Span) -> types.CompletionItem:
    name, kind, parts, detail = candidate
    label = text = f"{name}({', '.join(parts)})" if parts else name
    is_snippet = False
    if typed.source.text.startswith("(", typed.end):
        text = name
    elif parts and view.client.capability(
        "text_document.completion.completion_item.snippet_support"
    ):
        stops = (f"${{{number}:{part}}}" for number, part in enumerate(parts, 1))
        escaped = re.sub(r"[$}\\]", r"\\\g<0>", name)
        text, is_snippet = f"{escaped}({', '.join(stops)})", True
    return types.CompletionItem(
        label,
        kind=kind,
        detail=detail,
        filter_text=name.strip("'"),
        text_edit=types.TextEdit(view.places.range(typed), text),
        insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
    )
