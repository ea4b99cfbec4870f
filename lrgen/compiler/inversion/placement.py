"""Hands a chain's pending constituents to the arguments of its functor.

Placement affects speed alone: what is not placed is solved when the rule is reduced.
"""

from collections.abc import Iterator, Mapping, Sequence

from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.engine.goals import few_solutions
from lrgen.engine.rules import Kind, Literal
from lrgen.terms import Term, Var, arguments, identical, is_ground, subterms, variables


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


_MAX_PENDING = 8
"""For one argument. It keeps goals finite where followers pile up."""


def place(focus: Term, literals: Mapping[int, Literal], flow: Flow) -> list[list[int]]:
    """For each argument of the focus, the numbers of the literals that go to it, in word order."""
    parts = arguments(focus)
    placed: list[list[int]] = [[] for _ in parts]
    followers: dict[int, list[Var]] = {}
    for index, literal in literals.items() if parts else ():
        argument, meanings = _destination(literal, parts, flow)
        if argument is not None:
            placed[argument].append(index)
        elif meanings:
            followers[index] = meanings

    # A constituent follows the one that its meaning is linked to, not one that it agrees with.
    leaders = [(index, group) for group in placed for index in group]
    for leader, group in leaders:
        if not followers:
            break
        linked = set(variables(literals[leader].term))
        for index in [each for each in followers if not linked.isdisjoint(followers[each])]:
            del followers[index]
            group.append(index)
            leaders.append((index, group))

    # What takes any term goes with the constituent that will hand it that term, as in
    # `term(T), rest(T, E)`. Left behind, it would be tried on every term that might be handed on.
    taken = {index for group in placed for index in group}
    for leader, group in leaders:
        for variable in _handed_on(literals[leader], parts, flow):
            takers = (index for index, each in literals.items() if _takes(each, variable))
            group += [index for index in takers if index not in taken]
            taken.update(group)

    # Tests on one argument go to it too, where lookahead can see them.
    for part, group in zip(parts, placed, strict=True):
        if type(part) is Var:
            tests = (index for index, each in literals.items() if _only_tests(each, part))
            group += [index for index in tests if index not in taken]
            taken.update(group)
    return [sorted(group[:_MAX_PENDING]) for group in placed]


def _handed_on(literal: Literal, parts: Sequence[Term], flow: Flow) -> list[Var]:
    return [
        term
        for term, strength, is_meaning in carried_terms(literal, flow)
        if is_meaning and strength is Carries.HANDS_ON and type(term) is Var
        if _argument_holding(term, parts) is None
    ]


def _takes(literal: Literal, variable: Var) -> bool:
    is_phrase = literal.is_call and literal.has_words and variable in variables(literal.term)
    return is_phrase or _only_tests(literal, variable)


def _only_tests(literal: Literal, variable: Var) -> bool:
    return not literal.has_words and variables(literal.term) == [variable]


def _destination(
    literal: Literal, parts: Sequence[Term], flow: Flow
) -> tuple[int | None, list[Var]]:
    """The argument that holds the literal's main meaning, or else that meaning's variables."""
    best: tuple[tuple[Carries, bool], int] | None = None
    elsewhere: list[tuple[Carries, Var]] = []
    for term, strength, is_meaning in carried_terms(literal, flow):
        argument = _argument_holding(term, parts)
        if argument is not None:
            rank = strength, identical(term, parts[argument])
            if best is None or rank > best[0]:
                best = rank, argument
        elif is_meaning and type(term) is Var:
            elsewhere.append((strength, term))
    strongest = max((strength for strength, _ in elsewhere), default=Carries.NOTHING)
    if best is not None and best[0][0] >= strongest:
        return best[1], []
    return None, [variable for strength, variable in elsewhere if strength == strongest]


def _argument_holding(term: Term, parts: Sequence[Term]) -> int | None:
    for number, part in enumerate(parts):
        if identical(part, term):
            return number
    for number, part in enumerate(parts):
        if type(part) is tuple and (
            term in variables(part)
            if type(term) is Var
            else any(identical(each, term) for each in subterms(part))
        ):
            return number
    return None
