"""Tables that rule nothing out in advance, so that a walk gets as far as the fault itself.

Real tables may reject a logical form far above what is wrong with it, and where they do depends on
the lookahead. These have the same items and reductions, with no lookahead and a goto entry for
every outcome. Their states are made as walks come to need them.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lrgen.compiler.inversion.model import ANY_TERM, Label
from lrgen.compiler.tables.model import Action, Choice, Descend, StartState, State, Tables
from lrgen.generator.cache import Cache
from lrgen.generator.driver import Driver
from lrgen.generator.forest import Node
from lrgen.generator.runtime import Runtime
from lrgen.terms import Term

_MAX_STATES = 20_000

Value = TypeVar("Value")


class _OnDemand(Mapping[Any, Value]):
    def __init__(self, make: Callable[[Any], Value]) -> None:
        self._make = make
        self._made: dict[Any, Value] = {}

    def __getitem__(self, key: Any) -> Value:
        if key not in self._made:
            self._made[key] = self._make(key)
        return self._made[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


class OpenTables:
    """For one thread at a time."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._items: dict[tuple[int, Label], list[int]] = {}
        for number, item in enumerate(tables.items):
            self._items.setdefault((item.goal, item.label), []).append(number)
        self._start_afresh()

    def walk(self, lf: Term) -> tuple[Node, list[Node]]:
        """The root, and every node that was visited."""
        if self._cache.is_full or len(self._states) > _MAX_STATES:
            self._start_afresh()
        walk = Driver(self.runtime, self._cache)
        return walk.run(lf), walk.reduced

    def items_at(self, node: Node) -> tuple[int, ...]:
        """All that apply to the node's functor, for the goals that were asked of it."""
        return self._states[node.states[0]].items if node.states else ()

    def _start_afresh(self) -> None:
        tables = self._tables
        self._states: list[State] = []
        self._choices: list[Choice] = []
        self._choice_numbers: Mapping[frozenset[int], int] = _OnDemand(self._choice)
        opened = replace(
            tables,
            states=self._states,
            choices=self._choices,
            start=tables.start and self._entrance(tables.start),
            reentries={
                predicate: [self._entrance(each) for each in entrances]
                for predicate, entrances in tables.reentries.items()
            },
        )
        self.runtime = Runtime(opened)
        self._cache = Cache(opened)

    def _entrance(self, entrance: StartState) -> StartState:
        choice = self._choice_numbers[frozenset([entrance.goal])]
        self._states.append(State((), 0, False, frozenset(), choice, {}))
        return replace(entrance, state=len(self._states) - 1)

    def _choice(self, goals: frozenset[int]) -> int:
        def action(symbol: int) -> Action | None:
            labels = (*self._tables.alphabet.labels_matching(symbol), ANY_TERM)
            keys = ((goal, label) for goal in goals for label in labels)
            items = sorted(each for key in keys for each in self._items.get(key, ()))
            return Descend(self._state(goals, tuple(items), 0))

        self._choices.append(Choice((), _OnDemand(action), None))
        return len(self._choices) - 1

    def _state(self, goals: frozenset[int], numbers: tuple[int, ...], dot: int) -> int:
        items = [self._tables.items[each] for each in numbers]
        is_reductive = all(dot >= len(item.arguments) for item in items)
        below = frozenset(goal for item in items if (goal := item.goal_at(dot)) is not None)
        following = _OnDemand(lambda _: self._state(goals, numbers, dot + 1))
        descend = self._choice_numbers[below] if below else None
        self._states.append(State(numbers, dot, is_reductive, goals, descend, following))
        return len(self._states) - 1
