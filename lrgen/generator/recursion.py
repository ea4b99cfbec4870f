"""When a recursive predicate is safe to run: once it has something to count down or take apart."""

from dataclasses import dataclass

from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Predicate
from lrgen.terms import Compound, Term, Var, arguments, identical, is_ground, subterms


@dataclass(frozen=True)
class Recursion:
    taken_apart: tuple[int, ...]
    """The arguments, from 0, that a recursive rule's head has a pattern for."""
    changed: tuple[int, ...]
    always_shrinks: bool
    """If so, no call can recur inside itself, and none need be compared with those above it."""

    def is_ready(self, given: Compound) -> bool:
        if self.taken_apart:
            return any(type(given[place]) is not Var for place in self.taken_apart)
        return not self.changed or any(is_ground(given[place]) for place in self.changed)


def recursions(definitions: Definitions) -> dict[Predicate, Recursion]:
    return {each: _recursion(each, definitions) for each in definitions.recursive}


def _recursion(predicate: Predicate, definitions: Definitions) -> Recursion:
    leads_back = {
        each
        for each in definitions.callees[predicate]
        if predicate in definitions.reachable([each])
    }
    steps = [
        (arguments(rule.head.term), arguments(call.term) if call.predicate == predicate else None)
        for rule in definitions.of(predicate)
        for call in rule.body
        if call.is_call and call.predicate in leads_back
    ]
    places = range(predicate.arity)
    changed = [
        place
        for place in places
        if any(call is None or not identical(head[place], call[place]) for head, call in steps)
    ]
    return Recursion(
        tuple(place for place in changed if any(_is_pattern(head[place]) for head, _ in steps)),
        tuple(changed),
        any(
            all(call is not None and _lies_in(call[place], head[place]) for head, call in steps)
            for place in places
        ),
    )


def _is_pattern(term: Term) -> bool:
    return type(term) is tuple and not is_ground(term)


def _lies_in(part: Term, whole: Term) -> bool:
    return any(identical(part, each) for inner in arguments(whole) for each in subterms(inner))
