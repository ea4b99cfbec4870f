"""What refers to what, among source lines, inverted rules, states and diagnostics."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lrgen.diagnostic import Diagnostic
from lrgen.inversion.model import InvertedGrammar
from lrgen.normal_form.model import NormalForm
from lrgen.report.excerpts import Line
from lrgen.source import Span
from lrgen.tables.model import Tables

CONFLICT = "reduce-conflict"


def places_of(diagnostic: Diagnostic) -> list[Span]:
    return [diagnostic.span, *(each.span for each in diagnostic.related)]


class Links:
    """Rules, states and diagnostics are given by their numbers, counted from 0."""

    def __init__(
        self,
        normal: NormalForm,
        inverted: InvertedGrammar,
        tables: Tables,
        diagnostics: Sequence[Diagnostic],
    ) -> None:
        self._normal = normal
        self._inverted = inverted
        self.all_rules = range(len(inverted.rules))
        self._tables = tables
        self._made_from = _reversed(enumerate(rule.sources for rule in inverted.rules))
        self._written_at: dict[Line, list[int]] = defaultdict(list)
        for number, rule in normal.definitions.rules.items():
            for clause in normal.clauses_of(rule):
                self._written_at[Line.of(clause.span)].append(number)
        self._states_of_item = _reversed(enumerate(state.items for state in tables.states))
        self._item_of_rule = _reversed(enumerate(item.reductions for item in tables.items))
        self._chains = {}
        for state in tables.conflicts:
            c = [
                set(inverted.rules[tables.items[i].reductions[0]].sources)
                for i in tables.states[state].items
            ]
            self._chains[state] = set.union(*c), set.intersection(*c)
        self.states_of_conflict = {
            number: self._states_in_conflict(each)
            for number, each in enumerate(diagnostics)
            if each.code == CONFLICT
        }
        self.conflicts_of_state = _reversed(self.states_of_conflict.items())

    def rules_of_line(self, line: Line) -> list[int]:
        written = self._written_at.get(line, ())
        return sorted({rule for each in written for rule in self._made_from.get(each, ())})

    def states_of_rule(self, rule: int) -> list[int]:
        return self._states_of_item.get(self._item_of_rule[rule][0], [])

    def first_rule_of_each_source(self) -> list[int]:
        return [rules[0] for rules in self._made_from.values()]

    def _states_in_conflict(self, diagnostic: Diagnostic) -> list[int]:
        """The states whose items part at the diagnostic's rules."""
        named = {
            number
            for span in places_of(diagnostic)
            for number, rule in self._normal.definitions.rules.items()
            if rule.clause and _holds(rule.clause.span, span)
        }
        return [
            state
            for state, (anywhere, everywhere) in self._chains.items()
            if named <= anywhere and not named <= everywhere
        ]


def _reversed(pairs: Iterable[tuple[int, Iterable[int]]]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for key, values in pairs:
        for value in values:
            found.setdefault(value, []).append(key)
    return found


def _holds(outer: Span, inner: Span) -> bool:
    return outer.source is inner.source and outer.start <= inner.start < outer.end
