"""The states in which inverted rules begin, and a logical form that leads to each."""

from collections.abc import Iterable
from dataclasses import replace

from lrgen.compiler.display.entries import patterns
from lrgen.compiler.tables.model import Action, Choice, Inspect, Tables
from lrgen.support.cancellation import checkpoint

_Step = tuple[int, int | None]
"""A choice, and the symbol that was seen there; None for any other."""


class StateFinder:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._into_state: dict[int, _Step] = {}
        self._into_choice: dict[int, _Step | None] = {
            state.descend: None for state in tables.states if state.descend is not None
        }
        # Breadth first, so that each state gets one of its smallest patterns.
        queue = list(self._into_choice)
        for number in queue:
            checkpoint()
            choice = tables.choices[number]
            for symbol, action in (*choice.cases.items(), (None, choice.otherwise)):
                if isinstance(action, Inspect):
                    if action.choice not in self._into_choice:
                        self._into_choice[action.choice] = number, symbol
                        queue.append(action.choice)
                elif action:
                    self._into_state.setdefault(action.state, (number, symbol))

    def states_of(self, inverted_rules: Iterable[int]) -> list[int]:
        """The states that a descend entry leads to, and that hold any of the rules."""
        wanted, tables = set(inverted_rules), self._tables
        items = {n for n, item in enumerate(tables.items) if not wanted.isdisjoint(item.reductions)}
        return [n for n in sorted(self._into_state) if not items.isdisjoint(tables.states[n].items)]

    def pattern(self, state: int) -> str:
        """Written as in `show tables`, from a table that holds just the one route."""
        route: list[Choice] = []
        step: _Step | None = self._into_state[state]
        while step:
            number, symbol = step
            choice = self._tables.choices[number]
            action: Action | None = choice.otherwise if symbol is None else choice.cases[symbol]
            action = Inspect(len(route) - 1) if route else action
            if symbol is None:
                route.append(Choice(choice.path, {}, action))
            else:
                route.append(Choice(choice.path, {symbol: action}, None))
            step = self._into_choice[number]
        return next(patterns(replace(self._tables, choices=route), len(route) - 1))[0]
