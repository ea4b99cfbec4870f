"""Runs goals in braces when the logical form is not yet known."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Literal
from lrgen.engine.solver import Deferred, Solution, Solver
from lrgen.support.cancellation import Budget
from lrgen.terms import NUMBERED_VARIABLE, Compound, Term, Var, substitute, subterms, variables
from lrgen.terms.writing import ANONYMOUS_PREFIX

Goals = tuple[Literal, ...]


def terms_of(literals: Sequence[Literal]) -> Compound:
    return tuple([literal.term for literal in literals])


def with_terms(literals: Sequence[Literal], terms: Compound) -> Goals:
    return tuple([literal.with_term(term) for literal, term in zip(literals, terms, strict=True)])


class GoalRunner:
    """`exports` are terms that may be bound further, so a goal may wait for their variables."""

    def __init__(self, program: LinkedProgram, budget: Budget) -> None:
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
            if any(type(part) is tuple and type(part[0]) is Var for part in subterms(values[0])):
                continue
            values, terms = substitute((values, terms_of(waiting)), _frozen_variables(values[0]))
            yield from (last.values for last in self._solve(with_terms(waiting, terms), values, ()))

    def _solve(
        self, goals: Goals, wanted: Compound, exports: Compound, may_defer: bool = False
    ) -> list[Solution]:
        if not goals:
            return [Solution(wanted, ())]
        solver = Solver(self._program, exports, may_defer, within=self._budget)
        return list(solver.solutions(goals, wanted))


def _frozen_variables(lf: Term) -> dict[Var, Term]:
    """As reading would freeze them, had they been written `A`, `B`, or `_` if they occur once."""
    uses = Counter(part for part in subterms(lf) if type(part) is Var)
    shared = [variable for variable in variables(lf) if uses[variable] > 1]
    lone = [variable for variable in variables(lf) if uses[variable] == 1]
    names = {
        variable: f"{chr(ord('A') + at % 26)}{at // 26 or ''}" for at, variable in enumerate(shared)
    }
    names |= {variable: f"{ANONYMOUS_PREFIX}{at}" for at, variable in enumerate(lone, 1)}
    return {variable: (NUMBERED_VARIABLE, name) for variable, name in names.items()}
