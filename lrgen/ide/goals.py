"""Turns a goal such as `np(sg, q(the, cat))` into a start goal and a logical form."""

from typing import Any

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Predicate
from lrgen.terms import Term, Var, functor, variables
from lrgen.terms.writing import write_term


def split_goal(normal: NormalForm, goal: Term) -> tuple[str | None, Term]:
    """The goal's text with `LF` in the place of its meaning, and that meaning.

    Where the start goal never calls the nonterminal, its meaning is taken to come last.
    There is no text for a nonterminal without arguments.
    """
    name, arity = functor(goal)
    if arity == 0:
        return None, goal
    position = normal.flow.core_position(Predicate(name, arity, True))
    above: list[tuple[tuple[Any, ...], int]] = []
    meaning = goal
    for expected, count, place in position.steps if position else [(name, arity, arity)]:
        if type(meaning) is not tuple or len(meaning) != count + 1 or not place:
            break
        if expected not in (None, meaning[0]):
            break
        above.append((meaning, place))
        meaning = meaning[place]
    start: Term = (lf := Var())
    for parts, place in reversed(above):
        start = (*parts[:place], start, *parts[place + 1 :])
    names = {each: f"V{number}" for number, each in enumerate(variables(start))} | {lf: "LF"}
    return write_term(start, normal.grammar.program.operators, names=names), meaning
