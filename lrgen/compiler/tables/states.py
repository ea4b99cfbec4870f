"""The sets-of-items construction (section 5, Fig. 7), with its descend and goto entries.

A state is a set of items with the dot before the same argument. *Descending* from it picks, by the
argument's functor and the lookahead, the items that could say that argument: they are the state
descended to. *Goto* then keeps the items whose goal for the argument is among that state's goals,
and moves their dot on. Two states are the same if their items and dots are equal.

An entry, and the state that it leads to, is made when it is first looked up. A few hundred logical
forms reach a small part of a large grammar's states. `build_all` makes every state, and gives every
choice its number.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, compress, filterfalse, zip_longest
from threading import RLock
from typing import Any, NamedTuple, NoReturn, TypeAlias, TypeVar

from lrgen.compiler.tables.alphabet import OTHER
from lrgen.compiler.tables.items import ItemIndex, Items, Subgoals
from lrgen.compiler.tables.lookahead import Demands, Lookahead, Split, Tree, demands_of
from lrgen.compiler.tables.model import (
    Action,
    Choice,
    Descend,
    Inspect,
    LazySequence,
    StartState,
    State,
    Tables,
)
from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import LimitError
from lrgen.support.weak import weakly
from lrgen.terms import TermPath

Goals: TypeAlias = frozenset[int]
Wants: TypeAlias = tuple[int | None, ...]
"""The goal that each item of a state has at the dot. Empty in a reductive state."""
Value = TypeVar("Value")


class TooManyStates(LimitError):
    def __init__(self, message: str, largest_state_items: Items = ()) -> None:
        super().__init__(message)
        self.largest_state_items = largest_state_items


_Kernel: TypeAlias = tuple[Items, int, int, int | None]
"""What identifies a state: its items, its dot, the arity, and for a start state its goal."""
_Mask: TypeAlias = list[bool]
"""Which items of a set are kept. Sets that differ only in their functor share it."""


class _FlatTree(NamedTuple):
    """A lookahead tree, ready to be applied to any items with its demands.

    Its nodes are numbered splits first, so the root is node 0.
    """

    leaves: list[Demands]
    splits: list[tuple[TermPath, list[int], list[int], int]]
    """The path to inspect, the symbols that are listed, the node for each, and that for others."""


class _Row(Mapping[Any, Value]):
    """A row of the descend or goto table, filled as it is read. None is no entry."""

    __slots__ = ("_entries", "_lock", "_make")

    def __init__(self, make: Callable[[Any], Value | None], lock: RLock) -> None:
        self._make, self._lock = make, lock
        self._entries: dict[Hashable, Any] = {}

    def __getitem__(self, key: Hashable) -> Value:
        if key not in self._entries:
            with self._lock:
                self._entries[key] = self._make(key)
        entry: Value = self._entries[key]
        return entry

    def __iter__(self) -> NoReturn:
        raise TypeError("only complete tables can be listed")

    __len__ = __iter__


class Automaton:
    """Threads may share it, and a cancelled look-up leaves it sound.

    Its rows refer to it weakly, so whoever reads them on demand must hold it too.
    """

    def __init__(self, lookahead: Lookahead) -> None:
        self.states: list[State] = []
        self.choices: LazySequence[Choice] = LazySequence(0, weakly(self._choice))
        self._lookahead = lookahead
        self._goal_of = [item.goal for item in lookahead.index.items].__getitem__
        self._arguments_of = [item.arguments for item in lookahead.index.items].__getitem__
        self._lock = RLock()
        self._numbers: dict[_Kernel, int] = {}
        self._selections: dict[Goals, int] = {}
        """The first choice for each set of goals. States that want the same goals share it."""
        self._subjects: list[Goals | Items] = []
        """For each choice, the goals that it descends for, or the items that it tells apart."""
        self._rows: dict[Goals, dict[int, Items]] = {}
        """Once all states are made, the items for each set of goals by first symbol."""
        self._selections_for: dict[Wants, tuple[Goals, int | None]] = {}
        self._columns: dict[Items, list[Wants]] = {}
        self._goal_sets: dict[Items, Goals] = {}
        self._outcomes: dict[Items, tuple[_FlatTree, list[Items]]] = {}
        self._first_splits: dict[Items, int] = {}
        """The number of the choice at the root of the items' tree. The other splits follow it."""
        self._masks: dict[tuple[Subgoals, ...], tuple[_FlatTree, list[_Mask]]] = {}
        self._flat_trees: dict[Tree, _FlatTree] = {}

    def start_state(self, goal: int) -> int:
        return self._state(((), 0, 1, goal))

    def build_all(self, start_goals: Sequence[int]) -> None:
        """Makes every state of a new automaton, depth first as in the paper."""
        offers: dict[Goals, list[Goals]] = {}
        gotos: dict[Wants, list[tuple[Goals, _Mask | None]]] = {}
        """The items that each offer of goals keeps. None is all of them."""
        numbers, targeted = self._numbers, set[Items]()

        def successors(kernel: _Kernel, wants: Wants) -> Iterator[_Kernel]:
            goto: dict[Goals, int] = {}
            goals = self._add_state(kernel, wants, goto)
            if goals not in offers:
                checkpoint()
                targets = self._targets(goals) if goals else []
                offers[goals] = [*dict.fromkeys(map(self._goals, targets)), frozenset()]
                for target in filterfalse(targeted.__contains__, targets):
                    targeted.add(target)
                    yield self._first_kernel(target)
            if (masks := gotos.get(wants)) is None:
                kept = ((offer, _kept(wants, offer)) for offer in offers[goals])
                masks = gotos[wants] = [(o, None if all(m) else m) for o, m in kept if any(m)]
            items, dot, arity, _ = kernel
            for offer, mask in masks if items else ():
                following = tuple(compress(items, mask)) if mask else items, dot + 1, arity, None
                if (number := numbers.get(following)) is None:
                    number = len(self.states)
                    if dot + 1 == arity:
                        self._add_state(following, (), {})
                    else:
                        yield following
                goto[offer] = number

        starts: list[_Kernel] = [((), 0, 1, goal) for goal in start_goals]
        stack: list[Iterator[_Kernel]] = [iter(dict.fromkeys(starts))]
        while stack:
            for kernel in stack[-1]:
                if wants := self._wants(kernel):
                    stack.append(successors(kernel, wants))
                    break
                self._add_state(kernel, wants, {})
            else:
                stack.pop()
        for items, (tree, _) in self._outcomes.items():
            self._first_splits[items] = self._add_choices(items, len(tree.splits))
        del self._lookahead, self._selections, self._selections_for, self._masks, self._flat_trees

    def _targets(self, goals: Goals) -> list[Items]:
        """The item sets that descending for the goals can reach."""
        row = self._rows[goals] = self._lookahead.index.by_symbol(sorted(goals))
        leaves = (self._outcomes_for(items)[1] for items in dict.fromkeys(row.values()))
        return [items for items in dict.fromkeys(chain.from_iterable(leaves)) if items]

    def _state(self, kernel: _Kernel) -> int:
        if kernel not in self._numbers:
            wants = self._wants(kernel)
            goto: _Row[int] = _Row(partial(weakly(self._goto), kernel, wants), self._lock)
            self._add_state(kernel, wants, goto if wants else {})
        return self._numbers[kernel]

    def _wants(self, kernel: _Kernel) -> Wants:
        items, dot, arity, start_goal = kernel
        if start_goal is not None:
            return (start_goal,)
        if dot == arity:
            return ()
        # An item that takes any term has no arguments, and may be the only kind left.
        columns = self._columns_of(items)
        return columns[dot] if columns else (None,) * len(items)

    def _columns_of(self, items: Items) -> list[Wants]:
        if (columns := self._columns.get(items)) is None:
            columns = self._columns[items] = [*zip_longest(*map(self._arguments_of, items))]
        return columns

    def _first_kernel(self, items: Items) -> _Kernel:
        return items, 0, len(self._columns_of(items)), None

    def _add_state(self, kernel: _Kernel, wants: Wants, goto: Mapping[Goals, int]) -> Goals:
        """Returns the goals that the new state descends for."""
        if (number := len(self.states)) == limits.STATES:
            message = f"the tables pass the limit of {limits.STATES:,} states"
            raise TooManyStates(message, max((state.items for state in self.states), key=len))
        items, dot, _, _ = kernel
        goals, descend = self._selections_for.get(wants) or self._selection(wants)
        own = self._goal_sets.get(items) or self._goals(items)
        self.states.append(State(items, dot, not wants, own, descend, goto))
        self._numbers[kernel] = number
        return goals

    def _goto(self, kernel: _Kernel, wants: Wants, offer: Goals) -> int | None:
        following = self._advanced(kernel, wants, offer)
        return following and self._state(following)

    def _advanced(self, kernel: _Kernel, wants: Wants, offer: Goals) -> _Kernel | None:
        items = tuple(compress(kernel[0], _kept(wants, offer)))
        return (items, kernel[1] + 1, kernel[2], None) if items else None

    def _selection(self, wants: Wants) -> tuple[Goals, int | None]:
        """The goals that are wanted, and the first choice for them."""
        goals = frozenset([goal for goal in wants if goal is not None])
        if goals and goals not in self._selections:
            self._selections[goals] = self._add_choices(goals, 1)
        self._selections_for[wants] = goals, self._selections.get(goals)
        return self._selections_for[wants]

    def _add_choices(self, subject: Goals | Items, count: int) -> int:
        """Returns the number of the first."""
        self._subjects += [subject] * count
        self.choices.lengthen(count)
        return len(self._subjects) - count

    def _choice(self, number: int) -> Choice:
        subject = self._subjects[number]
        with self._lock:
            if isinstance(subject, tuple):
                return self._split(subject, number - self._first_splits[subject])
            if row := self._rows.get(subject):
                return _first_choice({symbol: self._action(items) for symbol, items in row.items()})
        return Choice((), _Row(partial(weakly(self._descend), subject), self._lock), None)

    def _split(self, items: Items, place: int) -> Choice:
        path, symbols, below, otherwise = self._outcomes[items][0].splits[place]
        actions = {node: self._action(items, node) for node in dict.fromkeys([*below, otherwise])}
        cases = dict(zip(symbols, map(actions.__getitem__, below), strict=True))
        return Choice(path, cases, actions[otherwise])

    def _descend(self, goals: Goals, symbol: int) -> Action | None:
        return self._action(self._lookahead.items_for(goals, symbol))

    def _action(self, items: Items, node: int = 0) -> Action | None:
        """The entry for a node of the tree that tells apart the items of one functor."""
        tree, leaves = self._outcomes_for(items)
        if node >= len(tree.splits):
            left = leaves[node - len(tree.splits)]
            return Descend(self._state(self._first_kernel(left))) if left else None
        if items not in self._first_splits:
            self._first_splits[items] = self._add_choices(items, len(tree.splits))
        return Inspect(self._first_splits[items] + node)

    def _outcomes_for(self, items: Items) -> tuple[_FlatTree, list[Items]]:
        """The items' lookahead tree, and the items that each of its leaves keeps."""
        if (outcomes := self._outcomes.get(items)) is None:
            tree, masks = self._masks_for(items)
            outcomes = self._outcomes[items] = tree, [tuple(compress(items, m)) for m in masks]
        return outcomes

    def _masks_for(self, items: Items) -> tuple[_FlatTree, list[_Mask]]:
        key = tuple(map(self._arguments_of, items))
        if key not in self._masks:
            wanted = demands_of(items, self._lookahead.index).values()
            tree = self._lookahead.tree(frozenset(wanted))
            if (flat := self._flat_trees.get(tree)) is None:
                flat = self._flat_trees[tree] = _flattened(tree)
            self._masks[key] = flat, [[*map(leaf.__contains__, wanted)] for leaf in flat.leaves]
        return self._masks[key]

    def _goals(self, items: Items) -> Goals:
        if (goals := self._goal_sets.get(items)) is None:
            goals = self._goal_sets[items] = frozenset(map(self._goal_of, items))
        return goals


