"""Finds the chains of a goal: unfolds what carries the focus, until the focus has a functor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.compiler.inversion.constituents import (
    Ancestor,
    Constituent,
    Constituents,
    Pattern,
    pay_for,
)
from lrgen.compiler.inversion.model import Goal, InvertedRule
from lrgen.compiler.normal_form.flow import Carries
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import core
from lrgen.engine.builtins import few_solutions
from lrgen.engine.rules import Kind, Literal
from lrgen.support.cancellation import checkpoint
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    depth,
    identical,
    resolve,
    resolved_size,
    unifiable,
    unify,
    variables,
    variant_key,
)

# Past any of these, a goal is taken to have endlessly many chains, and is left to reduce time.
_MAX_GROWTH = 16
_MAX_RECURSION = 24
_MAX_REPEATS = 2
_MAX_SIZE = 5000
_MAX_FRUITLESS_STEPS = 5000
_MAX_LAPS = 2000
_MAX_LAPS_A_RULE = 50

_ENTRY = Kind.ENTRY
_DECIDABLE = (Kind.BUILTIN, _ENTRY)


class Chain(NamedTuple):
    bindings: Bindings
    """Already applied to the pending constituents. Chains share it, so it is never changed."""
    pending: Sequence[Constituent]
    """In word order."""
    sources: tuple[int, ...] = ()
    growth: int = 0
    """How much deeper a constituent has become than the one that it recurs in."""
    recurrences: tuple[tuple[Term, Term], ...] = ()
    """Constituents of one predicate, one inside the other, that must not turn out the same."""


@dataclass(eq=False)
class GoalWork:
    """What came of inverting one goal, and what that depended on."""

    growth_bound: int
    rules: list[InvertedRule] = field(default_factory=list)
    cycles: list[tuple[int, ...]] = field(default_factory=list)
    met: dict[Pattern, None] = field(default_factory=dict)
    """The patterns of all constituents in its chains, finished or not."""
    unfolded: dict[Pattern, None] = field(default_factory=dict)
    residual: dict[Pattern, None] = field(default_factory=dict)
    classes_read: set[int] = field(default_factory=set)
    steps: int = 0
    is_self_contained: bool = True
    """False if it depended on more, such as how many goals there were before it."""


class Runaway(Exception):
    """A goal has endlessly many chains, or may have."""

    def __init__(self, rules: Sequence[int]) -> None:
        self.rules = tuple(dict.fromkeys(rules))


class _Laps:
    """Counts how often the chains of one goal come back to a rule that they have used.

    Every chain may end in time, while each such lap multiplies their number.
    """

    def __init__(self) -> None:
        self._count = 0
        self._rules: set[int] = set()

    def add(self, chain: Chain) -> None:
        rules = set(chain.sources)
        self._rules |= rules
        self._count += len(chain.sources) - len(rules)
        # A goal with many rules to end on has many chains by right.
        if self._count > _MAX_LAPS + _MAX_LAPS_A_RULE * len(self._rules):
            raise Runaway(chain.sources)


def is_filler(literal: Literal) -> bool:
    """True of words with neither meaning nor features, such as an optional "please"."""
    return literal.kind is Kind.NONTERMINAL and type(literal.term) is str


class ChainFinder:
    def __init__(self, normal: NormalForm) -> None:
        self.constituents = Constituents(normal.flow)
        self._lexicon = normal.lexicon
        rules = normal.definitions.rules
        # Once a constituent has outgrown all that the rules mention, no entry can end its chain,
        # unless some rule makes it smaller again.
        literals = (literal for rule in rules.values() for literal in (rule.head, *rule.body))
        depths = (depth(literal.term) for literal in literals if literal.is_call)
        self.growth_bound = max(depths, default=0) + 2
        self._work = GoalWork(self.growth_bound)
        self._outgrown: tuple[int, ...] = ()
        self._has_shrunk = False

    def empty_chain(self, goal: Goal) -> Chain:
        make = self.constituents.make
        return Chain({}, [make(call, call.term, at) for at, call in enumerate(goal.pending)])

    def chains(self, goal: Goal, work: GoalWork) -> Iterator[tuple[Term, Chain]]:
        """The finished chains, earlier rules first, each with what it makes of the focus."""
        self._work = work
        stack = [self.empty_chain(goal)]
        if goal.is_of_parts or (len(goal.pending) == 1 and is_filler(goal.pending[0])):
            stack = self._unfold(stack[0], 0)[::-1]
        main = arguments(goal.focus)[0] if goal.is_of_parts else goal.focus
        fruitless, laps = 0, _Laps()
        self._outgrown, self._has_shrunk = (), False
        while stack:
            started = stack.pop()
            carriers = []
            if chain := self._simplified(started):
                for constituent in chain.pending:
                    work.met[constituent.pattern] = None
                focus = resolve(main, chain.bindings)
                carriers = self._carriers(focus, chain)
            work.steps += 1
            fruitless += 1
            laps.add(started)
            might_have_ended = not carriers and started.growth >= self.growth_bound - 1
            if might_have_ended or fruitless > _MAX_FRUITLESS_STEPS:
                raise Runaway(started.sources)
            if chain and carriers:
                checkpoint()
                chain = self._with_one_head(chain, carriers[1:])
                stack += reversed(self._step(goal, chain, carriers[0]))
            elif chain:
                fruitless = 0
                yield focus if main is goal.focus else resolve(goal.focus, chain.bindings), chain
            if self._outgrown and self._has_shrunk:
                raise Runaway(self._outgrown)

    def _simplified(self, chain: Chain) -> Chain | None:
        """Runs the built-ins and lexical entries that have at most one solution."""
        while True:
            for constituent in chain.pending:
                if constituent.pattern.kind in _DECIDABLE:
                    break
            else:
                return chain
            new: Bindings = {}
            entries: dict[Var, Term] = {}
            rest = []
            for constituent in chain.pending:
                holds = self._decide(constituent, entries, new)
                if holds is None:
                    rest.append(constituent)
                elif not holds:
                    return None
            if len(rest) == len(chain.pending):
                return chain
            chain = Chain(chain.bindings | new, self._bound(rest, new), *chain[2:])

    def _unfold(self, chain: Chain, index: int) -> list[Chain]:
        """The chain with one pending call replaced by the body of each rule that matches it."""
        call = chain.pending[index]
        self._work.unfolded[call.pattern] = None
        left, right = chain.pending[:index], chain.pending[index + 1 :]
        unfolded = []
        for rule, body, bound in self.constituents.unfold(call):
            before, after, bindings = left, right, chain.bindings
            if bound:
                before = left and self._bound(left, bound)
                after = right and self._bound(right, bound)
                bindings = bindings | bound
            pending, sources = (*before, *body, *after), (*chain.sources, rule)
            unfolded.append(Chain(bindings, pending, sources, chain.growth, chain.recurrences))
        return unfolded

    def _bound(self, pending: Sequence[Constituent], new: Bindings) -> Sequence[Constituent]:
        changed = self.constituents.changed
        return [
            old if new.keys().isdisjoint(old.variables) else changed(old, resolve(old.term, new))
            for old in pending
        ]

    def _decide(self, pending: Constituent, entries: dict[Var, Term], new: Bindings) -> bool | None:
        """Whether a built-in or an entry holds, or None if it must stay pending."""
        if pending.pattern.kind is Kind.BUILTIN:
            term = resolve(pending.term, new)
            if (found := few_solutions(term, most=1)) is not None:
                return any(unify(arguments(term), solution, new) for solution in found)
        elif pending.pattern.kind is Kind.ENTRY:
            term = resolve(pending.term, new) if new else pending.term
            assert type(term) is tuple
            if type(term[1]) is not Var:
                self._work.classes_read.add(term[0])
                return any(unify(term, row, new) for row in self._lexicon.solutions(term))
            if entries.setdefault(term[1], term) is not term:
                return unify(entries[term[1]], term, new)
        return None

    def _carriers(self, focus: Term, chain: Chain) -> list[int]:
        """The pending literals that carry the focus, best first. None are left at a chain's end."""
        name = focus[0] if type(focus) is tuple else focus
        is_open = type(name) is Var
        ranks: dict[int, tuple[bool, bool, Carries]] = {}
        for index, pending in enumerate(chain.pending):
            pattern = pending.pattern
            if not pattern.carried or pending.is_set_aside or pattern.kind is _ENTRY:
                continue
            for part, strength, _ in pattern.carried:
                term = pending.subterms[part]
                if (is_open and term is name) or (
                    type(term) is type(focus)
                    and strength > Carries.HANDS_ON
                    and identical(term, focus)
                ):
                    rank = (pending.literal.is_marked_head, bool(pattern.predicate), strength)
                    ranks[index] = max(rank, ranks.get(index, rank))
        if not ranks and type(focus) is Var:
            return [at for at, pending in enumerate(chain.pending) if _recurs_on(pending, focus)]
        return sorted(ranks, key=ranks.__getitem__, reverse=True) if len(ranks) > 1 else [*ranks]

    def _with_one_head(self, chain: Chain, others: Sequence[int]) -> Chain:
        """Unfolding two recursive constituents side by side would multiply their chains."""
        pending = list(chain.pending)
        for index in others:
            other = pending[index]
            if other.pattern.predicate and not other.pattern.is_finite:
                pending[index] = self.constituents.changed(other, other.term, is_set_aside=True)
        return chain._replace(pending=pending) if others else chain

    def _step(self, goal: Goal, chain: Chain, index: int) -> list[Chain]:
        call = chain.pending[index]
        if call.pattern.kind is Kind.BUILTIN:
            return self._enumerate(chain, index)
        ancestors, predicate = call.ancestors, call.pattern.predicate
        places = [place for place, above in enumerate(ancestors) if above.predicate == predicate]
        if not places:
            return self._unfold(chain, index)
        # A recursion's chains grow long, and each step goes over all of one.
        checkpoint(len(chain.pending) + len(places))
        recursion = tuple(above.rule for above in ancestors[places[0] :])
        # The call may stay small while each step doubles what lies above it.
        size = resolved_size((goal.variables, ancestors[places[0]].term), chain.bindings, _MAX_SIZE)
        pay_for(size)
        if size > _MAX_SIZE:
            raise Runaway(recursion)
        earlier = [(place, resolve(ancestors[place].term, chain.bindings)) for place in places]
        key = variant_key(call.term)
        for place, term in earlier:
            if variant_key(term) == key:
                differing = _differing_variables(term, call.term)
                if differing.isdisjoint(_variables_outside(goal, chain, index)):
                    self._work.cycles.append(tuple(above.rule for above in ancestors[place:]))
                    return []
                # Only a sister's features can tell whether this is the same constituent again.
                for at, sister in enumerate(chain.pending):
                    if sister.pattern.is_finite and not differing.isdisjoint(sister.variables):
                        return self._unfold(chain, at)
        own_depth = depth(call.term)
        self._has_shrunk |= own_depth < depth(earlier[-1][1])
        growth = max(chain.growth, own_depth - depth(earlier[0][1]))
        if len(earlier) > _MAX_RECURSION or growth > _MAX_GROWTH or len(key) > _MAX_SIZE:
            raise Runaway(recursion)
        if growth > self.growth_bound:
            self._outgrown = recursion
            return []
        if not growth and self._goes_round(call, [ancestors[place] for place in places]):
            raise Runaway(recursion)
        pairs = [(term, call.term) for _, term in earlier if unifiable(term, call.term)]
        return self._unfold(
            chain._replace(growth=growth, recurrences=(*chain.recurrences, *pairs)), index
        )

    def _goes_round(self, call: Constituent, earlier: Sequence[Ancestor]) -> bool:
        """Whether a call keeps coming back as it was, or ever deeper.

        Each lap may bind the calls above it, so they are compared as they were when unfolded.
        """
        if sum(above.pattern is call.pattern for above in earlier) > _MAX_REPEATS:
            return True
        return min(len(earlier), depth(call.term) - depth(earlier[0].term)) > self.growth_bound

    def _enumerate(self, chain: Chain, index: int) -> list[Chain]:
        goal: Compound = arguments(chain.pending[index].term)
        rest = (*chain.pending[:index], *chain.pending[index + 1 :])
        enumerated = []
        for solution in few_solutions(chain.pending[index].term) or ():
            new: Bindings = {}
            if unify(goal, solution, new):
                enumerated.append(Chain(chain.bindings | new, self._bound(rest, new), *chain[2:]))
        return enumerated


def _recurs_on(pending: Constituent, focus: Var) -> bool:
    """Whether it hands the focus on to itself. If no rule can end that, unfolding will show it."""
    return (
        pending.pattern.kind is Kind.NONTERMINAL
        and not pending.is_set_aside
        and any(above.predicate == pending.pattern.predicate for above in pending.ancestors)
        and any(core(argument) is focus for argument in arguments(pending.term))
    )


def _differing_variables(term: Term, variant: Term) -> set[Var]:
    pairs = zip(variables(term), variables(variant), strict=True)
    return {variable for pair in pairs if pair[0] is not pair[1] for variable in pair}


def _variables_outside(goal: Goal, chain: Chain, index: int) -> list[Var]:
    sisters = (sister.term for place, sister in enumerate(chain.pending) if place != index)
    return variables((resolve(goal.variables, chain.bindings), *sisters))
