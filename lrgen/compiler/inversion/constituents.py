"""Constituents as inversion sees them. What holds for one holds for its variants, so it is
worked out once for each `Pattern`."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.engine.builtins import few_solutions
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Bindings, Term, Var, is_ground, rename, resolve, unifiable, unify, variables

_BOUND_BY_LAMBDA = ("^", 2, 1)
_SYMBOLS_A_STEP = 8
_SYMBOLS_A_STEP_OF_A_PATTERN = 3
_SYMBOLS_FOR_FREE = 64


def pay_for(symbols: int) -> None:
    """Charges for a large term, such as a rule makes that copies its argument at each step."""
    if symbols > _SYMBOLS_FOR_FREE:
        checkpoint(symbols / _SYMBOLS_A_STEP)


def carried_terms(literal: Literal, flow: Flow) -> Iterator[tuple[Term, Carries, bool]]:
    """The subterms that unfolding the literal could supply, and whether each is meaning."""
    if literal.kind is Kind.ENTRY:
        assert type(literal.term) is tuple
        yield literal.term[1], Carries.CONSTANT, True
    elif literal.kind is Kind.BUILTIN:
        if few_solutions(literal.term):
            yield from ((variable, Carries.CONSTANT, False) for variable in variables(literal.term))
    elif _is_unfoldable(literal, flow):
        predicate = literal.predicate
        for steps, part in sites(literal.term):
            position = Position(predicate, steps)
            is_meaning = flow.is_meaningful(position)
            if is_meaning or type(part) is Var or not is_ground(part):
                strength = flow.carries(position)
                if strength > Carries.NOTHING:
                    yield part, strength, is_meaning


def _is_unfoldable(literal: Literal, flow: Flow) -> bool:
    """Recursive predicates compute; they are run once their inputs are known."""
    if literal.kind is Kind.PREDICATE:
        return literal.predicate not in flow.definitions.recursive
    return literal.kind is Kind.NONTERMINAL


class Pattern:
    """A literal up to the names of its variables. A *part* indexes its subterms, breadth first."""

    def __init__(self, literal: Literal, subterms: list[Any], flow: Flow) -> None:
        parts = {id(subterm): part for part, subterm in enumerate(subterms)}
        self.compounds: list[tuple[int, slice]] = []
        """Each compound part, innermost first, with the parts that it is made of."""
        end = 1
        for part, subterm in enumerate(subterms):
            if type(subterm) is tuple:
                self.compounds.append((part, slice(end, end := end + len(subterm))))
        self.compounds.reverse()
        self.sample = literal
        self.kind = literal.kind
        self.has_words = literal.has_words
        self.occurrences = [part for part, subterm in enumerate(subterms) if type(subterm) is Var]
        self.variable_parts = [parts[id(variable)] for variable in variables(literal.term)]
        self.carried = [
            (parts[id(term)], strength, is_meaning)
            for term, strength, is_meaning in carried_terms(literal, flow)
        ]
        self.predicate: Predicate | None = None
        """None unless the literal is a call."""
        self.rules: list[int] = []
        """The rules whose heads unify with the call."""
        self.is_finite = False
        """True of a call that reaches no recursion."""
        self.said: list[int] = []
        """The variables for which a nonterminal finds words."""
        if literal.kind is Kind.NONTERMINAL and self.carried and len(self.variable_parts) > 1:
            for steps, term in sites(literal.term):
                is_part = type(term) is Var and _BOUND_BY_LAMBDA not in steps
                if is_part and flow.is_said(Position(literal.predicate, steps)):
                    self.said.append(parts[id(term)])
        if literal.is_call:
            self.predicate, rules = literal.predicate, flow.definitions.rules
            candidates = flow.definitions.candidates(self.predicate, literal.term)
            self.rules = [n for n in candidates if unifiable(literal.term, rules[n].head.term)]
            self.is_finite = self.predicate in flow.definitions.finite

    def acts_like(self, other: "Pattern") -> bool:
        """Whether only unfolding could tell it from the same pattern in another grammar."""
        mine, theirs = ((p.carried, p.said, p.is_finite, not p.rules) for p in (self, other))
        return mine == theirs


class Ancestor(NamedTuple):
    predicate: Predicate
    pattern: Pattern
    term: Term
    rule: int


class Constituent:
    """A literal that is pending in a chain."""

    __slots__ = ("ancestors", "is_set_aside", "literal", "origin", "pattern", "subterms", "term")

    def __init__(
        self,
        literal: Literal,
        pattern: Pattern,
        subterms: list[Any],
        origin: int,
        ancestors: tuple[Ancestor, ...],
    ) -> None:
        self.literal = literal
        """As it is written, without what the chain has bound."""
        self.pattern = pattern
        self.subterms = subterms
        self.term: Term = subterms[0]
        self.origin = origin
        """The goal's constituent that it descends from."""
        self.ancestors = ancestors
        self.is_set_aside = False
        """True if it says the same part of the meaning as a sister, and is left to reduce time."""

    @property
    def variables(self) -> list[Var]:
        return [*map(self.subterms.__getitem__, self.pattern.variable_parts)]

    @property
    def instance(self) -> Literal:
        literal = self.literal
        return literal if self.term is literal.term else literal.with_term(self.term)


