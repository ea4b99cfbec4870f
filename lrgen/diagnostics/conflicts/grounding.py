"""Finds names and numbers for what a derivation leaves open, to suit the goals in braces."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from lrgen.diagnostics.conflicts.derivations import WORKING_NAME, PartialDerivation, frozen_variable
from lrgen.engine.builtins import builtin_of
from lrgen.engine.definitions import Definitions
from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import TERMINALS, Kind, Literal, linked_to, variant_key_with
from lrgen.engine.solver import Deferred, Solver, may_hold
from lrgen.support.cancellation import OutOfSteps, checkpoint
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    Bindings,
    Compound,
    Float,
    String,
    Term,
    Var,
    arguments,
    identical,
    is_ground,
    make_list,
    replace_leaves,
    resolve,
    substitute,
    subterms,
    variables,
)

_NAMES = ("alpha", "beta", "gamma", "delta")
_EXACT = 2**50
_STEPS = 1500
_STEPS_TO_START = 3
_STEPS_FOR_A_GLANCE = 40
_MOST_CALLS = 20


class NoValueFound(OutOfSteps):
    """Some term may pass the goals in braces, but none of those that were tried does."""


class Grounder:
    def __init__(self, program: LinkedProgram, letters: str) -> None:
        """`letters` name the variables of examples."""
        self._program = program
        self._letters = letters
        self._values: dict[Hashable, Term | None] = {}
        self._verdicts: dict[Hashable, bool] = {}

    def may_hold(self, derivation: PartialDerivation) -> bool:
        """False if a glance shows that the derivation's goals in braces cannot all hold."""
        tests = _resolved(
            [literal for literal in derivation.residual if not literal.has_words], derivation
        )
        while tests:
            linked = linked_to(variables(tests[0].term), tests)[0] or tests[:1]
            tests = [test for test in tests if not any(test is other for other in linked)]
            if (key := variant_key_with((), linked)) not in self._verdicts:
                is_possible = not are_contradictory(linked, self._program.definitions)
                self._verdicts[key] = is_possible and may_hold(
                    self._program, linked, _STEPS_FOR_A_GLANCE
                )
            if not self._verdicts[key]:
                return False
        return True

    def settle(self, derivation: PartialDerivation, variable: Var) -> PartialDerivation | None:
        """Gives a variable a value. None if it can have none; may raise NoValueFound."""
        literals = _resolved(
            [literal for literal in derivation.residual if literal.kind not in TERMINALS],
            derivation,
        )
        linked, _ = linked_to([variable], literals)
        mentioned = variables(tuple(literal.term for literal in linked))
        still_open = variables(resolve(derivation.top.term, derivation.bindings))
        unknowns = (variable, *(unknown for unknown in still_open if unknown in mentioned))
        turn = derivation.settled
        if (key := variant_key_with((turn, *unknowns), linked)) not in self._values:
            self._values[key] = self._value(unknowns, linked, turn)
        if (value := self._values[key]) is None:
            return None
        bindings = {**derivation.bindings, variable: value}
        return derivation._replace(bindings=bindings, settled=derivation.settled + 1)

    def ground(self, derivation: PartialDerivation) -> Term | None:
        """The logical form of a derivation without holes."""
        settled: PartialDerivation | None = derivation
        while settled:
            lf = resolve(settled.top.term, settled.bindings)
            if is_ground(lf):
                return _lettered(lf, self._letters)
            settled = self.settle(settled, variables(lf)[0])
        return None

    def _value(self, unknowns: Compound, literals: Sequence[Literal], turn: int) -> Term | None:
        """For the first of the unknowns."""
        name = _NAMES[turn % len(_NAMES)]
        samples: list[Term] = [
            name,
            frozen_variable(f"open{turn}"),
            *_other_samples(literals, name, turn),
        ]
        with suppress(OutOfSteps):
            found = self._solution(unknowns, literals, may_wait=False)
            if found is None:
                return None
            if is_ground(found[0]):
                # Where any name will do, the first solution tends to be the one irregular name.
                samples = [name, found[0]] if type(found[0]) is str else [found[0]]
        for sample in samples:
            if self._passes(sample, unknowns, literals):
                return sample
        # The samples cover every case that comparisons with constants can tell apart.
        plain = [literal for literal in literals if _is_plain_test(literal, unknowns[0])]
        if _are_opposed(literals) or not any(
            self._passes(sample, unknowns, plain) for sample in samples
        ):
            return None
        raise NoValueFound

    def _passes(self, sample: Term, unknowns: Compound, literals: Sequence[Literal]) -> bool:
        tried = [
            literal.with_term(substitute(literal.term, {unknowns[0]: sample}))
            for literal in literals
        ]
        try:
            return self._solution(unknowns[1:], tried, may_wait=True) is not None
        except OutOfSteps:
            return False

    def _solution(
        self, unknowns: Compound, literals: Sequence[Literal], may_wait: bool
    ) -> Compound | None:
        """The unknowns in the first solution. Some stay open if tests only wait for them."""
        checkpoint(_STEPS_TO_START * len(literals))
        solver = Solver(self._program, unknowns, may_wait, _STEPS)
        try:
            if not any(solver.solve(literals)):
                return None
        except Deferred:
            pass
        except (GoalError, LimitError):
            raise OutOfSteps from None
        return resolve(unknowns, solver.bindings)


