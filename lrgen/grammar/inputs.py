"""Tells the inputs of a procedural goal from its outputs, by what stands around it in its rule."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from lrgen.engine.procedural import PROCEDURAL, procedural_goal
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate, Rule
from lrgen.grammar.calls import IN_PROLOGS_ORDER
from lrgen.grammar.modes import needs_argument
from lrgen.terms import Term, TermPath, Var, arguments, functor, variables

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar


def is_procedural(literal: Literal) -> bool:
    return literal.kind is Kind.BUILTIN and functor(literal.term) == PROCEDURAL


def with_inputs(
    rules: Sequence[Rule], grammar: "Grammar", known: Collection[Var]
) -> tuple[Rule, ...]:
    """Finishes the literals that the translation left as `'$prolog'(Goal, [], [], Proposer)`.

    `known` are the variables that stand for a lexical entry's constants. A condition is in two
    rules, and has the inputs that it has in the first.
    """
    finished: dict[TermPath, Term] = {}

    def finish(rule: Rule, place: int) -> Literal:
        literal = rule.body[place]
        if not is_procedural(literal):
            return literal
        goal, _, _, proposer = arguments(literal.term)
        others = (rule.head, *rule.body[:place], *rule.body[place + 1 :])
        shared = [variable for variable in variables(goal) if variable in _variables_of(others)]
        inputs = _inputs(goal, rule, place, grammar) | set(known)
        inputs.intersection_update(variables(goal))
        outputs = [variable for variable in shared if variable not in inputs]
        ordered = [variable for variable in variables(goal) if variable in inputs]
        term = procedural_goal(goal, ordered, outputs, proposer)
        return literal.with_term(finished.setdefault(literal.path, term))

    return tuple(
        replace(rule, body=tuple(finish(rule, place) for place in range(len(rule.body))))
        for rule in rules
    )


def _inputs(goal: Term, rule: Rule, place: int, grammar: "Grammar") -> set[Var]:
    """What stands to its left is an input, as in Prolog. The head's variables may be either."""
    earlier, parts = rule.body[:place], [set(variables(part)) for part in arguments(goal)]
    own, predicate = set(variables(goal)), Predicate(*functor(goal), False)
    inputs = own & _variables_of([literal for literal in earlier if literal.kind not in TERMINALS])
    read = own & _variables_of(earlier) - inputs
    in_head = own & _variables_of([rule.head]) - inputs
    words = own & _variables_of([said for said in rule.body if said.kind in TERMINALS]) - inputs

    def place_of(some: set[Var]) -> list[int]:
        return [number for number, part in enumerate(parts) if part & some]

    if predicate in grammar.definitions:
        for number, part in enumerate(parts, 1):
            if part & (read | in_head) and needs_argument(grammar, predicate, number):
                inputs |= part & (read | in_head)
    elif (meta := IN_PROLOGS_ORDER.get(predicate)) and "-" in meta.arguments:
        marked = (part for part, mark in zip(parts, meta.arguments, strict=True) if mark != "-")
        return set().union(*marked) & (inputs | read | in_head)
    only_in_head = in_head - read - inputs
    # `[W], { lookup(W, M) }` reads a word, and `[W], { plural(M, W) }` makes one.
    reads_first = read and min(place_of(read)) <= min(place_of(only_in_head), default=len(parts))
    if reads_first or grammar.reading.direction is Direction.PARSE:
        inputs |= read
    if inputs and (parsing := grammar.procedures.dry_run):
        # `[W], { insert(W, Tree0, Tree) }` is handed one state, and makes the next.
        handed = in_head & parsing.bound_in(rule.head.predicate, rule.head.term)
        later = _variables_of(rule.body[place + 1 :])
        inputs |= handed if (own & (in_head | later)) - inputs - handed else set()
    given = place_of(inputs)
    later_goals = [literal for literal in rule.body[place + 1 :] if not literal.has_words]
    if in_head <= _variables_of(later_goals):
        # `{ slots(2, L), fill(L) }` computes from a constant.
        given += [number for number, part in enumerate(parts) if not part]
    if words - inputs - in_head or not given:
        return inputs | in_head
    return inputs | (in_head & set().union(*parts[: max(given)]))


def _variables_of(literals: Sequence[Literal]) -> set[Var]:
    return set(variables(tuple(literal.term for literal in literals)))
