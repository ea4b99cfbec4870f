"""Finds the chains of a goal: unfolds what carries the focus, until the focus has a functor."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.compiler.inversion.model import Goal
from lrgen.compiler.inversion.placement import carried_terms
from lrgen.compiler.inversion.reentries import is_filler
from lrgen.compiler.normal_form.flow import Carries
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import core
from lrgen.engine.goals import few_solutions
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.support.cancellation import checkpoint
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    depth,
    identical,
    rename,
    resolve,
    unifiable,
    unify,
    variables,
    variant_key,
)

_MAX_GROWTH = 16
_MAX_RECURSION = 24
_MAX_SIZE = 5000
_MAX_FRUITLESS_STEPS = 5000


class Ancestor(NamedTuple):
    predicate: Predicate
    term: Term
    rule: int


class Pending(NamedTuple):
    literal: Literal
    origin: int
    """The goal's constituent that it descends from."""
    ancestors: tuple[Ancestor, ...] = ()
    is_set_aside: bool = False
    """It says the same part of the meaning as a sister, and is left to reduce time."""


class Chain(NamedTuple):
    bindings: Bindings
    pending: tuple[Pending, ...]
    """In word order."""
    sources: tuple[int, ...] = ()
    growth: int = 0
    """How much deeper a constituent has become than the one that it recurs in."""
    recurrences: tuple[tuple[Term, Term], ...] = ()
    """Constituents of one predicate, one inside the other, that must not turn out the same."""


class Runaway(Exception):
    """A goal has endlessly many chains, or may have."""

    def __init__(self, rules: Sequence[int]) -> None:
        self.rules = tuple(dict.fromkeys(rules))


def empty_chain(goal: Goal) -> Chain:
    return Chain({}, tuple(Pending(each, origin) for origin, each in enumerate(goal.pending)))


