"""The sets-of-items construction (section 5, Fig. 7), with its descend and goto entries."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.items import Items
from lrgen.compiler.tables.lookahead import Lookahead, Split, Tree, demands_of
from lrgen.compiler.tables.model import Action, Choice, Descend, Inspect, State
from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError
from lrgen.terms import TermPath

_NOTHING: frozenset[int] = frozenset()


class _Kernel(NamedTuple):
    """What identifies a state."""

    items: Items
    dot: int
    arity: int
    entrance: int | None = None


class _Selection(NamedTuple):
    """The descend entries for one set of goals. States that want the same goals share them."""

    choice: int
    offers: list[frozenset[int]]
    """The goals of the states that they lead to."""


class _Draft(NamedTuple):
    """A choice whose states are not numbered yet."""

    path: TermPath
    cases: dict[int, Inspect | Items]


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
        self._gotos: dict[_Kernel, dict[frozenset[int], _Kernel]] = {}
        self._drafts: list[_Draft] = []
        self._entries: dict[Items, tuple[Inspect | Items, list[Items]]] = {}

    def build(self, entrance_goals: Sequence[int]) -> Automaton:
        # Depth first, which numbers the states as the paper does.
        stack = [iter([_Kernel((), 0, 1, goal) for goal in entrance_goals])]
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
            [self._choice(draft) for draft in self._drafts],
            {goal: self._numbers[_Kernel((), 0, 1, goal)] for goal in entrance_goals},
        )

    def _successors(self, kernel: _Kernel) -> Iterator[_Kernel]:
        if kernel.dot == kernel.arity:
            return
        goals = self._wanted(kernel)
        if goals and goals not in self._selections:
            targets = self._select(goals)
            yield from map(self._first_kernel, targets)
        wants = [(each, self._items[each].goal_at(kernel.dot)) for each in kernel.items]
        goto = self._gotos[kernel] = {}
        for offer in (*(self._selections[goals].offers if goals else ()), _NOTHING):
            advanced = tuple([each for each, goal in wants if goal is None or goal in offer])
            if advanced:
                goto[offer] = _Kernel(advanced, kernel.dot + 1, kernel.arity)
        yield from goto.values()

    def _select(self, goals: frozenset[int]) -> list[Items]:
        """Makes the descend entries for a set of goals. Returns the items that they lead to."""
        root = _Draft((), {})
        targets: dict[Items, None] = {}
        for symbol in [*self._lookahead.index.expected_symbols(sorted(goals)), OTHER]:
            items = self._lookahead.items_for(goals, symbol)
            if items not in self._entries:
                self._entries[items] = self._entries_for(items)
            root.cases[symbol], reached = self._entries[items]
            targets |= dict.fromkeys(reached)
        offers = list(dict.fromkeys(map(self._goals, targets)))
        self._selections[goals] = _Selection(len(self._drafts), offers)
        self._drafts.append(root)
        return list(targets)

    def _entries_for(self, items: Items) -> tuple[Inspect | Items, list[Items]]:
        """Applies the lookahead for the items' demands to the items themselves."""
        wanted = demands_of(items, self._lookahead.index)
        applied: dict[Tree, Inspect | Items] = {}
        splits: list[tuple[Split, _Draft]] = []

        def apply(tree: Tree) -> Inspect | Items:
            if tree not in applied:
                if isinstance(tree, Split):
                    applied[tree] = Inspect(len(self._drafts))
                    self._drafts.append(_Draft(tree.path, {}))
                    splits.append((tree, self._drafts[-1]))
                else:
                    applied[tree] = tuple([each for each in items if wanted[each] in tree])
            return applied[tree]

        first = apply(self._lookahead.tree(frozenset(wanted.values())))
        for split, draft in splits:
            draft.cases.update({symbol: apply(tree) for symbol, tree in split.cases.items()})
        return first, [each for each in applied.values() if each and not isinstance(each, Inspect)]

    def _first_kernel(self, items: Items) -> _Kernel:
        return _Kernel(items, 0, max(len(self._items[each].arguments) for each in items))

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
            kernel.dot == kernel.arity,
            self._goals(kernel.items),
            selection.choice if selection else None,
            {offer: self._numbers[each] for offer, each in self._gotos.get(kernel, {}).items()},
        )

    def _choice(self, draft: _Draft) -> Choice:
        actions = {each: self._action(each) for each in set(draft.cases.values())}
        otherwise = draft.cases[OTHER]
        cases = {symbol: actions[each] for symbol, each in draft.cases.items() if each != otherwise}
        return Choice(draft.path, cases, actions[otherwise])

    def _action(self, case: Inspect | Items) -> Action | None:
        if isinstance(case, Inspect):
            return case
        return Descend(self._numbers[self._first_kernel(case)]) if case else None
