"""Cuts inverted rules down to what reducing them needs.

A goal exports only the variables that some rule above it shares with a sibling or a test. The
fewer they are, the fewer kinds of result a node has, and the more often the cache has the answer.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrgen.compiler.inversion.model import ANY_TERM, Argument, InvertedGrammar, InvertedRule
from lrgen.compiler.tables.model import ROW, TERM, Reduction
from lrgen.terms import Compound, Term, TermPath, Var, arguments, variables


def exported_places(inverted: InvertedGrammar) -> list[list[int]]:
    """For each goal, the places of its exports among its variables."""
    # A goal's variables begin with those of its focus, which the rule above can see for itself.
    in_focus = [len(variables(goal.focus)) for goal in inverted.goals]
    needed = [
        (goal, place)
        for goals in inverted.reentries.values()
        for goal in goals
        for place in range(len(inverted.goals[goal].variables))
    ]
    passed_up: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for rule in inverted.rules:
        supplied = [
            (value, (argument.goal, place))
            for argument in filter(None, rule.arguments)
            for place, value in enumerate(argument.values)
            if place >= in_focus[argument.goal]
        ]
        if not supplied:
            continue
        uses = Counter(each for value, _ in supplied for each in variables(value))
        uses.update(variables((rule.focus, rule.words, *(each.term for each in rule.residual))))
        needed += [slot for value, slot in supplied if type(value) is not Var or uses[value] > 1]
        for place, value in enumerate(rule.values):
            inside = variables(value)
            below = [slot for each, slot in supplied if type(each) is Var and each in inside]
            passed_up.setdefault((rule.goal, place), []).extend(below)

    places: list[set[int]] = [set() for _ in inverted.goals]
    for goal, place in needed:
        if place >= in_focus[goal] and place not in places[goal]:
            places[goal].add(place)
            needed += passed_up.get((goal, place), ())
    return [sorted(each) for each in places]


def reduction_of(rule: InvertedRule, exported: Sequence[Sequence[int]]) -> Reduction:
    def pick(goal: int, values: Compound) -> Compound:
        return tuple(values[place] for place in exported[goal])

    goals = tuple(each and Argument(each.goal, pick(*each)) for each in rule.arguments)
    exports = pick(rule.goal, rule.values)
    given = list(_given(rule))
    uses = Counter(each for _, term, _ in given for each in variables(term))
    elsewhere = (*(each.values for each in goals if each), *(each.term for each in rule.residual))
    uses.update(variables((exports, *elsewhere)))
    matches = tuple(
        (path, term)
        for path, term, is_checked in given
        if not is_checked or any(uses[each] > 1 for each in variables(term))
    )
    return Reduction(rule.goal, matches, goals, exports, rule.residual, rule.strings, rule.sources)


def _given(rule: InvertedRule) -> Iterator[tuple[TermPath, Term, bool]]:
    """What the node supplies, and whether the tables have already checked its structure."""
    if rule.label == ANY_TERM or type(rule.focus) is not tuple:
        yield (TERM,), rule.focus, True
    else:
        yield (TERM, 0), rule.focus[0], True
    for place, (part, goal) in enumerate(zip(arguments(rule.focus), rule.arguments, strict=True)):
        yield (TERM, place + 1), part, goal is not None or type(part) is Var
    for place, word in enumerate(rule.words):
        yield (ROW, place + 1), word, type(word) is Var