class RuleInstance(NamedTuple):
    """What one rule makes of the calls of one pattern, in variables of its own."""

    rule: int
    call_variables: Sequence[Var]
    new_variables: Sequence[Var]
    bound: Sequence[tuple[int, Term]]
    """The value of each of the call's variables that the rule's head binds, by its number."""
    body: Sequence[Constituent]


class Constituents:
    """Makes the constituents of one grammar."""

    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._patterns: dict[Hashable, Pattern] = {}
        self._unfoldings: dict[Pattern, list[RuleInstance]] = {}

    def unfold(self, call: Constituent) -> Iterator[tuple[int, list[Constituent], Bindings]]:
        """Each rule that matches the call, with its body and what it binds of the call."""
        pattern, own = call.pattern, call.variables
        assert pattern.predicate is not None
        if pattern not in self._unfoldings:
            self._unfoldings[pattern] = [self._unfolding(call, rule) for rule in pattern.rules]
        for rule, call_variables, new_variables, bound, templates in self._unfoldings[pattern]:
            values: Bindings = dict(zip(call_variables, own, strict=True))
            for variable in new_variables:
                values[variable] = Var(variable.name)
            above = (*call.ancestors, Ancestor(pattern.predicate, pattern, call.term, rule))
            body = []
            for template in templates:
                subterms = template.subterms.copy()
                for part in template.pattern.occurrences:
                    subterms[part] = values[subterms[part]]
                for part, children in template.pattern.compounds:
                    subterms[part] = tuple(subterms[children])
                body.append(
                    Constituent(template.literal, template.pattern, subterms, call.origin, above)
                )
            yield rule, body, {own[number]: resolve(value, values) for number, value in bound}

    def _unfolding(self, call: Constituent, number: int) -> RuleInstance:
        rule, term = self._flow.definitions.rules[number], rename(call.term)
        head, *terms = rename((rule.head.term, *(literal.term for literal in rule.body)))
        bindings: Bindings = {}
        unify(term, head, bindings)
        own, terms = variables(term), list(resolve(tuple(terms), bindings))
        bound = [(at, resolve(old, bindings)) for at, old in enumerate(own) if old in bindings]
        inside = variables((*own, *terms, *(value for _, value in bound)))
        return RuleInstance(
            number, own, inside[len(own) :], bound, [*map(self.make, rule.body, terms)]
        )

    def make(
        self, literal: Literal, term: Term, origin: int = 0, ancestors: tuple[Ancestor, ...] = ()
    ) -> Constituent:
        subterms: list[Any] = [term]
        key: list[Hashable] = [id(literal.kind)]
        seen: dict[Var, Hashable] = {}
        for subterm in subterms:
            if type(subterm) is tuple:
                subterms += subterm
                key.append((-len(subterm),))
            elif type(subterm) is Var:
                key.append(seen.setdefault(subterm, (len(key),)))
            else:
                key.append(subterm)
        pay_for(len(subterms))
        if (pattern := self._patterns.get(flat := tuple(key))) is None:
            checkpoint(len(subterms) / _SYMBOLS_A_STEP_OF_A_PATTERN)
            pattern = self._patterns[flat] = Pattern(literal.with_term(term), subterms, self._flow)
        return Constituent(literal, pattern, subterms, origin, ancestors)

    def changed(self, old: Constituent, term: Term, *, is_set_aside: bool = False) -> Constituent:
        new = self.make(old.literal, term, old.origin, old.ancestors)
        new.is_set_aside = is_set_aside or old.is_set_aside
        return new
