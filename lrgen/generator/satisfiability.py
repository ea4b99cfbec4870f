"""Runs residual literals at compile time, to rule out those that cannot hold."""

from collections.abc import Sequence

from lrgen.engine.rules import Literal
from lrgen.generator.probes import Trace
from lrgen.generator.runtime import ResidualProgram
from lrgen.generator.solver import Effort, Solver
from lrgen.generator.tasks import Agenda, Stuck, tasks_for
from lrgen.support.errors import GoalError, LimitError


def may_hold(program: ResidualProgram, literals: Sequence[Literal], steps: int) -> bool:
    """False only if there is no solution, whatever their variables come to be."""
    finite = program.definitions.finite
    literals = [each for each in literals if not each.has_words or each.predicate in finite]
    open_terms = tuple(each.term for each in literals)
    solver = Solver(Effort(program, Trace(), limit=steps), {}, open_terms, may_defer=True)
    try:
        return solver.has_solution(Agenda(tuple(tasks_for(tuple(literals))[0])))
    except (Stuck, GoalError, LimitError):
        return True