def _other_samples(literals: Sequence[Literal], name: str, turn: int) -> list[Term]:
    """One of each sort, and the constants that the tests mention, with their neighbours."""
    parts = [part for literal in literals for part in subterms(literal.term)]
    near = [part + step for part in parts if type(part) is int for step in (0, 1, -1)]
    small = [part for part in parts if isinstance(part, int | Float) and abs(part) < _EXACT]
    between = [Float(number + step) for number in small for step in (0, 0.5, -0.5)]
    atoms = [part for part in parts if type(part) is str]
    others: list[Term] = [Float(2.5), String(name), make_list([name])]
    return list(dict.fromkeys([2 + turn, *near, *between, *atoms, *others]))


def _is_plain_test(literal: Literal, variable: Var) -> bool:
    """A test of the variable's type, or a comparison of it with a constant."""
    parts = arguments(literal.term)
    is_flat = all(part is variable or type(part) not in (tuple, Var) for part in parts)
    if literal.kind is not Kind.BUILTIN or not is_flat:
        return False
    return len(parts) == 1 or builtin_of(literal.term).opposite is not None


def _are_opposed(literals: Sequence[Literal]) -> bool:
    """Whether the author has set cases apart, by a negation or by a comparison and its opposite."""
    tests = [literal.term for literal in literals if literal.kind is Kind.BUILTIN]
    opposites = [(builtin_of(test).opposite or "", *arguments(test)) for test in tests]
    is_negated = any(literal.kind is Kind.NEGATION for literal in literals)
    return is_negated or any(identical(one, other) for one in tests for other in opposites)


def _resolved(literals: Sequence[Literal], derivation: PartialDerivation) -> list[Literal]:
    return [literal.with_term(resolve(literal.term, derivation.bindings)) for literal in literals]


def _lettered(lf: Term, alphabet: str) -> Term:
    """Calls the frozen variables A, B, C and so on, or by other letters."""
    names = (part for part in subterms(lf) if type(part) is str and part.startswith(WORKING_NAME))
    letters: dict[Term, str] = {
        name: alphabet[place % len(alphabet)] + str(place // len(alphabet) or "")
        for place, name in enumerate(dict.fromkeys(names))
    }
    return replace_leaves(lf, lambda leaf: letters.get(leaf, leaf))


def are_contradictory(literals: Sequence[Literal], definitions: Definitions) -> bool:
    """Whether two expressions must differ, though each must be at most the other.

    Expressions are compared as they are written, and never solved.
    """
    expressions: list[Term] = []

    def number_of(term: Term) -> int:
        for number, known in enumerate(expressions):
            if identical(known, term):
                return number
        expressions.append(term)
        return len(expressions) - 1

    relations = [
        (number_of(left), relation, number_of(right))
        for goal in _builtin_goals(literals, definitions)
        for left, relation, right in _relations(goal)
    ]
    constants = [
        (at, value) for at, value in enumerate(expressions) if isinstance(value, int | float)
    ]
    for (one, low), (other, high) in permutations(constants, 2):
        if low <= high:
            relations.append((one, "<" if low < high else "=<", other))
    at_most = [{number} for number in range(len(expressions))]
    for one, relation, other in relations:
        if relation != "=\\=":
            for bounds in at_most:
                if one in bounds:
                    bounds |= at_most[other]
    return any(
        relation != "=<" and one in at_most[other] and other in at_most[one]
        for one, relation, other in relations
    )


def _builtin_goals(literals: Sequence[Literal], definitions: Definitions) -> Iterator[Term]:
    """With those behind a predicate of one clause, such as `big(N) :- N > 1`."""
    todo, calls = list(literals), 0
    for literal in todo:
        if literal.kind is Kind.BUILTIN:
            yield literal.term
        elif literal.kind is Kind.PREDICATE and calls < _MOST_CALLS:
            numbers = definitions.numbers.get(literal.predicate, ())
            bindings: Bindings = {}
            if len(numbers) == 1:
                calls += 1
                body = definitions.unfold(numbers[0], literal.term, bindings) or ()
                todo += [part.with_term(resolve(part.term, bindings)) for part in body]


def _relations(goal: Term) -> Iterator[tuple[Term, str, Term]]:
    """What a goal says, in terms of `<`, `=<` and `=\\=`."""
    match goal:
        case ("<" | "=<" | "=\\=" as relation, left, right):
            yield left, relation, right
        case (">", left, right):
            yield right, "<", left
        case (">=", left, right):
            yield right, "=<", left
        case ("=:=" | "is", left, right):
            yield from ((left, "=<", right), (right, "=<", left))
        case ("between", low, high, value):
            yield from ((low, "=<", value), (value, "=<", high))
