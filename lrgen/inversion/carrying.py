"""What a pending constituent can do for a part of the logical form."""

from collections.abc import Iterator

from lrgen.grammar.goals import few_solutions
from lrgen.grammar.rules import Kind, Literal
from lrgen.normal_form.flow import Carries, Flow
from lrgen.normal_form.positions import Position, sites
from lrgen.terms import Term, Var, is_ground, variables


def carried_terms(literal: Literal, flow: Flow) -> Iterator[tuple[Term, Carries, bool]]:
    """The subterms that unfolding the literal could supply, and whether each is meaning."""
    if literal.kind is Kind.ENTRY:
        assert type(literal.term) is tuple
        yield literal.term[1], Carries.CONSTANT, True
    elif literal.kind is Kind.BUILTIN:
        if few_solutions(literal.term):
            yield from ((each, Carries.CONSTANT, False) for each in variables(literal.term))
    elif is_unfoldable(literal, flow):
        predicate = literal.predicate
        for steps, part in sites(literal.term):
            position = Position(predicate, steps)
            is_meaning = flow.is_meaningful(position)
            if is_meaning or type(part) is Var or not is_ground(part):
                strength = flow.carries(position)
                if strength > Carries.NOTHING:
                    yield part, strength, is_meaning


def is_unfoldable(literal: Literal, flow: Flow) -> bool:
    """Recursive predicates compute; they are run once their inputs are known."""
    if literal.kind is Kind.PREDICATE:
        return literal.predicate not in flow.definitions.recursive
    return literal.kind is Kind.NONTERMINAL
