"""The pure strategy: goal order is immaterial, and each goal runs once it can.

Goals with at most one solution go first, then the best informed of the others, and guesses last.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from lrgen.engine.builtins import BUILTINS, Guess, Trait, builtin_of, is_determinate, solutions
from lrgen.engine.procedural import LEFT_TO_THE_JUDGE, NO_PROPOSER, PROCEDURAL, goal_of, proposer_of
from lrgen.engine.program import Body, CallSite, LinkedProgram
from lrgen.engine.ranges import narrowed
from lrgen.engine.recursion import Recursion
from lrgen.engine.resolution import Event, Outcome
from lrgen.engine.resolvent import Goal, Resolvent, Suspension, Urgency, priority
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate, linked_to
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError
from lrgen.support.weak import weakly
from lrgen.terms import (
    Compound,
    Opaque,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    is_ground,
    rename,
    unbound,
    variables,
    variant_key,
)
from lrgen.terms.writing import write_term

_STEPS_BEFORE_DEFERRING = 5000
_STEPS_A_SOLUTION = 10
_SHALLOW_RECURSION = 8
_FINGERPRINT_SYMBOLS = 24
_CHARACTERS_SHOWN = 120
_PROCEDURAL = BUILTINS[PROCEDURAL]
_NARROWED = priority(Urgency.NARROWED, 0)


goal_steps: ContextVar[int] = ContextVar("goal_steps", default=limits.GOAL_STEPS)
"""The limit for a rule's goals when generating."""


@contextmanager
def lowered_goal_steps(steps: int) -> Iterator[None]:
    """For where some rule is likely to run away. Nothing that meets a lower limit is cached."""
    token = goal_steps.set(min(steps, goal_steps.get()))
    try:
        yield
    finally:
        goal_steps.reset(token)


class Deferred(Exception):
    """The solver would have to guess, though its caller may yet bind one of the exports."""


class StepLimitError(LimitError):
    """The solver's own budget is spent."""


class Solution(NamedTuple):
    values: Any
    waiting: tuple[Literal, ...]
    """The tests that an export may yet wake."""


class Unfolding(NamedTuple):
    """One use of a rule in a derivation."""

    goal: int
    rule: int
    first: int
    """The number of the body's first literal. Those of the others count down from it."""
    terms: Compound


class _Ancestor(NamedTuple):
    """A recursive call that has been unfolded."""

    predicate: Predicate
    term: Term
    above: "_Ancestor | None"
    depth: int
    unmarked: "_Ancestor | None"
    """The nearest one above it that left no fingerprint."""
    is_marked: bool
    fingerprints: dict[Hashable, Any]
    """Shared by the whole recursion. A call with a new one differs from all that left theirs."""


