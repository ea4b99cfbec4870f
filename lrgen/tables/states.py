"""The sets-of-items construction (section 5, Fig. 7), with its descend and goto entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lrgen import limits
from lrgen.cancellation import checkpoint
from lrgen.errors import LimitError
from lrgen.tables.alphabet import OTHER
from lrgen.tables.items import Items
from lrgen.tables.lookahead import Lookahead, Split, Tree
from lrgen.tables.model import Action, Choice, Descend, Inspect, State

_NOTHING: frozenset[int] = frozenset()


class _Kernel(NamedTuple):
    """What identifies a state."""

    items: Items
    dot: int
    entrance: int | None = None


class _Selection(NamedTuple):
    """The descend entries for one set of goals. States that want the same goals share them."""

    root: Split
    targets: list[Items]


@dataclass(frozen=True)
class Automaton:
    states: Sequence[State]
    choices: Sequence[Choice]
    entrances: dict[int, int]
    """The state that each entrance goal begins in."""


class TooManyStates(LimitError):
    def __init__(self, message: str, items: Items = ()) -> None:
        super().__init__(message)
        self.items = items
        """Those of the largest state."""


def build_states(lookahead: Lookahead, entrance_goals: Sequence[int]) -> Automaton:
    return _Builder(lookahead).build(entrance_goals)


class _Builder:
    def __init__(self, lookahead: Lookahead) -> None:
        self._lookahead = lookahead
        self._items = lookahead.index.items
        self._numbers: dict[_Kernel, int] = {}
        self._selections: dict[frozenset[int], _Selection] = {}
        self._offers: dict[frozenset[int], list[frozenset[int]]] = {}
        self._gotos: dict[_Kernel, dict[frozenset[int], _Kernel]] = {}
        self._choices: dict[Split, int] = {}

    def build(self, entrance_goals: Sequence[int]) -> Automaton:
        # Depth first, which numbers the states as the paper does.
        stack = [iter([_Kernel((), 0, goal) for goal in entrance_goals])]
        while stack:
            kernel = next((each for each in stack[-1] if each not in self._numbers), None)
            if kernel is None:
                stack.pop()
                continue
            checkpoint()
            self._numbers[kernel] = len(self._numbers)
            if len(self._numbers) > limits.STATES:
                message = f"the tables pass the limit of {limits.STATES:,} states"
                raise TooManyStates(message, max((each.items for each in self._numbers), key=len))
            stack.append(self._successors(kernel))
        return Automaton(
            [self._state(kernel) for kernel in self._numbers],
            [self._choice(split) for split in self._choices],
            {goal: self._numbers[_Kernel((), 0, goal)] for goal in entrance_goals},
        )

    def _successors(self, kernel: _Kernel) -> Iterator[_Kernel]:
        if self._is_reductive(kernel):
            return
        goals = self._wanted(kernel)
        if goals and goals not in self._selections:
            selection = self._selections[goals] = self._select(goals)
            self._offers[goals] = list(dict.fromkeys(map(self._goals, selection.targets)))
            yield from (_Kernel(items, 0) for items in selection.targets)
        wants = [(each, self._items[each].goal_at(kernel.dot)) for each in kernel.items]
        goto = self._gotos[kernel] = {}
        for offer in (*self._offers.get(goals, ()), _NOTHING):
            advanced = tuple([each for each, goal in wants if goal is None or goal in offer])
            if advanced:
                goto[offer] = _Kernel(advanced, kernel.dot + 1)
        yield from goto.values()

    def _select(self, goals: frozenset[int]) -> _Selection:
        lookahead = self._lookahead
        symbols = [*lookahead.index.expected_symbols(sorted(goals)), OTHER]
        root = Split(
            (), {each: lookahead.tree(lookahead.items_for(goals, each)) for each in symbols}
        )
        targets: dict[Items, None] = {}
        seen: set[Split] = set()
        stack: list[Tree] = [root]
        while stack:
            tree = stack.pop()
            if not isinstance(tree, Split):
                targets[tree] = None
            elif tree not in seen:
                seen.add(tree)
                self._choices.setdefault(tree, len(self._choices))
                stack += reversed(tree.cases.values())
        return _Selection(root, [each for each in targets if each])

    def _is_reductive(self, kernel: _Kernel) -> bool:
        lengths = (len(self._items[each].arguments) for each in kernel.items)
        return kernel.dot == max(lengths, default=1)

    def _wanted(self, kernel: _Kernel) -> frozenset[int]:
        goals = [kernel.entrance, *(self._items[each].goal_at(kernel.dot) for each in kernel.items)]
        return frozenset([goal for goal in goals if goal is not None])

    def _goals(self, items: Items) -> frozenset[int]:
        return frozenset([self._items[each].goal for each in items])

    def _state(self, kernel: _Kernel) -> State:
        selection = self._selections.get(self._wanted(kernel))
        return State(
            kernel.items,
            kernel.dot,
            self._is_reductive(kernel),
            self._goals(kernel.items),
            self._choices[selection.root] if selection else None,
            {offer: self._numbers[each] for offer, each in self._gotos.get(kernel, {}).items()},
        )

    def _choice(self, split: Split) -> Choice:
        actions = {symbol: self._action(tree) for symbol, tree in split.cases.items() if tree}
        otherwise = actions.pop(OTHER, None)
        return Choice(split.path, actions, otherwise)

    def _action(self, tree: Tree) -> Action:
        if isinstance(tree, Split):
            return Inspect(self._choices[tree])
        return Descend(self._numbers[_Kernel(tree, 0)])
