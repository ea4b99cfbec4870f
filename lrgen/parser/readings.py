"""Unpacks a chart lazily, with whole terms: the likeliest reading first, then by rule order.

A constituent that is ambiguous, or whose rule has goals, has a stream of distinct readings, which
all above it share. The others are unfolded from the top down into the rule above them, and no term
is copied on the way. So an unambiguous sentence takes linear time.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import core, descend
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.parser.chart import ChartItem, FoundConstituent, Link
from lrgen.parser.goals import with_terms
from lrgen.parser.scanner import Match
from lrgen.parser.states import RuleState, Stepper
from lrgen.parser.vocabulary import closure
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError
from lrgen.terms import Bindings, Compound, Meter, Opaque, Term, Var, replace_leaves, resolve, unify

_RANK_LENGTH = 48
_SYMBOLS_A_STEP = 25

_Vertex: TypeAlias = FoundConstituent | ChartItem
_Rank: TypeAlias = tuple[int, tuple[int, ...]]
"""A vertex's least cost, and the first rules of that derivation, top down and left to right."""

_UNRANKED: _Rank = 0, (2**62,)


class _Ranking:
    """Sorts the alternatives of a packed forest in place, and finds its cycles."""

    def __init__(self) -> None:
        self.back_edges: set[tuple[_Vertex, _Vertex]] = set()
        self.on_cycles: dict[FoundConstituent, None] = {}
        self.has_left_out_marks = False
        self._ranks: dict[_Vertex, _Rank] = {}

    def rank(self, root: FoundConstituent) -> None:
        if root in self._ranks:
            return
        depths: dict[_Vertex, int] = {root: 0}
        stack: list[tuple[_Vertex, Iterator[_Vertex]]] = [(root, _below(root))]
        while stack:
            vertex, children = stack[-1]
            child = next(children, None)
            if child is None:
                self._ranks[vertex] = self._sort(vertex)
                stack.pop()
            elif child in self._ranks:
                continue
            elif child in depths:
                self.back_edges.add((vertex, child))
                cycle = (member for member, _ in stack[depths[child] :])
                self.on_cycles[
                    next(member for member in cycle if type(member) is FoundConstituent)
                ] = None
            else:
                depths[child] = len(stack)
                stack.append((child, _below(child)))

    def cost(self, vertex: _Vertex | Match) -> int:
        return vertex.cost if isinstance(vertex, Match) else self._rank(vertex)[0]

    def _rank(self, vertex: _Vertex) -> _Rank:
        return self._ranks.get(vertex, _UNRANKED)

    def _link_rank(self, link: Link) -> _Rank:
        before, child = link
        cost, rules = self._rank(before)
        if isinstance(child, Match):
            self.has_left_out_marks |= child.is_left_out
            return cost + child.cost, (*rules, child.end - before.end)
        own_cost, own_rules = self._rank(child)
        return cost + own_cost, (rules + own_rules)[:_RANK_LENGTH]

    def _sort(self, vertex: _Vertex) -> _Rank:
        if isinstance(vertex, FoundConstituent):
            vertex.items.sort(key=self._rank)
            return self._rank(vertex.items[0])
        if len(vertex.links) > 1:
            vertex.links.sort(key=self._link_rank)
        if vertex.links:
            return self._link_rank(vertex.links[0])
        return 0, (vertex.dotted.production.number,)


def _below(vertex: _Vertex) -> Iterator[_Vertex]:
    if isinstance(vertex, FoundConstituent):
        yield from vertex.items
    else:
        for before, child in vertex.links:
            yield before
            if isinstance(child, FoundConstituent):
                yield child


class _Shared(Opaque):
    """A ground compound. There is one object for each, so it is compared and copied at no cost."""

    __slots__ = ("_parts", "_term")

    def __init__(self, parts: Compound) -> None:
        self._parts = parts
        self._term: Compound = tuple(
            [part._term if type(part) is _Shared else part for part in parts]
        )

    def opened(self) -> Term:
        return self._parts

    def revealed(self) -> Term:
        return self._term

    def equals(self, other: Term) -> bool:
        return other is self

    def passes(self, test: Callable[[Term], Hashable]) -> Any:
        return test(self._term)


