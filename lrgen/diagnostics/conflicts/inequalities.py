"""Sees that numeric tests, such as `N > 1` and `N < 0`, cannot hold together.

Expressions are compared as they are written, and never solved.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Kind, Literal
from lrgen.terms import Term, Var, arguments, identical, rename

_MAX_CALLS = 20


def are_contradictory(literals: Sequence[Literal], definitions: Definitions) -> bool:
    """Whether two expressions must differ, though each must be at most the other."""
    expressions: list[Term] = []

    def number_of(term: Term) -> int:
        for number, each in enumerate(expressions):
            if identical(each, term):
                return number
        expressions.append(term)
        return len(expressions) - 1

    relations = [
        (number_of(left), relation, number_of(right))
        for goal in _builtin_goals(literals, definitions)
        for left, relation, right in _relations(goal)
    ]
    constants = [(at, each) for at, each in enumerate(expressions) if isinstance(each, int | float)]
    for (one, low), (other, high) in permutations(constants, 2):
        if low <= high:
            relations.append((one, "<" if low < high else "=<", other))
    at_most = [{each} for each in range(len(expressions))]
    for one, relation, other in relations:
        if relation != "=\\=":
            for bounds in at_most:
                if one in bounds:
                    bounds |= at_most[other]
    return any(
        relation != "=<" and one in at_most[other] and other in at_most[one]
        for one, relation, other in relations
    )


def _builtin_goals(literals: Sequence[Literal], definitions: Definitions) -> Iterator[Term]:
    """With those behind a predicate of one clause, such as `big(N) :- N > 1`."""
    todo, calls = list(literals), 0
    for literal in todo:
        if literal.kind is Kind.BUILTIN:
            yield literal.term
        elif literal.kind is Kind.PREDICATE and calls < _MAX_CALLS:
            rules = definitions.of(literal.predicate)
            if len(rules) == 1:
                calls += 1
                pairs = zip(arguments(rules[0].head.term), arguments(literal.term), strict=True)
                given: dict[Var, Term] = {own: value for own, value in pairs if type(own) is Var}
                todo += [each.with_term(rename(each.term, given)) for each in rules[0].body]


def _relations(goal: Term) -> Iterator[tuple[Term, str, Term]]:
    """What a goal says, in terms of `<`, `=<` and `=\\=`."""
    match goal:
        case ("<" | "=<" | "=\\=" as relation, left, right):
            yield left, relation, right
        case (">", left, right):
            yield right, "<", left
        case (">=", left, right):
            yield right, "=<", left
        case ("=:=" | "is", left, right):
            yield from ((left, "=<", right), (right, "=<", left))
        case ("between", low, high, value):
            yield from ((low, "=<", value), (value, "=<", high))
