"""Cuts inverted rules down to what reducing them needs.

A goal exports only the variables that some rule above it shares with a sibling or a test. The
fewer they are, the fewer kinds of result a node has, and the more often the cache has the answer.
Paraphrases are grouped by those results, so their order depends on the exports, and the exports on
every rule that uses the goal. That is why all goals are inverted before the first sentence.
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
    passed_up: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for rule in inverted.rules:
        supplier: dict[Var, tuple[int, int]] = {}
        elsewhere = []
        for goal, values in filter(None, rule.arguments):
            for place in range(in_focus[goal], len(values)):
                if type(value := values[place]) is Var and value not in supplier:
                    supplier[value] = goal, place
                else:
                    needed.append((goal, place))
                    elsewhere.append(value)
        if not supplier:
            continue
        elsewhere += [literal.term for literal in rule.residual]
        for variable in variables((rule.focus, *rule.words, *elsewhere)):
            if variable in supplier:
                needed.append(supplier[variable])
        for place in range(in_focus[rule.goal], len(rule.values)):
            value = rule.values[place]
            for variable in variables(value) if type(value) is tuple else (value,):
                if variable in supplier:
                    passed_up.setdefault((rule.goal, place), set()).add(supplier[variable])

    places: list[set[int]] = [set() for _ in inverted.goals]
    for goal, place in needed:
        if place >= in_focus[goal] and place not in places[goal]:
            places[goal].add(place)
            needed += passed_up.get((goal, place), ())
    return [sorted(exported) for exported in places]


def reduction_of(rule: InvertedRule, exported: Sequence[Sequence[int]]) -> Reduction:
    def pick(goal: int, values: Compound) -> Compound:
        return tuple([values[place] for place in exported[goal]])

    goals = tuple([whole and Argument(whole.goal, pick(*whole)) for whole in rule.arguments])
    exports = pick(rule.goal, rule.values)
    given = [(path, term, variables(term), checked) for path, term, checked in _given(rule)]
    elsewhere: list[Term] = [argument.values for argument in goals if argument]
    elsewhere += [literal.term for literal in rule.residual]
    uses = variables((exports, *elsewhere))
    uses += [variable for _, _, inside, _ in given for variable in inside]
    shared = {variable for variable, count in Counter(uses).items() if count > 1}
    matches = tuple(
        (path, term)
        for path, term, inside, is_checked in given
        if not is_checked or not shared.isdisjoint(inside)
    )
    return Reduction(rule.goal, matches, goals, exports, rule.residual, rule.strings, rule.sources)


def _given(rule: InvertedRule) -> Iterator[tuple[TermPath, Term, bool]]:
    """What the node supplies, and whether the tables have already checked its structure."""
    if rule.label == ANY_TERM or type(rule.focus) is not tuple:
        # No label stands for a compound without arguments, such as `f()`.
        yield (TERM,), rule.focus, type(rule.focus) is not tuple
    else:
        yield (TERM, 0), rule.focus[0], True
    for place, (part, goal) in enumerate(zip(arguments(rule.focus), rule.arguments, strict=True)):
        yield (TERM, place + 1), part, goal is not None or type(part) is Var
    for place, word in enumerate(rule.words):
        yield (ROW, place + 1), word, type(word) is Var
