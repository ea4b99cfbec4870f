"""Places inside a predicate's arguments, such as the `S` of `vp(X^S)`."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.terms import Term, Var

MAX_DEPTH = 24
"""Flow is followed this far into a term. Deeper meaning is still generated, at reduce time."""

Step: TypeAlias = tuple[Any, int, int]
"""A functor's name (None if it is open), its arity, and an argument number (0 for the name)."""
Steps: TypeAlias = tuple[Step, ...]


class Position(NamedTuple):
    predicate: Predicate
    steps: Steps


def core(term: Term) -> Term:
    """What remains under the `X^` prefixes."""
    while type(term) is tuple and len(term) == 3 and term[0] == "^":
        term = term[2]
    return term


def sites(term: Term) -> Iterator[tuple[Steps, Term]]:
    """The subterms strictly inside a term, and its open functor names, left to right."""
    stack: list[tuple[Steps, Term]] = [((), term)]
    while stack:
        steps, term = stack.pop()
        if steps:
            yield steps, term
        if type(term) is tuple and len(steps) < MAX_DEPTH:
            name, arity = term[0], len(term) - 1
            is_open = type(name) is Var
            for index in range(arity, -1 if is_open else 0, -1):
                stack.append(((*steps, (None if is_open else name, arity, index)), term[index]))


def descend(term: Term, steps: Steps) -> tuple[Term, Steps] | None:
    """The subterm at `steps`, or the variable met on the way with the steps that are left."""
    for taken, (name, arity, index) in enumerate(steps):
        if type(term) is Var:
            return term, steps[taken:]
        if type(term) is not tuple or len(term) != arity + 1:
            return None
        if name is not None and type(term[0]) is not Var and term[0] != name:
            return None
        term = term[index]
    return term, ()


def most_general_call(position: Position) -> tuple[Literal, Var]:
    """A call with just the structure that leads to a position, and the variable there."""
    focus = Var("LF")
    term: Term = focus
    for name, arity, index in reversed(position.steps):
        parts: list[Term] = [Var("F") if name is None else name]
        parts += [Var(chr(ord("A") + number % 26)) for number in range(arity)]
        parts[index] = term
        term = tuple(parts)
    kind = Kind.NONTERMINAL if position.predicate.is_nonterminal else Kind.PREDICATE
    return Literal(kind, term), focus
