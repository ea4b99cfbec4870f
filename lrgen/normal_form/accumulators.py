"""Turns an accumulator back into the left recursion that it stands for.

    rest(A, E) --> [+], term(T), rest(A + T, E).      rest(E, E) --> [].

builds its meaning on the way down, so no chain through it ends. The same language is

    rest(A, E) --> so_far(A, E).                      so_far(A, A) --> [].
    so_far(A, B + T) --> so_far(A, B), [+], term(T).
"""

from collections.abc import Sequence

from lrgen.grammar.rules import Kind, Literal, Predicate, Rule
from lrgen.normal_form.flow import Flow
from lrgen.normal_form.positions import Position
from lrgen.terms import Compound, Term, Var, arguments, identical, subterms, variables


def unwind_accumulators(rules: Sequence[Rule], flow: Flow) -> list[Rule]:
    """`rules`, with each accumulating nonterminal rewritten."""
    rewritten: dict[Predicate, list[Rule]] = {}
    for predicate, called in flow.definitions.callees.items():
        if predicate.is_nonterminal and predicate in called and (new := _unwound(predicate, flow)):
            rewritten[predicate] = new
    kept = [rule for rule in rules if rule.head.predicate not in rewritten]
    return kept + [rule for new in rewritten.values() for rule in new]


def _unwound(predicate: Predicate, flow: Flow) -> list[Rule] | None:
    steps: list[tuple[Rule, Literal]] = []
    ends: list[Rule] = []
    for rule in flow.definitions.of(predicate):
        calls = [each for each in rule.body if each.is_call and each.predicate == predicate]
        if not calls:
            ends.append(rule)
        elif len(calls) == 1 and calls[0] is [each for each in rule.body if each.has_words][-1]:
            steps.append((rule, calls[0]))
        else:
            return None
    places = range(predicate.arity)
    results = [place for place in places if all(_only_passes(*step, place) for step in steps)]
    state = [place for place in places if place not in results]
    accumulators = [
        place
        for place in state
        if flow.is_meaningful(Position(predicate, ((predicate.name, predicate.arity, place + 1),)))
        and any(not identical(_at(r.head, place), _at(call, place)) for r, call in steps)
    ]
    # A difference list looks the same, but there the meaning comes in by the changing argument.
    way_in = [each.steps[0][2] - 1 for each in flow.meaning_positions(predicate)[:1]]
    results_in = [place for place in results if place in way_in]
    if not any(_becomes_result(end, accumulators, results_in) for end in ends):
        return None

    def pick(literal: Literal) -> Compound:
        return tuple(_at(literal, place) for place in state)

    def so_far(first: Compound, last: Compound, like: Literal) -> Literal:
        return Literal(Kind.NONTERMINAL, (f"{predicate.name}$so_far", *first, *last), like.path)

    def initial() -> Compound:
        return tuple(Var("First") for _ in state)

    rules = []
    for end in ends:
        first = initial()
        given = dict(zip(state, first, strict=True))
        head = (predicate.name, *(given.get(place, _at(end.head, place)) for place in places))
        body = (so_far(first, pick(end.head), end.head), *end.body)
        rules.append(Rule(end.head.with_term(head), body, end.clause))
    first = initial()
    rules.append(Rule(so_far(first, first, ends[0].head), (), ends[0].clause))
    for rule, call in steps:
        first = initial()
        rest = [each for each in rule.body if each is not call]
        body = (so_far(first, pick(rule.head), call), *rest)
        rules.append(Rule(so_far(first, pick(call), rule.head), body, rule.clause))
    return rules


def _at(literal: Literal, place: int) -> Term:
    term: Term = arguments(literal.term)[place]
    return term


def _only_passes(rule: Rule, call: Literal, place: int) -> bool:
    """Whether the rule hands an argument to its recursive call without looking at it."""
    passed = _at(rule.head, place)
    if type(passed) is not Var or _at(call, place) is not passed:
        return False
    parts = (part for literal in (rule.head, *rule.body) for part in subterms(literal.term))
    return sum(part is passed for part in parts) == 2


def _becomes_result(end: Rule, accumulators: Sequence[int], results: Sequence[int]) -> bool:
    gathered = set(variables(tuple(_at(end.head, place) for place in accumulators)))
    for literal in end.body:
        if not literal.has_words and gathered.intersection(variables(literal.term)):
            gathered.update(variables(literal.term))
    return not gathered.isdisjoint(variables(tuple(_at(end.head, place) for place in results)))