class Solver(Resolvent):
    """Solves one conjunction.

    `exports` are terms that the caller may bind further, so a test may go on waiting for their
    variables. With `may_defer`, the solver raises `Deferred` rather than guess at those.
    """

    def __init__(
        self,
        program: LinkedProgram,
        exports: Compound = (),
        may_defer: bool = False,
        steps: float | None = None,
        within: Budget | None = None,
        outer: "Solver | None" = None,
    ) -> None:
        steps = limits.GOAL_STEPS if steps is None else steps
        budget = outer.budget if outer else Budget(steps, weakly(self._refusal), within)
        super().__init__(budget, outer)
        self.program = program
        self.exports = exports
        self.waiting: Sequence[Literal] = ()
        """At a solution, the tests that an export may yet wake."""
        self.first_number = 0
        """That of the first literal asked for. Those of the others count down from it."""
        self._defers_below = steps - _STEPS_BEFORE_DEFERRING
        self.may_defer = may_defer
        self._nesting: int = outer._nesting + 1 if outer else 0
        self.asked: Sequence[Literal] = ()
        self._last_number = 0
        self._log: Any = None
        self._sums: Any = None

    def solve(self, literals: Sequence[Literal]) -> Iterator[Event]:
        """Pauses at each solution. Raises GoalError or LimitError if the answer is unknown."""
        self.asked, self.first_number = literals, self._last_number + len(literals)
        return self.run(self.add(literals))

    def solutions(self, literals: Sequence[Literal], wanted: Term) -> Iterator[Solution]:
        for _ in self.solve(literals):
            yield Solution(self.resolved(wanted), tuple(self.waiting))

    def add(self, literals: Sequence[Literal]) -> bool:
        """Puts literals at the front of the resolvent. False if one fails at once."""
        terms = tuple([literal.term for literal in literals])
        return self._enter(self.program.body(literals), terms, None)

    def derivation(self) -> list[Unfolding]:
        """At a solution, the rules that it used, in order."""
        found = []
        link = self._log
        while link:
            found.append(Unfolding(*link[:4]))
            link = link[4]
        self.spend(_STEPS_A_SOLUTION + len(found))
        return found[::-1]

    def open_words(self) -> list[Var]:
        """The variables in the terminals of the derivation so far."""
        rules = self.program.definitions.rules
        said = [(literal, literal.term) for literal in self.asked]
        for unfolding in self.derivation():
            said += zip(rules[unfolding.rule].body, unfolding.terms, strict=True)
        words = [term for literal, term in said if literal.kind in TERMINALS]
        return unbound(tuple(words), self.bindings)

    def save(self) -> Any:
        return super().save(), self._log, self._sums

    def restore(self, state: Any) -> None:
        inner, self._log, self._sums = state
        super().restore(inner)

    def spend(self, steps: float) -> None:
        super().spend(steps)
        if self.may_defer and self.budget.left < self._defers_below:
            self.defer_if_exported(self.exports)

    def step(self) -> Outcome:
        if self.watchers and not self.wake():
            return False
        suspension = self.most_urgent() if self.runnable else None
        is_urgent = suspension and suspension.urgency is Urgency.MEANING_KNOWN
        if self._sums and not is_urgent and (split := self._split_a_sum()) is not None:
            return split
        if self.queue and not (self.runnable and self.runnable[0] < _NARROWED - self.queue[0][2]):
            goal, self.queue = self.queue
            urgency, awaited = self._readiness(goal)
            if urgency is Urgency.NARROWED:
                return self.unfold(goal)
            return self.suspend(goal, urgency, awaited, type(self).unfold)
        if suspension and suspension.urgency <= Urgency.FINITE:
            return self.resume(suspension)
        return self.guess(suspension)

    def guess(self, suspension: Suspension | None) -> Outcome:
        """What to do when no informed goal is left. The suspension is the best guess, if any."""
        goals = self.goals()
        for site, term, _, _ in goals:
            if site.kind is Kind.UNSUPPORTED:
                raise GoalError(str(term))
        if suspension is None:
            if test := self._identity_of_words(goals):
                return self.unify(*arguments(test))
            has_procedural = any(functor(goal[1]) == PROCEDURAL for goal in goals)
            return (has_procedural and self._force_a_procedural_goal()) or self._settle(goals)
        self.defer_if_exported(self.open_terms(goals))
        return self.resume(suspension)

    def open_terms(self, goals: Sequence[Goal]) -> Compound:
        """The terms of all that is still to be solved."""
        return tuple([goal[1] for goal in goals])

    def defer_if_exported(self, term: Term) -> None:
        """Gives up for now if the caller might still bind a variable of the term."""
        if not self.may_defer or not (exported := unbound(self.exports, self.bindings)):
            return
        if not set(exported).isdisjoint(unbound(term, self.bindings)):
            raise Deferred

    def show(self, term: Term) -> str:
        text = write_term(goal_of(self.resolved(term, reveals=True)), self.program.operators)
        return f"`{text}`" if len(text) <= _CHARACTERS_SHOWN else f"`{text[:_CHARACTERS_SHOWN]}...`"

    def examine(self, goal: Goal) -> bool:
        self._symbols_before = self.meter.symbols
        kind = goal[0].kind
        if kind is Kind.BUILTIN:
            return self._examine_builtin(goal)
        if kind is Kind.NEGATION:
            return self._examine_negation(goal)
        if kind is Kind.ENTRY:
            return self._examine_entry(goal)
        if kind is Kind.UNSUPPORTED:
            return self.suspend(goal, Urgency.WAITING, ())
        return not self._is_below_zero(goal) and self.examine_call(goal)

    def examine_call(self, goal: Goal) -> bool:
        urgency, awaited = self._readiness(goal)
        return self.suspend(
            goal, urgency, (*awaited, *self.open_arguments(goal[1])), type(self).unfold
        )

    def open_arguments(self, term: Term) -> list[Var]:
        values = (dereference(argument, self.bindings) for argument in arguments(term))
        return [value for value in values if type(value) is Var]

    def unfold(self, goal: Goal) -> Outcome:
        """Tries each rule of a call."""
        site, term, _, ancestor = goal
        tests: list[Literal] | None = []
        if site.recursion and not site.recursion.always_shrinks:
            if self._is_below_zero(goal):
                return False
            ancestor, tests = self._compared_with_ancestors(goal, site.recursion)
            if tests is None or not self.add(tests):
                return False
        numbers = site.procedure.candidates(term, self.bindings)
        return self.trying(numbers, self._apply, goal, ancestor)

    def _apply(self, number: int, goal: Goal, ancestor: _Ancestor | None) -> bool:
        unfold, body = self.program.linked.get(number) or self.program.link(number)
        terms = unfold(goal[1], self.bindings, self.meter)
        if terms is None:
            return False
        self._log = goal[2], number, self._last_number + len(terms), terms, self._log
        return self._enter(body, terms, ancestor)

    def _enter(self, body: Body, terms: Compound, ancestor: _Ancestor | None) -> bool:
        first = self._last_number = self._last_number + len(terms)
        for place, site in body.queued:
            self.queue = (site, terms[place], first - place, ancestor), self.queue
        for place, site in body.examined:
            term = terms[place]
            if term is not None and not self.examine((site, term, first - place, ancestor)):
                return False
        return True

    def _readiness(self, goal: Goal) -> tuple[Urgency, Sequence[Var]]:
        """How well informed a call is, and the variables that would improve on that."""
        recursion, term, bindings = goal[0].recursion, goal[1], self.bindings
        awaited: list[Var] = []
        if recursion and recursion.changed and not recursion.taken_apart:
            for place in recursion.changed:
                if not (missing := unbound(term[place], bindings, self.meter)):
                    return Urgency.NARROWED, ()
                awaited.append(missing[0])
            return Urgency.BLIND, awaited
        for places in recursion.taken_apart_by_rule if recursion else ():
            if all(type(dereference(term[place], bindings)) is Var for place in places):
                return Urgency.BLIND, self.open_arguments(term)
        patterns = recursion.taken_apart if recursion else ()
        for place in patterns or range(1, len(term) if type(term) is tuple else 1):
            value = term[place]
            while type(value) is Var and value in bindings:
                value = bindings[value]
            if type(value) is not Var:
                return Urgency.NARROWED, ()
            awaited.append(value)
        return Urgency.BLIND if patterns else Urgency.FINITE, awaited

    def _is_below_zero(self, goal: Goal) -> bool:
        """Taking parts off a sum would otherwise go on for ever."""
        for place, argument in enumerate(arguments(goal[1])):
            value = dereference(argument, self.bindings)
            is_negative = type(value) is int and value < 0
            if is_negative and (goal[0].predicate, place) in self.program.never_negative:
                return True
        return False

    def _examine_builtin(self, goal: Goal) -> bool:
        builtin, term, bindings = goal[0].builtin, goal[1], self.bindings
        if builtin is _PROCEDURAL:
            return self._examine_procedural(goal)
        if builtin.if_identical is not None:
            return self._examine_identity(goal, builtin.if_identical)
        values: list[Any] = []
        hidden = []
        is_flat = True
        for value in term[1:] if type(term) is tuple else ():
            while type(value) is Var and value in bindings:
                value = bindings[value]
            if type(value) is tuple or type(value) is Var:
                is_flat = False
            elif isinstance(value, Opaque):
                hidden.append(len(values))
            values.append(value)
        if is_flat and builtin.check:
            # Asking only for the verdict lets it serve other values that get the same one.
            if len(hidden) == 1:
                verdict: bool | None = values[hidden[0]].passes(builtin.test_on(values, hidden[0]))
                if verdict is not None:
                    return verdict
            for place in hidden:
                values[place] = values[place].revealed()
            return bool(builtin.check(*values))
        if is_flat or Trait.TYPE_TEST in builtin.traits:
            for place in hidden:
                values[place] = values[place].revealed()
            given = tuple(values)
            found = builtin.solve(*given)
        else:
            self.steps += 1
            given = self.resolved(tuple(values), reveals=True)
            found = solutions((term[0], *given))
        if found is not None and is_determinate(found):
            for solution in found:
                return builtin.is_test or self.unify(given, solution)
            return False
        if type(term) is tuple and term[0] == "is" and type(given[0]) is int:
            self._sums = goal, self._sums
        if found is None:
            return self.suspend(goal, Urgency.WAITING, variables(given))
        urgency = Urgency.PROPOSAL if isinstance(found, Guess) else Urgency.NARROWED
        return self.suspend(goal, urgency, variables(given), type(self)._enumerate)

    def _enumerate(self, goal: Goal) -> Outcome:
        term = self.resolved(goal[1], reveals=True)
        return self.unifying(term[1:], solutions(term) or ())

    def _examine_procedural(self, goal: Goal) -> bool:
        _, _, inputs, _, proposer = goal[1]
        missing = unbound(inputs, self.bindings, self.meter)[:1]
        if not missing:
            is_skipped = proposer == LEFT_TO_THE_JUDGE
            return is_skipped or self.suspend(goal, Urgency.NARROWED, (), type(self)._run_in_order)
        if proposer_of(goal[1]) is None:
            return self.suspend(goal, Urgency.WAITING, missing)
        return self.suspend(goal, Urgency.PROPOSAL, missing, type(self)._propose)

    def _propose(self, goal: Goal) -> bool:
        """Looks for inputs by the goal's pure reading. The goal itself must then bear them out."""
        *parts, proposer = goal[1]
        check = goal[0].literal.with_term((*parts, NO_PROPOSER))
        return self.add([Literal(Kind.PREDICATE, proposer), check])

    def _run_in_order(self, goal: Goal) -> Iterator[Outcome]:
        from lrgen.engine.prolog.machine import Prolog

        name, template, inputs, outputs, proposer = goal[1]
        if proposer == LEFT_TO_THE_JUDGE:
            yield True
            return
        given, fresh = self.resolved(inputs, reveals=True), ("t", *[Var() for _ in outputs[1:]])
        prolog = Prolog(self.program.database, self.program.operators, self.budget)
        for _ in prolog.solve(goal_of((name, template, given, fresh, proposer))):
            if not self.unify((given, outputs), prolog.resolved((given, fresh))):
                yield False
            elif is_ground(given) or variant_key(self.resolved(given, True)) == variant_key(given):
                yield True
            else:
                # Prolog might go another way on the inputs as they now are.
                yield self.add([goal[0].literal.with_term((*goal[1][:4], NO_PROPOSER))])

    def _force_a_procedural_goal(self) -> Outcome | None:
        """Runs one whose inputs will keep their variables, as a lambda term does."""
        waiting = self.suspensions()
        procedural = [s for s in waiting if functor(s.goal[1]) == PROCEDURAL]
        for suspension in procedural:
            others = [other.goal[1] for other in waiting if other is not suspension]
            own = set(unbound(suspension.goal[1][2], self.bindings, self.meter))
            awaited = [other.goal[1][3] for other in procedural if other is not suspension]
            literals = [Literal(Kind.BUILTIN, self.resolved(term)) for term in others]
            linked, _ = linked_to(unbound(self.exports, self.bindings), literals)
            bindable = self.exports, tuple(awaited), tuple([literal.term for literal in linked])
            if own.isdisjoint(unbound(bindable, self.bindings, self.meter)):
                self.bindings[suspension] = ()
                return self._run_in_order(suspension.goal)
        return None

    def _examine_identity(self, goal: Goal, if_identical: bool) -> bool:
        """For `==` and `dif`, which need not read all of their arguments."""
        can_be_equal, is_identical = self.would_unify(goal[1][1], goal[1][2])
        if can_be_equal and not is_identical:
            return self.suspend(goal, Urgency.WAITING, unbound(goal[1], self.bindings, self.meter))
        return can_be_equal == if_identical

    def _identity_of_words(self, goals: Sequence[Goal]) -> Term | None:
        """A waiting `==` whose variables are all words. Words end up bound, so it is `=`."""
        tests = [goal[1] for goal in goals if _if_identical(goal)]
        if not tests:
            return None
        words = set(self.open_words())
        return next((t for t in tests if words.issuperset(unbound(t, self.bindings))), None)

    def _examine_negation(self, goal: Goal) -> bool:
        if missing := unbound(goal[1], self.bindings, self.meter):
            return self.suspend(goal, Urgency.WAITING, missing[:1])
        if goal[0].predicate in self.program.definitions.finite:
            return self._is_refuted(goal)
        # This one may take long, so the quick tests get their chance to fail first.
        return self.suspend(goal, Urgency.MEANING_KNOWN, (), type(self)._is_refuted)

    def _is_refuted(self, goal: Goal) -> bool:
        if self._nesting > limits.NESTED_NEGATIONS:
            raise LimitError(f"negations nest past the limit of {limits.NESTED_NEGATIONS}")
        size, inner = len(self.bindings), Solver(self.program, outer=self)
        is_proved = any(inner.run(inner.unfold((goal[0], goal[1], 0, None))))
        self.undo(size)
        return not is_proved

    def _examine_entry(self, goal: Goal) -> bool:
        entry = self.resolved(goal[1], reveals=True)
        if type(entry[1]) is not Var:
            return any(self.unifying(entry, self.program.lexicon.solutions(entry)))
        knows_a_word = any(type(word) is not Var for word in entry[2:])
        urgency = Urgency.NARROWED if knows_a_word else Urgency.BLIND
        return self.suspend(goal, urgency, variables(entry), type(self).look_up)

    def look_up(self, goal: Goal) -> Outcome:
        """Tries each member of a lexical class."""
        entry = self.resolved(goal[1], reveals=True)
        return self.unifying(entry, self.program.lexicon.solutions(entry))

    def _split_a_sum(self) -> Outcome | None:
        """Guesses a part of a known sum, where that beats searching for the parts."""
        sums: list[Goal] = []
        link, self._sums = self._sums, None
        while link:
            goal, link = link
            if goal[2] not in (known[2] for known in sums) and unbound(goal[1], self.bindings):
                sums.append(goal)
                self._sums = goal, self._sums
        if not sums or not (ranges := self.program.ranges):
            return None
        if self.queue:
            goal, self.queue = self.queue
            return self.examine(goal)
        calls = [call for call in self.suspensions() if call.goal[0].literal.is_call]
        ranged = [
            (call, dereference(argument, self.bindings), ranges[call.goal[0].predicate, place])
            for call in calls
            for place, argument in enumerate(arguments(call.goal[1]))
            if (call.goal[0].predicate, place) in ranges
        ]
        given = {value: bounds for _, value, bounds in ranged if type(value) is Var}
        for goal in sorted(sums, key=lambda goal: -goal[2]):
            _, result, expression = self.resolved(goal[1], reveals=True)
            if guess := narrowed(result, expression, given):
                # Most guesses fail in a call whose number is known, before they multiply.
                for call, value, _ in ranged:
                    if type(value) is int:
                        self.bindings[call] = ()
                        return self.unfold(call.goal)
                return self.unifying(*guess)
        return None

    def _compared_with_ancestors(
        self, goal: Goal, recursion: Recursion
    ) -> tuple[_Ancestor, list[Literal] | None]:
        """No constituent recurs inside itself: tests to rule that out, or None if this one does."""
        site, term, _, above = goal
        depth, fingerprints = (above.depth + 1, above.fingerprints) if above else (0, {})
        unmarked = above.unmarked if above and above.is_marked else above
        mark = (
            self._fingerprint(goal, recursion, fingerprints) if depth > _SHALLOW_RECURSION else ()
        )
        own = _Ancestor(site.predicate, term, above, depth, unmarked, bool(mark), fingerprints)
        is_new = bool(mark) and mark not in fingerprints
        fingerprints[mark] = None
        tests = []
        self.steps += 2
        other = unmarked if is_new else above
        while other:
            if other.predicate == site.predicate:
                self.steps += 1
                if self.would_unify(other.term, term)[0]:
                    earlier, later = self.resolved((other.term, term))
                    if self._is_mere_renaming(earlier, later):
                        return own, None
                    tests.append(Literal(Kind.BUILTIN, ("dif", earlier, later)))
            other = other.unmarked if is_new else other.above
        return own, tests

    def _is_mere_renaming(self, earlier: Term, later: Term) -> bool:
        """Whether two calls differ only in variables that nothing else can tell apart."""
        if variant_key(earlier) != variant_key(later):
            return False
        differing = set(variables(earlier)).symmetric_difference(variables(later))
        # An inequality binds nothing, and each lap of a recursion leaves one behind.
        goals = [goal for goal in self.goals() if _if_identical(goal) is not False]
        outside = self.exports, self.open_terms(goals)
        return bool(differing) and differing.isdisjoint(unbound(outside, self.bindings, self.meter))

    def _fingerprint(
        self, goal: Goal, recursion: Recursion, fingerprints: dict[Hashable, Any]
    ) -> tuple[Hashable, ...]:
        """The first symbols of the arguments that were known when the recursion grew deep."""
        predicate, term = goal[0].predicate, goal[1]
        if predicate not in fingerprints:
            known = [place for place in recursion.changed if self._first_symbols(term[place])]
            fingerprints[predicate] = known
        symbols = [self._first_symbols(term[place]) for place in fingerprints[predicate]]
        return (predicate, *symbols) if symbols and all(symbols) else ()

    def _first_symbols(self, term: Term) -> tuple[Hashable, ...]:
        """Empty if a variable is among them."""
        symbols: list[Hashable] = []
        stack = [term]
        while stack and len(symbols) < _FINGERPRINT_SYMBOLS:
            part = dereference(stack.pop(), self.bindings)
            part = part.revealed() if isinstance(part, Opaque) else part
            if type(part) is Var:
                return ()
            symbols.append((len(part),) if type(part) is tuple else part)
            stack += part[::-1] if type(part) is tuple else ()
        return tuple(symbols)

    def _settle(self, goals: Sequence[Goal]) -> Outcome:
        """Decides the tests that still wait, except those that an export may yet wake."""
        self.spend(3 * len(goals))
        waiting = [site.literal.with_term(self.resolved(term)) for site, term, _, _ in goals]
        self.waiting, stranded = linked_to(unbound(self.exports, self.bindings), waiting)
        if stranded and self.program.is_judged and not self._nesting:
            # The others may be about a word that pushback only looks at, which the judge sees.
            stranded = linked_to(self.open_words(), stranded)[0]

        def verdict(literal: Literal) -> bool | None:
            if literal.kind is Kind.NEGATION:
                site = CallSite(literal, self.program)
                return self._is_refuted((site, rename(literal.term), 0, None)) or None
            return builtin_of(literal.term).holds_when_open

        undecided = [literal for literal in stranded if verdict(literal) is None]
        # `number(N)` does not fail for want of a value that an undecided goal could have given.
        givers = tuple(literal.term for literal in undecided if literal.kind is Kind.BUILTIN)
        if any(verdict(literal) is False for literal in linked_to(variables(givers), stranded)[1]):
            return False
        if undecided:
            first = undecided[0]
            goal = "a negation" if first.kind is Kind.NEGATION else self.show(first.term)
            raise GoalError(f"{goal} cannot be decided: nothing gives its variables a value")
        return Event.SOLVED

    def _refusal(self) -> LimitError:
        recent: list[Literal] = []
        link = self._log
        while link and len(recent) < _SHALLOW_RECURSION:
            recent.append(self.program.definitions.rules[link[1]].head)
            link = link[4]
        calls = [literal for literal in (*self.asked, *recent) if literal.is_call]
        names = dict.fromkeys(str(call.predicate) for call in calls)
        culprit = " and ".join([name for name in names if "$" not in name][:3])
        return StepLimitError(
            f"solving {culprit or 'a goal in braces'} passes the limit of "
            f"{goal_steps.get():,} steps"
        )


def _if_identical(goal: Goal) -> bool | None:
    """True for `==`, False for an inequality, and None for any other goal."""
    return goal[0].builtin.if_identical if goal[0].kind is Kind.BUILTIN else None


def may_hold(program: LinkedProgram, literals: Sequence[Literal], steps: int) -> bool:
    """False only if there is no solution, whatever the literals' variables come to be."""
    finite = program.definitions.finite
    tests = [
        literal for literal in literals if not literal.has_words or literal.predicate in finite
    ]
    solver = Solver(program, tuple([test.term for test in tests]), may_defer=True, steps=steps)
    try:
        return any(solver.solve(tests))
    except (Deferred, GoalError, LimitError):
        return True
