"""What refers to what, among source lines, inverted rules, states and diagnostics."""

from collections.abc import Iterable, Mapping, Sequence

from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.diagnostics.conflicts.tracing import (
    ConflictingItems,
    ConflictingRules,
    conflicts_by_rules,
)
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.source import Span
from lrgen.tools.report.excerpts import Line


def places_of(diagnostic: Diagnostic) -> list[Span]:
    return [diagnostic.span, *(related.span for related in diagnostic.related)]


class Links:
    """Rules, states and diagnostics are given by their numbers, counted from 0."""

    def __init__(
        self,
        normal: NormalForm,
        inverted: InvertedGrammar,
        tables: Tables,
        diagnostics: Sequence[Diagnostic],
    ) -> None:
        self._tables = tables
        self._made_from = _holders(rule.sources for rule in inverted.rules)
        self._item_of_rule = _holders(item.reductions for item in tables.items)
        self._states_of_item = _holders(state.items for state in tables.states)
        self._written_at: dict[Line, list[tuple[int, Span]]] = {}
        for number, rule in normal.definitions.rules.items():
            for span in (clause.span for clause in normal.clauses_of(rule)):
                for line in range(span.line, span.source.position(span.end)[0] + 1):
                    self._written_at.setdefault(Line(span.source, line), []).append((number, span))
        conflicts = conflicts_by_rules(tables, tables.reductions)
        self.states_of_diagnostic = [
            self._states_in_conflict(diagnostic, conflicts) if diagnostic.code == CONFLICT else []
            for diagnostic in diagnostics
        ]
        self.diagnostics_of_state = _holders(self.states_of_diagnostic)

    def rules_of_line(self, line: Line) -> list[int]:
        """The inverted rules made from the clauses that begin there."""
        written = (
            source for source, span in self._written_at.get(line, ()) if Line.of(span) == line
        )
        return sorted({rule for source in written for rule in self._made_from.get(source, ())})

    def states_of_rule(self, rule: int) -> list[int]:
        return self._states_of_item.get(self._item_of_rule[rule][0], [])

    def first_rule_of_each_source(self) -> list[int]:
        return [rules[0] for rules in self._made_from.values()]

    def _states_in_conflict(
        self,
        diagnostic: Diagnostic,
        conflicts: Mapping[ConflictingRules, Sequence[ConflictingItems]],
    ) -> list[int]:
        """Those that hold two items which part at the diagnostic's rules, reductive ones first."""
        named = {
            number
            for place in places_of(diagnostic)
            for number, clause in self._written_at.get(Line.of(place), ())
            if clause.start <= place.start < clause.end
        }
        rivals = {
            conflict.items
            for rules in conflicts
            if named.issuperset(rules)
            for conflict in conflicts[rules]
        }
        holding = self._states_of_item
        states = {
            state for one, other in rivals for state in {*holding[one]}.intersection(holding[other])
        }
        return sorted(
            states, key=lambda state: (not self._tables.states[state].is_reductive, state)
        )


def _holders(groups: Iterable[Iterable[int]]) -> dict[int, list[int]]:
    """For each member, the numbers of the groups that hold it."""
    found: dict[int, list[int]] = {}
    for number, members in enumerate(groups):
        for member in members:
            found.setdefault(member, []).append(number)
    return found
