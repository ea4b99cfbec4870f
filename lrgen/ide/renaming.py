"""Renames a nonterminal, a predicate or a variable, unless that would change the grammar."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Predicate
from lrgen.ide.analysis import View
from lrgen.ide.neighbours import Neighbours
from lrgen.ide.occurrences import Occurrences, Variable, variables_in
from lrgen.pipeline import Compilation
from lrgen.support.errors import FileError, LrgenError, ReadError
from lrgen.support.files import resolved
from lrgen.support.source import Span
from lrgen.syntax import read_term
from lrgen.terms import Var
from lrgen.terms.writing import is_word_character, write_term

_RESERVED = ("call", "phrase", "true", "fail", "false", "[]", "{}", "!", "[|]", "end_of_file")


class CannotRename(LrgenError):
    """The message tells the author why."""


def renamable_at(view: View, offset: int) -> Span | None:
    """The name that a rename would change. Raises CannotRename."""
    found = view.occurrence_at(offset)
    if found:
        _check_renamable(view.analysis.occurrences, found.symbol)
    return found.span if found else None


def rename(
    view: View, offset: int, new_name: str, buffers: Mapping[Path, str]
) -> list[tuple[Span, str]]:
    """A variable in its clause, or a nonterminal in every grammar that shares it."""
    found = view.occurrence_at(offset)
    if found is None:
        raise CannotRename("only nonterminals, predicates and variables can be renamed")
    if isinstance(found.symbol, Variable):
        return _rename_variable(found.symbol, new_name)
    return _rename_predicate(_sharing(view, found.symbol, buffers), found.symbol, new_name)


def _sharing(view: View, predicate: Predicate, buffers: Mapping[Path, str]) -> list[Occurrences]:
    """This grammar, and the others that load a file which the rename will change."""
    near, grammars = Neighbours(buffers), [view.analysis.occurrences]
    seen = {view.analysis.root}
    for grammar in grammars:
        for source in {occurrence.span.source for occurrence in grammar.of(predicate)}:
            for root in set(map(near.grammar_of, near.all_loaders(resolved(source.path)))) - seen:
                seen.add(root)
                with suppress(FileError):
                    grammars.append(Occurrences(Compilation(root, buffers=buffers).grammar))
    return grammars


def _check_renamable(index: Occurrences, symbol: Predicate | Variable) -> None:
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


def _rename_variable(variable: Variable, new_name: str) -> list[tuple[Span, str]]:
    try:
        term = read_term(new_name)
    except ReadError:
        term = ""
    if type(term) is not Var or term.name == "_" or not all(map(is_word_character, new_name)):
        raise CannotRename(f"`{new_name}` is not a variable's name, such as Subject")
    found = list(variables_in(variable.clause))
    renamed = Variable(term.name, variable.clause)
    if renamed != variable and any(occurrence.symbol == renamed for occurrence in found):
        raise CannotRename(f"this clause already has a variable {new_name}")
    return [(occurrence.span, new_name) for occurrence in found if occurrence.symbol == variable]


def _rename_predicate(
    grammars: Sequence[Occurrences], predicate: Predicate, new_name: str
) -> list[tuple[Span, str]]:
    """`grammars` are all that share the predicate. Edits in a shared file come once for each."""
    edits = []
    for index in grammars:
        _check_renamable(index, predicate)
        renamed = predicate._replace(name=_atom(index, new_name))
        if renamed != predicate:
            _check_free(index, renamed)
        edits += [(occurrence.span, write_term(renamed.name)) for occurrence in index.of(predicate)]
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
    for taken in (new, twin):
        if taken in grammar.definitions:
            clause = grammar.definitions[taken][0].clauses[0]
            raise CannotRename(f"{taken} is already defined, at {_place(clause.span)}")
        if taken in grammar.defined or (not taken.is_nonterminal and taken[:2] in BUILTINS):
            raise CannotRename(f"{taken} is built in")
    if calls := index.of(new):
        raise CannotRename(f"{new} is already called, at {_place(calls[0].span)}")


def _is_used_as_operator(index: Occurrences, predicate: Predicate) -> bool:
    spans = (occurrence.span for occurrence in index.of(predicate))
    return predicate.arity > 0 and any(
        not span.source.text.startswith(("(", "/"), span.end) for span in spans
    )


def _words(span: Span) -> list[str]:
    return "".join(
        character if is_word_character(character) else " " for character in span.text
    ).split()


def _place(span: Span) -> str:
    return f"{span.source.path.name}:{span.line}"
