"""From tables to JSON values. `decoding` is its mirror."""

from lrgen.compiler.tables.model import (
    Action,
    Choice,
    Descend,
    Reduction,
    StartState,
    State,
    Tables,
)
from lrgen.compiler.tables.storage.term_pool import TermPool
from lrgen.engine.rules import Literal


def encode_tables(tables: Tables) -> dict[str, object]:
    return _Encoder().tables(tables)


class _Encoder:
    def __init__(self) -> None:
        self._terms = TermPool()
        self._goal_sets: dict[frozenset[int], int] = {}

    def tables(self, tables: Tables) -> dict[str, object]:
        term = self._terms.add
        labels = {label: number for number, label in enumerate(tables.alphabet.symbols)}
        return {
            "spacing": tables.spacing.value,
            "operators": tables.operators.declarations(),
            "reads_as_version_1": tables.operators.is_version_1,
            "lexicon": [
                [[term(name), *map(term, words)] for name, words in members.items()]
                for members in tables.alphabet.lexicon.classes
            ],
            "symbols": [[None if name is None else term(name), *rest] for name, *rest in labels],
            "reductions": [self._reduction(each) for each in tables.reductions],
            "items": [
                [item.goal, labels[item.label], item.arguments, item.reductions]
                for item in tables.items
            ],
            "choices": [_choice(each) for each in tables.choices],
            "states": [self._state(each) for each in tables.states],
            "start": tables.start and self._entrance(tables.start),
            "reentries": [
                [*predicate, [self._entrance(each) for each in entrances]]
                for predicate, entrances in tables.reentries.items()
            ],
            "residual_rules": [
                [number, *map(self._literal, (rule.head, *rule.body))]
                for number, rule in tables.residual_rules.rules.items()
            ],
            "goal_sets": [sorted(each) for each in self._goal_sets],
            "terms": self._terms.elements,
        }

    def _reduction(self, rule: Reduction) -> list[object]:
        term = self._terms.add
        return [
            rule.goal,
            [[path, term(pattern)] for path, pattern in rule.matches],
            [each and [each.goal, term(each.values)] for each in rule.arguments],
            term(rule.exports),
            [self._literal(each) for each in rule.residual],
            rule.strings,
            rule.sources,
        ]

    def _literal(self, literal: Literal) -> list[object]:
        return [literal.kind.value, self._terms.add(literal.term)]

    def _state(self, state: State) -> list[object]:
        goals = self._goal_set(state.goals)
        goto = [[self._goal_set(offer), target] for offer, target in state.goto.items()]
        return [state.items, state.dot, int(state.is_reductive), goals, state.descend, goto]

    def _goal_set(self, goals: frozenset[int]) -> int:
        return self._goal_sets.setdefault(goals, len(self._goal_sets))

    def _entrance(self, entrance: StartState) -> list[int]:
        terms = (entrance.call, entrance.focus, entrance.exports)
        return [entrance.goal, entrance.state, *map(self._terms.add, terms)]


def _choice(choice: Choice) -> list[object]:
    actions = [_action(each) for each in choice.cases.values()]
    return [choice.path, list(choice.cases), actions, _action(choice.otherwise)]


def _action(action: Action | None) -> int | None:
    """A state's number, or the complement of a choice's."""
    if action is None:
        return None
    return action.state if isinstance(action, Descend) else ~action.choice
