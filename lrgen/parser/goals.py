"""Runs goals in braces when the logical form is not yet known."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Literal
from lrgen.engine.solver import Deferred, Solution, Solver
from lrgen.support.cancellation import Budget
from lrgen.terms import NUMBERED_VARIABLE, Compound, Term, Var, resolve
from lrgen.terms.writing import ANONYMOUS_PREFIX

Goals = tuple[Literal, ...]


def terms_of(literals: Sequence[Literal]) -> Compound:
    return tuple([literal.term for literal in literals])


def with_terms(literals: Sequence[Literal], terms: Compound) -> Goals:
    return tuple([literal.with_term(term) for literal, term in zip(literals, terms, strict=True)])


class GoalRunner:
    """`exports` are terms that may be bound further, so a goal may wait for their variables."""

    def __init__(
        self,
        program: LinkedProgram,
        budget: Budget,
        reduced: Callable[[Term], Term] = lambda meaning: meaning,
    ) -> None:
        """`reduced` makes the logical form that users see of a finished meaning."""
        self._reduced = reduced
        self._program = program
        self._budget = budget

    def run(self, goals: Goals, exports: Compound) -> list[Solution]:
        """Runs what can run. A goal that might have endlessly many solutions waits too."""
        try:
            return self._solve(goals, exports, exports, may_defer=True)
        except Deferred:
            finite = self._program.definitions.finite
            endless = tuple(goal for goal in goals if goal.is_call and goal.predicate not in finite)
        if 0 < len(endless) < len(goals):
            others = tuple(goal for goal in goals if not goal.is_call or goal.predicate in finite)
            return [
                Solution(values[0], (*waiting, *with_terms(endless, values[1])))
                for values, waiting in self.run(others, (exports, terms_of(endless)))
            ]
        return [Solution(exports, goals)]

    def conclude(self, goals: Goals, lf: Term, exports: Compound = ()) -> Iterator[Compound]:
        """The logical form, frozen, and the exports, for each way that the goals then hold."""
        wanted = lf, *exports
        for values, waiting in self._solve(goals, wanted, wanted):
            values = self._reduced(values[0]), *values[1:]
            if (frozen := _frozen_variables(values[0])) is None:
                continue
            if frozen:
                values, terms = resolve((values, terms_of(waiting)), frozen)
                waiting = with_terms(waiting, terms)
            yield from (last.values for last in self._solve(waiting, values, ()))

    def _solve(
        self, goals: Goals, wanted: Compound, exports: Compound, may_defer: bool = False
    ) -> list[Solution]:
        if not goals:
            return [Solution(wanted, ())]
        solver = Solver(self._program, exports, may_defer, within=self._budget)
        return list(solver.solutions(goals, wanted))


def _frozen_variables(lf: Term) -> dict[Var, Term] | None:
    """As reading would freeze them, had they been written `A`, `B`, or `_` if they occur once.

    None if a functor's name is still a variable.
    """
    is_shared: dict[Var, bool] = {}
    stack = [lf]
    while stack:
        part = stack.pop()
        if type(part) is tuple:
            if type(part[0]) is Var:
                return None
            stack += part[:0:-1]
        elif type(part) is Var:
            is_shared[part] = part in is_shared
    shared = (f"{chr(ord('A') + at % 26)}{at // 26 or ''}" for at in count())
    lone = (f"{ANONYMOUS_PREFIX}{at}" for at in count(1))
    return {
        variable: (NUMBERED_VARIABLE, next(shared if is_shared[variable] else lone))
        for variable in is_shared
    }
