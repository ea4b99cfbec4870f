"""A goal in a pure rule that is run as Prolog would run it, once its inputs are known.

Its literal is `'$prolog'(Template, Inputs, Outputs, Proposer)`. The template is the goal with
placeholders for its variables, so that it can be run with its outputs unbound whatever they hold.
The proposer is a call with the goal's pure reading, which may find inputs for known outputs.
"""

from collections.abc import Sequence

from lrgen.terms import (
    Compound,
    Term,
    Var,
    arguments,
    functor,
    replace_leaves,
    substitute,
    variables,
)

PROCEDURAL = ("$prolog", 4)
NO_PROPOSER = "none"
LEFT_TO_THE_JUDGE = "judged"
"""In place of a proposer: the goal is not run at all, and its outputs may be anything."""

_INPUT, _OUTPUT, _LOCAL = "\0input ", "\0output ", "\0local "


def procedural_goal(
    goal: Term, inputs: Sequence[Var], outputs: Sequence[Var], proposer: Term
) -> Compound:
    placeholders: dict[Var, Term] = {
        variable: f"{_LOCAL}{number} {variable.name}"
        for number, variable in enumerate(variables(goal))
    }
    placeholders |= {variable: f"{_OUTPUT}{place}" for place, variable in enumerate(outputs)}
    placeholders |= {variable: f"{_INPUT}{place}" for place, variable in enumerate(inputs)}
    template = substitute(goal, placeholders)
    return PROCEDURAL[0], template, ("t", *inputs), ("t", *outputs), proposer


def goal_of(literal: Term) -> Term:
    """The goal as it was written. Any other term is given back as it is."""
    if functor(literal) != PROCEDURAL:
        return literal
    template, inputs, outputs, _ = arguments(literal)
    values: dict[Term, Term] = {f"{_INPUT}{at}": term for at, term in enumerate(inputs[1:])}
    values |= {f"{_OUTPUT}{at}": term for at, term in enumerate(outputs[1:])}

    def filled(leaf: Term) -> Term:
        if type(leaf) is str and leaf.startswith(_LOCAL) and leaf not in values:
            values[leaf] = Var(leaf.rpartition(" ")[2])
        return values.get(leaf, leaf)

    goal: Term = replace_leaves(template, filled)
    return goal


def proposer_of(literal: Term) -> Term | None:
    proposer: Term = arguments(literal)[3] if functor(literal) == PROCEDURAL else NO_PROPOSER
    return None if proposer in (NO_PROPOSER, LEFT_TO_THE_JUDGE) else proposer