def _with_shared_parts(term: Term, shared: dict[Compound, _Shared]) -> Term:
    def compound(built: list[Term]) -> Term:
        parts = tuple(built)
        if not {tuple, Var}.isdisjoint(map(type, parts)):
            return parts
        return shared.get(parts) or shared.setdefault(parts, _Shared(parts))

    whole = replace_leaves(term, lambda leaf: leaf, compound)
    return whole.opened() if isinstance(whole, _Shared) else whole


def _revealed(leaf: Term) -> Term:
    return leaf.revealed() if type(leaf) is _Shared else leaf


class Recurrences:
    """The recursions that add no meaning, where a constituent may lie in itself, as in `((x))`."""

    def __init__(self, normal: NormalForm) -> None:
        def meaning(literal: Literal) -> Term | None:
            position = normal.flow.core_position(literal.predicate)
            found = position and descend(literal.term, position.steps)
            return core(found[0]) if found else None

        recursive = normal.definitions.recursive
        callers: dict[Predicate | str, set[Predicate]] = {}
        self.rules: set[int] = set()
        for number, rule in normal.definitions.rules.items():
            if rule.head.kind is Kind.NONTERMINAL and rule.head.predicate in recursive:
                for call in rule.body:
                    if call.kind is Kind.NONTERMINAL and meaning(call) == meaning(rule.head):
                        callers.setdefault(call.predicate, set()).add(rule.head.predicate)
                        self.rules.add(number)
        self.predicates: Set[Predicate] = {
            predicate
            for predicate in recursive
            if predicate in closure(callers.get(predicate, ()), callers)
        }


class Reading(NamedTuple):
    state: RuleState
    cost: int = 0
    inside: frozenset[int] = frozenset()
    """Numbers for the constituents in it that have its meaning, equal for equal constituents."""
    recurs: bool = False
    """True if a constituent lies inside itself, as the generator would never have it."""
    size: int = 0


_Work: TypeAlias = Iterator["Reading | tuple[_Readings, int]"]
"""Gives a reading, or asks for another stream to be taken as far as an index."""


@dataclass(eq=False, slots=True)
class _Readings:
    """A stream. It keeps its own stack, since constituents may nest to any depth."""

    work: _Work | None
    found: list[Reading] = field(default_factory=list)

    def has(self, index: int) -> bool:
        stack = [(self, index)]
        while stack:
            stream, wanted = stack[-1]
            if wanted < len(stream.found) or stream.work is None:
                stack.pop()
            elif (step := next(stream.work, None)) is None:
                stream.work = None
            elif isinstance(step, Reading):
                stream.found.append(step)
            else:
                stack.append(step)
        return index < len(self.found)

    def __iter__(self) -> Iterator[Reading]:
        index = 0
        while self.has(index):
            yield self.found[index]
            index += 1


_Child: TypeAlias = tuple[FoundConstituent | Match, int]
"""What a symbol matched, and how many more times a derivation may go round a cycle below it."""


class _Alternative(NamedTuple):
    """One way to match a rule."""

    cost: int
    item: ChartItem
    children: Sequence[_Child]
    """From right to left."""


class _Join(NamedTuple):
    """A rule on its way through the readings of its children. Joins sort by their first fields."""

    least_cost: int
    choices: tuple[int, ...]
    """The alternative, then the readings taken. The last is the one to take of the next child."""
    so_far: Reading
    children: Sequence[_Readings]
    least_costs: Sequence[int]
    """By the number of children that are left, the least that they cost."""
    keeps_meaning: bool


