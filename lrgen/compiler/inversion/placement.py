"""Hands a chain's pending constituents to the arguments of its functor.

Placement affects speed alone: what is not placed is solved when the rule is reduced.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from lrgen.compiler.inversion.constituents import Constituent
from lrgen.compiler.normal_form.flow import Carries
from lrgen.engine.rules import Predicate
from lrgen.terms import Term, Var, arguments, functor, identical, subterms, variables

# For one argument. They keep goals few where followers pile up.
_MAX_PENDING = 8
_MAX_OF_A_PREDICATE = 4


def place(focus: Term, constituents: Mapping[int, Constituent]) -> list[list[int]]:
    """For each argument of the focus, the numbers of the constituents that go to it, in order."""
    parts = arguments(focus)
    placed: list[list[int]] = [[] for _ in parts]
    if not parts:
        return placed
    followers: dict[int, list[Var]] = {}
    leaders: list[tuple[int, list[int]]] = []
    left: dict[int, Constituent] = {}
    for index, constituent in constituents.items():
        argument, meanings = None, None
        if constituent.pattern.carried:
            argument, meanings = destination(constituent, parts)
        if argument is not None:
            placed[argument].append(index)
        elif constituent.pattern.variable_parts:
            left[index] = constituent
            if meanings:
                followers[index] = meanings

    if left:
        # A constituent follows the one that its meaning is linked to, not one that it agrees with.
        leaders = [(index, group) for group in placed for index in group]
        for leader, group in leaders if followers else ():
            ahead = constituents[leader]
            for index in [n for n in followers if _follows(left[n], followers[n], ahead)]:
                del followers[index], left[index]
                group.append(index)
                leaders.append((index, group))

        # What takes any term goes with the constituent that will hand it that term, as in
        # `term(T), rest(T, E)`. Left behind, it would be tried on every term that might come.
        for leader, group in leaders:
            for variable in _handed_on(constituents[leader], parts):
                for index in [n for n, other in left.items() if _takes(other, variable)]:
                    del left[index]
                    group.append(index)

        # Tests on one argument go to it too, where lookahead can see them.
        for index, constituent in left.items():
            for part, group in zip(parts, placed, strict=True):
                if type(part) is Var and _only_tests(constituent, part):
                    group.append(index)
                    break
    return [sorted(_bounded(group, constituents)) for group in placed]


def _bounded(group: list[int], constituents: Mapping[int, Constituent]) -> list[int]:
    if len(group) <= _MAX_OF_A_PREDICATE:
        return group
    kept = []
    calls: Counter[Predicate | None] = Counter()
    for index in group:
        predicate = constituents[index].pattern.predicate
        calls[predicate] += 1
        if predicate is None or calls[predicate] <= _MAX_OF_A_PREDICATE:
            kept.append(index)
    return kept[:_MAX_PENDING]


def _follows(follower: Constituent, meanings: Sequence[Var], leader: Constituent) -> bool:
    """Not where both can give the variable its value, and the follower's values can be listed.

    That is agreement. One mistyped rule is enough to make a feature look like meaning everywhere,
    and then the words that agree would pile up in goals, in every combination.
    """
    linked = set(leader.variables).intersection(meanings)
    if linked and follower.pattern.is_finite:
        parts = leader.subterms
        given = (
            parts[at] for at, carries, _ in leader.pattern.carried if carries > Carries.HANDS_ON
        )
        # A phrase awaits the `X` of `X^S`, even if a rule such as `vp(it^rain)` can supply it.
        awaited = [part[1] for part in parts if functor(part) == ("^", 2)]
        linked -= {term for term in given if type(term) is Var and term not in awaited}
    return bool(linked)


def _handed_on(constituent: Constituent, parts: Sequence[Term]) -> list[Var]:
    return [
        term
        for part, strength, is_meaning in constituent.pattern.carried
        if is_meaning and strength is Carries.HANDS_ON
        if type(term := constituent.subterms[part]) is Var and argument_holding(term, parts) is None
    ]


def _takes(constituent: Constituent, variable: Var) -> bool:
    is_phrase = constituent.pattern.predicate and constituent.pattern.has_words
    return variable in constituent.variables if is_phrase else _only_tests(constituent, variable)


def _only_tests(constituent: Constituent, variable: Var) -> bool:
    return not constituent.pattern.has_words and constituent.variables == [variable]


def destination(constituent: Constituent, parts: Sequence[Term]) -> tuple[int | None, list[Var]]:
    """The argument that holds the constituent's main meaning, or else that meaning's variables."""
    best, best_rank = None, (Carries.NOTHING, False)
    elsewhere: list[Var] = []
    strongest = Carries.NOTHING
    for part, strength, is_meaning in constituent.pattern.carried:
        term = constituent.subterms[part]
        argument = argument_holding(term, parts)
        if argument is not None:
            if (rank := (strength, identical(term, parts[argument]))) > best_rank:
                best, best_rank = argument, rank
        elif is_meaning and type(term) is Var and strength >= strongest:
            elsewhere = [*elsewhere, term] if strength == strongest else [term]
            strongest = strength
    return (best, []) if best is not None and best_rank[0] >= strongest else (None, elsewhere)


def argument_holding(term: Term, parts: Sequence[Term]) -> int | None:
    if type(term) is not tuple and term in parts:
        return parts.index(term)
    for number, part in enumerate(parts) if type(term) is tuple else ():
        if type(part) is tuple and identical(part, term):
            return number
    for number, part in enumerate(parts):
        if type(part) is tuple and (
            term in variables(part)
            if type(term) is Var
            else any(identical(subterm, term) for subterm in subterms(part))
        ):
            return number
    return None