def open_tables(tables: Tables) -> Tables:
    """The same rules in states that rule out no item, for finding why there is no sentence.

    Real tables may reject a logical form far above its fault, at a place that lookahead decides.
    """
    automaton = _OpenAutomaton(Lookahead(ItemIndex(tables.items, tables.alphabet), 0))

    def moved(start: StartState) -> StartState:
        return replace(start, state=automaton.start_state(start.goal))

    return replace(
        tables,
        states=automaton.states,
        choices=automaton.choices,
        start=tables.start and moved(tables.start),
        reentries={called: [*map(moved, starts)] for called, starts in tables.reentries.items()},
        completion=None,
        automaton=automaton,
    )


class _OpenAutomaton(Automaton):
    def _advanced(self, kernel: _Kernel, wants: Wants, offer: Goals) -> _Kernel:
        return kernel[0], kernel[1] + 1, kernel[2], None

    def _descend(self, goals: Goals, symbol: int) -> Action:
        return super()._descend(goals, symbol) or Descend(self._state(((), 0, 0, None)))


def _flattened(root: Tree) -> _FlatTree:
    nodes, seen = [root], {root}
    for node in nodes:
        if isinstance(node, Split):
            nodes += [below for below in dict.fromkeys(node.cases.values()) if below not in seen]
            seen.update(node.cases.values())
    leaves = [node for node in nodes if not isinstance(node, Split)]
    splits = [node for node in nodes if isinstance(node, Split)]
    numbers = {node: number for number, node in enumerate((*splits, *leaves))}
    flat = _FlatTree(leaves, [])
    for split in splits:
        otherwise = split.cases[OTHER]
        listed = {
            symbol: numbers[tree] for symbol, tree in split.cases.items() if tree != otherwise
        }
        flat.splits.append((split.path, [*listed], [*listed.values()], numbers[otherwise]))
    return flat


def _kept(wants: Wants, offer: Goals) -> _Mask:
    return [goal is None or goal in offer for goal in wants]


def _first_choice(actions: Mapping[int, Action | None]) -> Choice:
    otherwise = actions[OTHER]
    cases = {symbol: action for symbol, action in actions.items() if action != otherwise}
    return Choice((), cases, otherwise)
