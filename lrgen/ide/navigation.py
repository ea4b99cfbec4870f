"""Definitions, references and highlights."""

from lrgen.engine.rules import Predicate
from lrgen.ide.analysis import View
from lrgen.ide.occurrences import Occurrence, definition_span
from lrgen.ide.uses import clauses_saying
from lrgen.support.source import Span

_MOST_DEFINITIONS = 200
"""A list to choose from. References give every entry of a lexicon."""


def definitions(view: View, offset: int) -> list[Span]:
    found = view.occurrence_at(offset)
    if found is None:
        named = view.functor_at(offset)
        clauses = clauses_saying(view.normal, named[0]) if named else []
        return [clause.span for clause in clauses[:_MOST_DEFINITIONS]]
    if isinstance(found.symbol, Predicate):
        families = view.grammar.families(found.symbol)
        in_library = (clause for family in families for clause in family.clauses)
        clauses = view.grammar.clauses(found.symbol) or [
            clause for clause in in_library if clause.source.path.is_file()
        ]
        return list(map(definition_span, clauses[:_MOST_DEFINITIONS]))
    return [reference.span for reference in references(view, offset) if reference.is_definition]


def references(view: View, offset: int) -> list[Occurrence]:
    found = view.occurrence_at(offset)
    return view.analysis.occurrences.of(found.symbol) if found else []


def highlights(view: View, offset: int) -> list[Occurrence]:
    """The references in this file, within some screens of the offset."""
    found, layout = view.occurrence_at(offset), view.layout
    if not found or not layout:
        return []
    near = view.analysis.occurrences.of(found.symbol, layout.clauses_around(found.span.start))
    return [occurrence for occurrence in near if occurrence.span.source is layout.source]