class Unpacker:
    """The readings of a chart."""

    def __init__(
        self, root: FoundConstituent, recurrences: Recurrences, stepper: Stepper, budget: Budget
    ) -> None:
        self._root = root
        self._recurrences = recurrences
        self._stepper = stepper
        self._budget = budget
        self._ranking = _Ranking()
        self._streams: dict[_Child, _Readings] = {}
        self._numbers: dict[Hashable, int] = {}
        self._shared: dict[Compound, _Shared] = {}

    def __iter__(self) -> Iterator[Reading]:
        """Where the forest has cycles, each further lap repeats the readings of the one before."""
        ranking, earlier = self._ranking, None
        for laps in range(limits.WORDLESS_REPEATS):
            for reading in self._stream(self._root, laps):
                state = reading.state
                if self._shared:
                    state = state.with_terms(replace_leaves(state.terms(), _revealed))
                yield reading._replace(state=state)
            # Any number of commas may have been left out, so those cycles tell nothing.
            if not ranking.on_cycles or ranking.has_left_out_marks:
                return
            total = sum(1 for vertex in list(ranking.on_cycles) for _ in self._stream(vertex, laps))
            if total == earlier:
                return
            earlier = total
        raise LimitError(
            "rules that add meaning but no word repeat past the limit of "
            f"{limits.WORDLESS_REPEATS} times"
        )

    def _stream(self, constituent: FoundConstituent, laps: int) -> _Readings:
        if (constituent, laps) not in self._streams:
            self._streams[constituent, laps] = _Readings(self._distinct(constituent, laps))
        return self._streams[constituent, laps]

    def _distinct(self, constituent: FoundConstituent, laps: int) -> _Work:
        if constituent is self._root:
            yield from self._readings(constituent, laps)
            return
        may_recur = constituent.answer.predicate in self._recurrences.predicates
        seen: set[tuple[int, bool]] = set()
        for step in self._readings(constituent, laps):
            if not isinstance(step, Reading):
                yield step
                continue
            state = step.state._replace(head=_with_shared_parts(step.state.head, self._shared))
            key = state.key()
            self._budget.spend(1 + len(key) / _SYMBOLS_A_STEP)
            number = self._numbers.setdefault(key, len(self._numbers))
            recurs = step.recurs or number in step.inside
            if seen.isdisjoint(((number, False), (number, recurs))):
                seen.add((number, recurs))
                inside = step.inside | {number} if may_recur else frozenset()
                yield Reading(state, step.cost, inside, recurs, len(key))

    def _readings(self, constituent: FoundConstituent, laps: int) -> _Work:
        """Best first: an alternative is opened only when it might beat the joins under way."""
        joins: list[_Join] = []
        for number, alternative in enumerate(self._alternatives(constituent, laps)):
            while joins and joins[0].least_cost <= alternative.cost:
                yield from self._continued(heappop(joins), joins)
            if (unfolded := self._unfolded(alternative)) is None:
                continue
            state, cost, children = unfolded
            for child in children:
                yield child, 0
                if not child.found:
                    break
            else:
                least = [0, *accumulate(child.found[0].cost for child in reversed(children))]
                keeps_meaning = alternative.item.dotted.production.number in self._recurrences.rules
                states = [state] if children else self._stepper.run(state, state.goals)
                for solution, state in enumerate(states):
                    so_far, choices = Reading(state, cost), (number, solution, 0)
                    heappush(
                        joins,
                        _Join(cost + least[-1], choices, so_far, children, least, keeps_meaning),
                    )
        while joins:
            yield from self._continued(heappop(joins), joins)

    def _continued(self, join: _Join, joins: list[_Join]) -> _Work:
        """Gives the reading of a finished join, or takes the join past its next child."""
        left, count = join.so_far, len(join.so_far.state.symbols)
        if not count:
            yield left
            return
        *taken, index = join.choices
        child = join.children[-count]
        yield child, index
        if index == len(child.found):
            return
        right = child.found[index]
        least_cost = left.cost + right.cost + join.least_costs[count - 1]
        if least_cost > join.least_cost:
            heappush(joins, join._replace(least_cost=least_cost))
            return
        heappush(joins, join._replace(choices=(*taken, index + 1)))
        size = left.size + right.size
        self._budget.spend(1 + size / _SYMBOLS_A_STEP)
        inside = left.inside | right.inside if join.keeps_meaning else left.inside
        found = right.state.renamed()
        for solution, state in enumerate(
            self._stepper.advance(left.state, found.head, found.goals)
        ):
            so_far = Reading(
                state, left.cost + right.cost, inside, left.recurs or right.recurs, size
            )
            heappush(joins, join._replace(choices=(*join.choices, solution, 0), so_far=so_far))

    def _alternatives(self, constituent: FoundConstituent, laps: int) -> Iterator[_Alternative]:
        """The cheapest first. Each is found by following links back from a complete item."""
        if (children := self._only_children(constituent, laps)) is not None:
            yield _Alternative(0, constituent.items[0], children)
            return
        ranking = self._ranking
        ranking.rank(constituent)
        paths: list[tuple[int, tuple[int, ...], ChartItem, int, tuple[_Child, ...]]] = [
            (ranking.cost(item), (number,), item, laps, ())
            for number, item in enumerate(constituent.items)
        ]
        while paths:
            cost, choices, item, laps, later = heappop(paths)
            self._budget.spend(len(item.links) / 4)
            if not item.links:
                yield _Alternative(cost, constituent.items[choices[0]], later)
            for number, (before, child) in enumerate(item.links):
                own = laps - ((item, child) in ranking.back_edges)
                rest = laps - ((item, before) in ranking.back_edges)
                if own >= 0 and rest >= 0:
                    total = cost - ranking.cost(item) + ranking.cost(before) + ranking.cost(child)
                    heappush(
                        paths, (total, (*choices, number), before, rest, (*later, (child, own)))
                    )

    def _only_children(self, constituent: FoundConstituent, laps: int) -> list[_Child] | None:
        """From right to left, unless there is a choice of them, or one of them closes a cycle."""
        if len(constituent.items) > 1:
            return None
        children: list[_Child] = []
        item, back_edges = constituent.items[0], self._ranking.back_edges
        while links := item.links:
            before, child = links[0]
            if len(links) > 1 or (
                back_edges and not back_edges.isdisjoint(((item, before), (item, child)))
            ):
                return None
            children.append((child, laps))
            item = before
        return children

    def _unfolded(self, alternative: _Alternative) -> tuple[RuleState, int, list[_Readings]] | None:
        """The rule with its unambiguous descendants put in: the cost of those, and what is left."""
        bindings: Bindings = {}
        meter = Meter(lambda symbols: self._budget.spend(symbols / _SYMBOLS_A_STEP))
        head, production = alternative.item.prediction.call.term, alternative.item.dotted.production
        if (terms := production.unfold(head, bindings, meter)) is None:
            return None
        count = len(alternative.children)
        goals = terms[count:]
        stack = list(zip(terms[:count][::-1], alternative.children, strict=True))
        calls: list[Term] = []
        streams = []
        cost = steps = 0
        may_recur = self._recurrences.predicates
        while stack:
            term, (child, laps) = stack.pop()
            steps += 1
            if isinstance(child, Match):
                cost += child.cost
                if term is not child.term and not unify(term, child.term, bindings):
                    break
                continue
            below = child.items[0].dotted.production
            stands_alone = below.state.goals or child.answer.predicate in may_recur
            children = None if stands_alone else self._only_children(child, laps)
            if children is None:
                calls.append(term)
                streams.append(self._stream(child, laps))
            elif (terms := below.unfold(term, bindings, meter)) is None:
                break
            else:
                stack += zip(terms[::-1], children, strict=True)
        else:
            self._budget.spend(1 + steps)
            head, symbols, goals = resolve((head, tuple(calls), goals), bindings)
            literals = tuple([Literal(Kind.NONTERMINAL, symbol) for symbol in symbols])
            return (
                RuleState(head, literals, with_terms(production.state.goals, goals)),
                cost,
                streams,
            )
        self._budget.spend(1 + steps)
        return None
