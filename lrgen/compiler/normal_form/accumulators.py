"""Turns an accumulator back into the left recursion that it stands for.

    rest(A, E) --> [+], term(T), rest(A + T, E).      rest(E, E) --> [].

builds its meaning on the way down, so no chain through it ends. The same language is

    rest(A, E) --> so_far(A, E).                      so_far(A, A) --> [].
    so_far(A, B + T) --> so_far(A, B), [+], term(T).
"""

from collections.abc import Mapping, Sequence, Set
from typing import cast

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.positions import Position
from lrgen.engine.definitions import Definitions, callee
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    identical,
    resolve,
    subterms,
    variables,
)

_SO_FAR = "$so_far"
_MAX_DETOUR = 3
_MAX_UNFOLDED = 200


def unwind_an_accumulator(flow: Flow) -> list[Rule] | None:
    """The rules, with the first accumulating predicate rewritten. None if there is none."""
    definitions = flow.definitions
    rules = definitions.rules.values()
    tails = {
        predicate: {call.predicate for call in map(_tail_call, definitions.of(predicate)) if call}
        for predicate in definitions.callees
    }
    for predicate in definitions.callees:
        # An accumulator and its result are two arguments with meaning.
        places = {position.steps[0] for position in flow.meaning_positions(predicate)}
        if len(places) < 2 or predicate in definitions.finite:
            continue
        if not predicate.name.endswith(_SO_FAR):
            own = _with_direct_recursion(predicate, definitions, tails)
            if new := _unwound(predicate, own, flow):
                return [rule for rule in rules if rule.head.predicate != predicate] + new
    return None


def _tail_call(rule: Rule) -> Literal | None:
    if rule.head.kind is Kind.PREDICATE:
        own = rule.head.predicate
        return next((call for call in rule.body if call.is_call and call.predicate == own), None)
    last = next((part for part in reversed(rule.body) if part.has_words), None)
    return last if last and last.is_call else None


def _leads_back(
    called: Predicate, passed: tuple[Predicate, ...], tails: Mapping[Predicate, Set[Predicate]]
) -> bool:
    """True if last calls lead from the called predicate to the first of those passed."""
    onward = tails.get(called, ())
    if called.arity < 2 or called in passed or len(passed) > _MAX_DETOUR or called in onward:
        return False
    return passed[0] in onward or any(
        _leads_back(tail, (*passed, called), tails) for tail in onward
    )


def _with_direct_recursion(
    predicate: Predicate, definitions: Definitions, tails: Mapping[Predicate, Set[Predicate]]
) -> list[Rule]:
    """The predicate's rules, with last calls unfolded where they end by calling it again."""
    rules: list[Rule] = []
    todo: list[tuple[Rule, tuple[Predicate, ...]]]
    todo = [(rule, (predicate,)) for rule in reversed(definitions.of(predicate))]
    while todo:
        rule, passed = todo.pop()
        call = _tail_call(rule)
        if call and _leads_back(call.predicate, passed, tails) and len(rules) < _MAX_UNFOLDED:
            numbers = definitions.numbers.get(call.predicate, ())
            unfolded = (_unfolded(rule, call, number, definitions) for number in numbers)
            todo += reversed([(new, (*passed, call.predicate)) for new in unfolded if new])
        else:
            rules.append(rule)
    return rules


def _unfolded(rule: Rule, call: Literal, number: int, definitions: Definitions) -> Rule | None:
    bindings: Bindings = {}
    if (called := definitions.unfold(number, call.term, bindings)) is None:
        return None
    inner = [Literal(part.kind, part.term, call.path) for part in called]
    parts = (part for outer in rule.body for part in (inner if outer is call else [outer]))
    head, *body = (part.with_term(resolve(part.term, bindings)) for part in (rule.head, *parts))
    return Rule(head, tuple(body), rule.clause)


