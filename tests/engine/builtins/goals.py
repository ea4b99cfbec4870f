"""Runs one built-in goal that is written as Prolog text."""

from lrgen.engine.builtins import BUILTINS
from lrgen.syntax import read_term
from lrgen.terms import arguments, functor, resolve, unify, variables, variant_key

WAITS = None
HOLDS = [""]
FAILS = []


def solve(goal):
    return BUILTINS[functor(goal)].solve(*arguments(goal))


def check(text, expected):
    """`expected` gives, for each solution, the values of the goal's variables in order."""
    goal = read_term(text)
    solutions = solve(goal)
    if expected is WAITS:
        assert solutions is None
        return
    assert solutions is not None
    assert not isinstance(solutions, list | tuple) or len(solutions) <= 1
    found = []
    for solution in solutions:
        bindings = {}
        if unify(arguments(goal), solution, bindings):
            found.append(variant_key(resolve(("v", "v", *variables(goal)), bindings)))
    assert found == [
        variant_key(read_term(f"v(v, {values})" if values else "v(v)")) for values in expected
    ]
