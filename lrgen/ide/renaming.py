"""Renames a nonterminal, a predicate or a variable, unless that would change the grammar."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Predicate
from lrgen.ide.analysis import View
from lrgen.ide.dialects import NltkDialect, PrologDialect
from lrgen.ide.neighbours import Neighbours
from lrgen.ide.occurrences import Occurrences, Variable
from lrgen.pipeline import Compilation
from lrgen.support.errors import FileError, LrgenError, ReadError
from lrgen.support.files import resolved
from lrgen.support.source import Span
from lrgen.syntax import normalise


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
    try:
        if isinstance(found.symbol, Variable):
            return _rename_variable(view.analysis.occurrences, found.symbol, new_name)
        return _rename_predicate(_sharing(view, found.symbol, buffers), found.symbol, new_name)
    except ReadError as error:
        raise CannotRename(str(error)) from None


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
        raise CannotRename(
            f"{symbol.written(index.dialect.notation)} is not defined in this grammar"
        )
    is_operator = (
        isinstance(index.dialect, PrologDialect) and symbol.name in program.operators.names
    )
    if is_operator and _is_used_as_operator(index, symbol):
        raise CannotRename(f"{symbol} is written as an operator, so rename it by hand")
    for made in index.grammar.made_clauses:
        if symbol.name in made.constants:
            place = _place(made.span)
            raise CannotRename(f"a clause made at {place} has {symbol}, so rename it by hand")
    for broken in program.broken:
        if re.search(rf"(?<!\w){re.escape(symbol.name)}(?!\w)", broken.text):
            place = _place(broken)
            raise CannotRename(
                f"the clause at {place} mentions {symbol.name}: fix its syntax first"
            )


def _rename_variable(index: Occurrences, variable: Variable, text: str) -> list[tuple[Span, str]]:
    written = index.dialect.new_variable(text)
    renamed = variable._replace(name=normalise(written))
    if renamed != variable and index.of(renamed):
        raise CannotRename(f"this clause already has a variable {written}")
    return [(occurrence.span, written) for occurrence in index.of(variable)]


def _rename_predicate(
    grammars: Sequence[Occurrences], predicate: Predicate, text: str
) -> list[tuple[Span, str]]:
    """`grammars` are all that share the predicate. Edits in a shared file come once for each."""
    edits = []
    for index in grammars:
        _check_renamable(index, predicate)
        name, written = index.dialect.new_nonterminal(text)
        if name != predicate.name:
            _check_free(index, predicate._replace(name=name))
        edits += [(occurrence.span, written) for occurrence in index.of(predicate)]
    return edits


def _check_free(index: Occurrences, new: Predicate) -> None:
    grammar = index.grammar
    if isinstance(index.dialect, NltkDialect):
        # A category has one name whatever its features.
        rivals = [defined for defined in grammar.definitions if defined.name == new.name]
    else:
        # In Prolog, `np//1` and `np/3` are the same predicate.
        arity = new.arity + (2 if new.is_nonterminal else -2)
        rivals = [new, Predicate(new.name, arity, not new.is_nonterminal)]
    for rival in rivals:
        if rival in grammar.definitions:
            place = _place(grammar.definitions[rival][0].clauses[0].span)
            raise CannotRename(
                f"{rival.written(index.dialect.notation)} is already defined, at {place}"
            )
        if rival in grammar.defined or (not rival.is_nonterminal and rival[:2] in BUILTINS):
            raise CannotRename(f"{rival} is built in")
    if calls := index.of(new):
        raise CannotRename(
            f"{new.written(index.dialect.notation)} is already called, at {_place(calls[0].span)}"
        )


def _is_used_as_operator(index: Occurrences, predicate: Predicate) -> bool:
    spans = (occurrence.span for occurrence in index.of(predicate))
    return predicate.arity > 0 and any(
        not span.source.text.startswith(("(", "/"), span.end) for span in spans
    )


def _place(span: Span) -> str:
    return f"{span.source.path.name}:{span.line}"
