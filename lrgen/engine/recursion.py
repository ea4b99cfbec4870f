"""When a recursive predicate is safe to run: once it has something to count down or take apart."""

from collections import Counter
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice, product
from typing import NamedTuple

from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Literal, Predicate
from lrgen.terms import Term, Var, arguments, identical, is_ground, subterms

_MEASURES_TRIED = 100

_Step = tuple[Literal, Literal]
"""A rule's head, and a call in its body that leads back to it."""


class Recursion(NamedTuple):
    taken_apart: tuple[int, ...]
    """The arguments, from 1, that a recursive rule's head has a pattern for."""
    changed: tuple[int, ...]
    always_shrinks: bool
    """If so, no call can recur inside itself, and none need be compared with those above it."""
    taken_apart_by_rule: tuple[tuple[int, ...], ...]
    """For each clause that takes apart only some of those arguments, which.

    One of them must be known too: a filter has endlessly many inputs for one output.
    """


def recursion_of(predicate: Predicate, definitions: Definitions) -> Recursion | None:
    if predicate not in definitions.recursive:
        return None
    group = [
        other
        for other in definitions.reachable([predicate])
        if other in definitions.recursive and predicate in definitions.reachable([other])
    ]
    steps = [
        (rule.head, call)
        for member in group
        for rule in definitions.of(member)
        for call in rule.body
        if call.is_call and call.predicate in group
    ]
    own = [(head, call) for head, call in steps if head.predicate == predicate]
    changes = [_changed_places(head, call) for head, call in own]
    changed = sorted(set().union(*changes))
    taken_apart = [
        place for place in changed if any(_is_pattern(_at(head, place)) for head, _ in own)
    ]
    by_rule = {tuple([place for place in taken_apart if place in places]) for places in changes}
    by_rule = set() if predicate.is_nonterminal else by_rule - {(), tuple(taken_apart)}
    shrinks = _always_shrinks(group, steps)
    return Recursion(tuple(taken_apart), tuple(changed), shrinks, tuple(sorted(by_rule)))


def _changed_places(head: Literal, call: Literal) -> list[int]:
    return [
        place
        for place in range(1, head.predicate.arity + 1)
        if call.predicate != head.predicate or not identical(_at(head, place), _at(call, place))
    ]


def _always_shrinks(group: Sequence[Predicate], steps: Sequence[_Step]) -> bool:
    """Whether the size of some arguments falls on every way round the recursion."""
    options: list[list[tuple[int, ...]]]
    options = [[(place,) for place in range(1, member.arity + 1)] for member in group]
    if len(group) == 1:
        options[0].append(
            tuple(
                place
                for (place,) in options[0]
                if all(_fall([_at(h, place)], [_at(c, place)]) >= 0 for h, c in steps)
            )
        )
    measures = islice(product(*options), _MEASURES_TRIED)
    return any(_falls(dict(zip(group, places, strict=True)), steps) for places in measures)


def _falls(measured: Mapping[Predicate, Sequence[int]], steps: Sequence[_Step]) -> bool:
    level: TopologicalSorter[Predicate] = TopologicalSorter()
    for head, call in steps:
        before, after = ([_at(end, at) for at in measured[end.predicate]] for end in (head, call))
        if (fall := _fall(before, after)) < 0:
            return False
        if fall == 0:
            level.add(head.predicate, call.predicate)
    try:
        level.prepare()
    except CycleError:
        return False
    return True


def _fall(before: Sequence[Term], after: Sequence[Term]) -> int:
    """By how many symbols the terms shrink at least, whatever their variables stand for."""
    old, new = ([part for term in terms for part in subterms(term)] for terms in (before, after))
    uses = [Counter(part for part in parts if type(part) is Var) for parts in (old, new)]
    return len(old) - len(new) if uses[1] <= uses[0] else -1


def _at(literal: Literal, place: int) -> Term:
    term: Term = arguments(literal.term)[place - 1]
    return term


def _is_pattern(term: Term) -> bool:
    return type(term) is tuple and not is_ground(term)
