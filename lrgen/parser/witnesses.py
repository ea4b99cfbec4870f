"""Finds values for a meaning that the words only constrain, as `likely` does in `P >= 70`."""

from collections.abc import Iterator
from contextlib import suppress

from lrgen.parser.goals import GoalRunner, Goals, Solution, terms_of, with_terms
from lrgen.parser.inventions import open_variable, values_for
from lrgen.support.errors import GoalError
from lrgen.terms import Term, Var, substitute

_TRIES = 2000


def witness(runner: GoalRunner, goals: Goals, lf: Term) -> Term | None:
    """An instance of the logical form for which the goals hold, if a short search finds one."""
    stack = [iter([Solution((lf,), goals)])]
    for _ in range(_TRIES):
        while stack and (partial := next(stack[-1], None)) is None:
            stack.pop()
        if not stack or partial is None:
            break
        with suppress(GoalError):
            if variable := open_variable(partial.exports[0], partial.waiting, ()):
                stack.append(_with_values(runner, partial, variable))
            else:
                for values in runner.conclude(partial.waiting, partial.exports[0]):
                    found: Term = values[0]
                    return found
    return None


def _with_values(runner: GoalRunner, partial: Solution, variable: Var) -> Iterator[Solution]:
    exports, goals = partial
    likely, others = values_for(variable, goals, ())
    for value in (*likely, *others):
        given, terms = substitute((exports, terms_of(goals)), {variable: value})
        with suppress(GoalError):
            yield from runner.run(with_terms(goals, terms), given)
