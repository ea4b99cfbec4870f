"""Renames a nonterminal, a predicate or a variable, unless that would change the grammar."""

from collections.abc import Sequence

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Predicate
from lrgen.ide.occurrences import Occurrences, Variable, variables_in
from lrgen.support.errors import LrgenError, ReadError
from lrgen.support.source import Span
from lrgen.syntax import read_term
from lrgen.terms import Var
from lrgen.terms.writing import is_word_character, write_term

_RESERVED = ("call", "phrase", "true", "fail", "false", "[]", "{}", "!", "[|]", "end_of_file")


class CannotRename(LrgenError):
    """The message tells the author why."""


def check_renamable(index: Occurrences, symbol: Predicate | Variable) -> None:
    if isinstance(symbol, Variable):
        return
    program = index.grammar.program
    if symbol not in index.grammar.definitions:
        raise CannotRename(f"{symbol} is not defined in this grammar")
    if symbol.name in program.operators.names and _is_used_as_operator(index, symbol):
        raise CannotRename(f"{symbol} is written as an operator, so rename it by hand")
    for broken in program.broken:
        if symbol.name in _words(broken):
            place = _place(broken)
            raise CannotRename(
                f"the clause at {place} mentions {symbol.name}: fix its syntax first"
            )


def rename_variable(variable: Variable, new_name: str) -> list[tuple[Span, str]]:
    try:
        term = read_term(new_name)
    except ReadError:
        term = ""
    if type(term) is not Var or term.name == "_" or not all(map(is_word_character, new_name)):
        raise CannotRename(f"`{new_name}` is not a variable's name, such as Subject")
    found = list(variables_in(variable.clause))
    renamed = Variable(term.name, variable.clause)
    if renamed != variable and any(each.symbol == renamed for each in found):
        raise CannotRename(f"this clause already has a variable {new_name}")
    return [(each.span, new_name) for each in found if each.symbol == variable]


def rename_predicate(
    grammars: Sequence[Occurrences], predicate: Predicate, new_name: str
) -> list[tuple[Span, str]]:
    """`grammars` are all that share the predicate. Edits in a shared file come once for each."""
    edits = []
    for index in grammars:
        check_renamable(index, predicate)
        renamed = predicate._replace(name=_atom(index, new_name))
        if renamed != predicate:
            _check_free(index, renamed)
        edits += [(each.span, write_term(renamed.name)) for each in index.of(predicate)]
    return edits


def _atom(index: Occurrences, text: str) -> str:
    try:
        name = read_term(text)
    except ReadError:
        name = 0
    if type(name) is not str or not name or not (text[0].isalpha() or text[0] == "'"):
        raise CannotRename(f"`{text}` is not a name: start with a small letter, or use quotes")
    if name in _RESERVED or name in index.grammar.program.operators.names:
        raise CannotRename(f"`{text}` has a meaning of its own in Prolog")
    return name


def _check_free(index: Occurrences, new: Predicate) -> None:
    """In Prolog, `np//1` and `np/3` are the same predicate."""
    grammar = index.grammar
    twin = Predicate(
        new.name, new.arity + (2 if new.is_nonterminal else -2), not new.is_nonterminal
    )
    for each in (new, twin):
        if each in grammar.definitions:
            clause = grammar.definitions[each][0].clauses[0]
            raise CannotRename(f"{each} is already defined, at {_place(clause.span)}")
        if each in grammar.defined or (not each.is_nonterminal and each[:2] in BUILTINS):
            raise CannotRename(f"{each} is built in")
    if calls := index.of(new):
        raise CannotRename(f"{new} is already called, at {_place(calls[0].span)}")


def _is_used_as_operator(index: Occurrences, predicate: Predicate) -> bool:
    spans = (each.span for each in index.of(predicate))
    return predicate.arity > 0 and any(
        not span.source.text.startswith(("(", "/"), span.end) for span in spans
    )


def _words(span: Span) -> list[str]:
    return "".join(each if is_word_character(each) else " " for each in span.text).split()


def _place(span: Span) -> str:
    return f"{span.source.path.name}:{span.line}"