def _unwound(predicate: Predicate, own: Sequence[Rule], flow: Flow) -> list[Rule] | None:
    steps: list[tuple[Rule, Literal]] = []
    ends: list[Rule] = []
    for rule in own:
        if (call := _tail_call(rule)) and call.predicate == predicate:
            steps.append((rule, call))
        else:
            ends.append(rule)
    if not steps:
        return None
    places = range(predicate.arity)
    results = [place for place in places if all(_only_passes(*step, place) for step in steps)]
    state = [place for place in places if place not in results]
    accumulators = [
        place
        for place in state
        if flow.is_meaningful(Position(predicate, ((predicate.name, predicate.arity, place + 1),)))
        and any(not identical(_at(r.head, place), _at(call, place)) for r, call in steps)
        and not any(_is_fresh(_at(call, place), r) for r, call in steps)
    ]
    # A difference list looks the same, but there the meaning comes in by the changing argument.
    way_in = [position.steps[0][2] - 1 for position in flow.meaning_positions(predicate)[:1]]
    builds = any(_wraps(_at(call, at), _at(r.head, at)) for r, call in steps for at in accumulators)
    if not predicate.is_nonterminal and not (builds and _has_one_use(predicate, flow.definitions)):
        return None
    is_plain_to_see = builds and predicate.is_nonterminal
    results_in = [place for place in results if is_plain_to_see or place in way_in]
    if not any(_becomes_result(end, accumulators, results_in) for end in ends):
        return None

    name = f"{predicate.name}{_SO_FAR}"
    while Predicate(name, 2 * len(state), predicate.is_nonterminal) in flow.definitions.numbers:
        name = f"{name}{_SO_FAR}"

    def pick(literal: Literal) -> Compound:
        return tuple(_at(literal, place) for place in state)

    def so_far(first: Compound, last: Compound, like: Literal) -> Literal:
        return Literal(like.kind, (name, *first, *last), like.path)

    def initial() -> Compound:
        return tuple(Var("First") for _ in state)

    rules = []
    for end in ends:
        first = initial()
        given = dict(zip(state, first, strict=True))
        head = (predicate.name, *(given.get(place, _at(end.head, place)) for place in places))
        body = (so_far(first, pick(end.head), end.head), *end.body)
        rules.append(Rule(end.head.with_term(head), body, end.clause))
    # A count that is known to start at 0 can be given up below that.
    starts = [_only_integer(predicate, place, own, flow) for place in state]
    first = tuple(Var("First") if start is None else start for start in starts)
    rules.append(Rule(so_far(first, first, ends[0].head), (), ends[0].clause))
    for rule, call in steps:
        first = initial()
        rest = [literal for literal in rule.body if literal is not call]
        body = (so_far(first, pick(rule.head), call), *rest)
        rules.append(Rule(so_far(first, pick(call), rule.head), body, rule.clause))
    return rules


def _only_integer(predicate: Predicate, place: int, own: Sequence[Rule], flow: Flow) -> int | None:
    """The integer that every call gives for an argument, the predicate's last calls aside."""
    others = (r for r in flow.definitions.rules.values() if r.head.predicate != predicate)
    calls = [literal for rule in others for literal in rule.body]
    calls += [literal for rule in own for literal in rule.body if literal is not _tail_call(rule)]
    calls += [flow.start.goal] if flow.start else []
    given = [call.is_call and _at(call, place) for call in calls if callee(call) == predicate]
    is_one = given and all(type(term) is int and term == given[0] for term in given)
    return cast(int, given[0]) if is_one else None


def _at(literal: Literal, place: int) -> Term:
    term: Term = arguments(literal.term)[place]
    return term


def _has_one_use(predicate: Predicate, definitions: Definitions) -> bool:
    """Unwound, a predicate runs only backwards, which another caller might not want."""
    passed = set()
    while not predicate.is_nonterminal and predicate not in passed:
        passed.add(predicate)
        callers = [
            rule.head.predicate
            for rule in definitions.rules.values()
            for literal in rule.body
            if callee(literal) == predicate != rule.head.predicate
        ]
        if len(callers) != 1:
            return False
        [predicate] = callers
    return True


def _is_fresh(term: Term, rule: Rule) -> bool:
    """Whether it is a variable that occurs nowhere else, and so carries nothing on."""
    parts = (part for literal in (rule.head, *rule.body) for part in subterms(literal.term))
    return type(term) is Var and sum(part is term for part in parts) == 1


def _wraps(term: Term, part: Term) -> bool:
    return type(term) is tuple and type(part) is Var and part in variables(term)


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