class ChainFinder:
    def __init__(self, normal: NormalForm) -> None:
        self._flow = normal.flow
        self._definitions = normal.definitions
        self._lexicon = normal.lexicon
        self.steps = 0
        self.cycles: dict[tuple[int, ...], None] = {}
        # Once a constituent has outgrown all that the rules mention, no entry can end its chain,
        # unless some rule makes it smaller again.
        rules = normal.definitions.rules.values()
        calls = (each for rule in rules for each in (rule.head, *rule.body) if each.is_call)
        self._growth_bound = max((depth(each.term) for each in calls), default=0) + 2
        self._outgrown: tuple[int, ...] = ()
        self._has_shrunk = False

    def chains(self, goal: Goal) -> Iterator[Chain]:
        """The finished chains, with their literals resolved, earlier rules first."""
        stack = [empty_chain(goal)]
        if len(goal.pending) == 1 and is_filler(goal.pending[0]):
            stack = self._unfold(stack[0], 0)[::-1]
        fruitless = 0
        self._outgrown, self._has_shrunk = (), False
        while stack:
            checkpoint()
            started = stack.pop()
            chain = self._simplified(started)
            carriers = self._carriers(resolve(goal.focus, chain.bindings), chain) if chain else []
            self.steps += 1
            fruitless += 1
            might_have_ended = not carriers and started.growth >= self._growth_bound - 1
            if might_have_ended or fruitless > _MAX_FRUITLESS_STEPS:
                raise Runaway(started.sources)
            if chain and carriers:
                chain = self._with_one_head(chain, carriers[1:])
                stack += reversed(self._step(goal, chain, carriers[0]))
            elif chain:
                fruitless = 0
                yield chain
            if self._outgrown and self._has_shrunk:
                raise Runaway(self._outgrown)

    def _simplified(self, chain: Chain) -> Chain | None:
        """Resolves the literals and runs those that have at most one solution."""
        bindings = chain.bindings
        pending = chain.pending
        while True:
            known = len(bindings)
            rest = []
            entries: dict[Var, Term] = {}
            for each in pending:
                literal = each.literal.with_term(resolve(each.literal.term, bindings))
                holds = self._decide(literal, entries, bindings)
                if holds is None:
                    rest.append(Pending(literal, *each[1:]))
                elif not holds:
                    return None
            pending = tuple(rest)
            if len(bindings) == known:
                return chain._replace(pending=pending)

    def _decide(
        self, literal: Literal, entries: dict[Var, Term], bindings: Bindings
    ) -> bool | None:
        term = literal.term
        if literal.kind is Kind.BUILTIN:
            found = few_solutions(term, most=1)
            if found is not None:
                return any(unify(arguments(term), each, bindings) for each in found)
        elif literal.kind is Kind.ENTRY:
            assert type(term) is tuple
            if type(term[1]) is not Var:
                return any(unify(term, each, bindings) for each in self._lexicon.solutions(term))
            if entries.setdefault(term[1], term) is not term:
                return unify(entries[term[1]], term, bindings)
        return None

    def _carriers(self, focus: Term, chain: Chain) -> list[int]:
        """The pending literals that carry the focus, best first. None are left at a chain's end."""
        name = focus[0] if type(focus) is tuple else focus
        ranks: dict[int, tuple[bool, bool, Carries]] = {}
        for index, (literal, _, _, is_set_aside) in enumerate(chain.pending):
            if is_set_aside or literal.kind is Kind.ENTRY or literal.kind is Kind.WORD:
                continue
            for part, strength, _ in carried_terms(literal, self._flow):
                if (type(name) is Var and part is name) or (
                    strength > Carries.HANDS_ON and identical(part, focus)
                ):
                    rank = (literal.is_marked_head, literal.is_call, strength)
                    ranks[index] = max(rank, ranks.get(index, rank))
        if not ranks and type(focus) is Var:
            return [index for index, each in enumerate(chain.pending) if _recurs_on(each, focus)]
        return sorted(ranks, key=ranks.__getitem__, reverse=True)

    def _with_one_head(self, chain: Chain, others: Sequence[int]) -> Chain:
        """Unfolding two recursive constituents side by side would multiply their chains."""
        pending = list(chain.pending)
        for index in others:
            literal = pending[index].literal
            if literal.is_call and literal.predicate not in self._definitions.finite:
                pending[index] = pending[index]._replace(is_set_aside=True)
        return chain._replace(pending=tuple(pending)) if others else chain

    def _step(self, goal: Goal, chain: Chain, index: int) -> list[Chain]:
        literal, _, ancestors, _ = chain.pending[index]
        if literal.kind is Kind.BUILTIN:
            return self._enumerate(chain, index)
        predicate = literal.predicate
        earlier = [
            (place, resolve(each.term, chain.bindings))
            for place, each in enumerate(ancestors)
            if each.predicate == predicate
        ]
        if not earlier:
            return self._unfold(chain, index)
        key = variant_key(literal.term)
        for place, term in earlier:
            if variant_key(term) == key:
                differing = _differing_variables(term, literal.term)
                if differing.isdisjoint(_variables_outside(goal, chain, index)):
                    self.cycles[tuple(each.rule for each in ancestors[place:])] = None
                    return []
                # Only a sister's features can tell whether this is the same constituent again.
                for sister, (other, *_) in enumerate(chain.pending):
                    is_finite = other.is_call and other.predicate in self._definitions.finite
                    if is_finite and not differing.isdisjoint(variables(other.term)):
                        return self._unfold(chain, sister)
        recursion = tuple(each.rule for each in ancestors[earlier[0][0] :])
        own_depth = depth(literal.term)
        self._has_shrunk |= own_depth < depth(earlier[-1][1])
        growth = max(chain.growth, own_depth - depth(earlier[0][1]))
        if len(earlier) > _MAX_RECURSION or growth > _MAX_GROWTH or len(key) > _MAX_SIZE:
            raise Runaway(recursion)
        if growth > self._growth_bound:
            self._outgrown = recursion
            return []
        pairs = [(term, literal.term) for _, term in earlier if unifiable(term, literal.term)]
        return self._unfold(
            chain._replace(growth=growth, recurrences=(*chain.recurrences, *pairs)), index
        )

    def _unfold(self, chain: Chain, index: int) -> list[Chain]:
        literal, origin, ancestors, _ = chain.pending[index]
        before, after = chain.pending[:index], chain.pending[index + 1 :]
        predicate = literal.predicate
        unfolded = []
        for number in self._definitions.candidates(predicate, literal.term):
            rule = self._definitions.rules[number]
            fresh: dict[Var, Term] = {}
            bindings = chain.bindings.copy()
            if unify(literal.term, rename(rule.head.term, fresh), bindings):
                above = (*ancestors, Ancestor(predicate, literal.term, number))
                body = [
                    Pending(each.with_term(rename(each.term, fresh)), origin, above)
                    for each in rule.body
                ]
                pending, sources = (*before, *body, *after), (*chain.sources, number)
                unfolded.append(Chain(bindings, pending, sources, chain.growth, chain.recurrences))
        return unfolded

    def _enumerate(self, chain: Chain, index: int) -> list[Chain]:
        goal: Compound = arguments(chain.pending[index].literal.term)
        rest = chain.pending[:index] + chain.pending[index + 1 :]
        enumerated = []
        for solution in few_solutions(chain.pending[index].literal.term) or ():
            bindings = chain.bindings.copy()
            if unify(goal, solution, bindings):
                enumerated.append(chain._replace(bindings=bindings, pending=rest))
        return enumerated


def _recurs_on(pending: Pending, focus: Var) -> bool:
    """Whether it hands the focus on to itself. If no rule can end that, unfolding will show it."""
    literal = pending.literal
    return (
        literal.kind is Kind.NONTERMINAL
        and not pending.is_set_aside
        and any(each.predicate == literal.predicate for each in pending.ancestors)
        and any(core(each) is focus for each in arguments(literal.term))
    )


def _differing_variables(term: Term, variant: Term) -> set[Var]:
    pairs = zip(variables(term), variables(variant), strict=True)
    return {each for pair in pairs if pair[0] is not pair[1] for each in pair}


def _variables_outside(goal: Goal, chain: Chain, index: int) -> list[Var]:
    sisters = (each.literal.term for place, each in enumerate(chain.pending) if place != index)
    return variables((resolve(goal.variables, chain.bindings), *sisters))
