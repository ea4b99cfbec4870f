"""The comparisons of `library(clpfd)`, as arithmetic, which also waits for its inputs."""

from lrgen.terms import Term, Var, arguments, functor

_COMPARISONS = {"#\\=": "=\\=", "#<": "<", "#>": ">", "#=<": "=<", "#>=": ">="}


def as_arithmetic(goal: Term) -> list[Term] | None:
    """The goals that stand for a constraint, or None if it is no such constraint."""
    name, arity = functor(goal)
    if arity != 2:
        return None
    left, right = arguments(goal)
    if name in _COMPARISONS:
        return [(_COMPARISONS[name], left, right)]
    if name == "in" and functor(right) == ("..", 2):
        low, high = arguments(right)
        return None if low == "inf" else [("between", low, "inf" if high == "sup" else high, left)]
    if name != "#=":
        return None
    if type(left) is Var or type(right) is Var:
        return [("is", left, right) if type(left) is Var else ("is", right, left)]
    return [("=:=", left, right)]
