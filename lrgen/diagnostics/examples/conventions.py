"""How a grammar calls its nonterminals: what a missing call would be, and how it would be named."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from heapq import nlargest
from itertools import islice, product
from operator import itemgetter
from typing import TypeVar

from lrgen.diagnostics.context import is_internal
from lrgen.diagnostics.examples.naming import DEPTH, Naming
from lrgen.engine.rules import Kind, Predicate, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.support.lazy import Lazy
from lrgen.terms import (
    Term,
    Var,
    arguments,
    functor,
    positions,
    rename,
    subterms,
    variables,
    variant_key,
)

_MOST_SLOTS = 6
_MOST_FORMS = 16
_MOST_CALLS = 10

Slots = TypeVar("Slots")


class Conventions:
    def __init__(
        self,
        rules: Sequence[Rule],
        naming: Naming,
        usable: Collection[Predicate],
        reached: Collection[Predicate],
    ) -> None:
        self._naming = naming
        self._rules = rules
        self._usable = usable
        self._reached = reached
        self._places: dict[tuple[str, ...], list[tuple[float, Term, tuple[Var, ...]]]] = {}

    def missing_calls(
        self, head: Term, lone: Sequence[Var], shared: Sequence[Var]
    ) -> Iterator[tuple[Term, float]]:
        """The likeliest calls that hold a rule's `lone` variables, and perhaps a `shared` one.

        Each has a weight of at most 1.
        """
        alone: list[Sequence[Term]] = [lone]
        if len(lone) > 1:
            # As `items([B | Rest])` does, it may take a part of the head that holds them all.
            parts = (part for argument in arguments(head) for part in subterms(argument))
            alone += [[part] for part in parts if set(variables(part)) == set(lone)][-1:]
        best = self._likeliest(alone, 1) + self._likeliest([(*lone, v) for v in shared], 0.7)
        scale = max([2, *(weight for weight, _, _ in best)]) * (1 if lone else 20)
        for weight, pattern, given in sorted(best, key=itemgetter(0), reverse=True):
            anonymous: dict[Var, Term] = {slot: Var() for slot in variables(pattern)}
            yield rename(pattern, anonymous | given), weight / scale

    def _likeliest(
        self, contents: Sequence[Sequence[Term]], factor: float
    ) -> list[tuple[float, Term, dict[Var, Term]]]:
        """The best ways to put one of the `contents` into the slots of some pattern."""
        fillings = [
            (factor * weight, pattern, dict(zip(slots, values, strict=True)))
            for values in contents
            for weight, pattern, slots in self._places_for(values)
        ]
        return [(weight, *filling[1:]) for weight, filling in _varied(fillings)]

    def _places_for(self, values: Sequence[Term]) -> list[tuple[float, Term, tuple[Var, ...]]]:
        """The slots that suit them best. Only their names matter, and most rules have the same."""
        key = tuple([value.name if type(value) is Var else "" for value in values])
        if key not in self._places:
            found = []
            for pattern, slots, weight in self._patterns:
                checkpoint()
                found += [(weight * fit, pattern, chosen) for fit, chosen in _fillings(slots, key)]
            self._places[key] = [filling for _, filling in _varied(found)]
        return self._places[key]

    @Lazy
    def _patterns(self) -> list[tuple[Term, dict[Var, set[str]], float]]:
        """Each with its slots, the names that those have elsewhere, and a weight near 1."""
        calls = [
            part for rule in self._rules for part in rule.body if part.kind is Kind.NONTERMINAL
        ]
        called = {call.predicate for call in calls}.union(self._reached)
        counts = Counter(variant_key(call.term) for call in calls)
        found: dict[Hashable, tuple[Term, dict[Var, set[str]], float]] = {}
        for literal in (*calls, *(rule.head for rule in self._rules if rule.head.has_words)):
            predicate = literal.predicate
            is_callable = predicate in self._usable and not is_internal(predicate)
            for pattern in _generalised(literal.term) if is_callable else ():
                places = [(path, part) for path, part in positions(pattern, DEPTH) if path]
                open_places = ((part, path) for path, part in places if type(part) is Var)
                slots = {s: set(self._naming.at((predicate, path))) for s, path in open_places}
                key = variant_key(pattern)
                weight = counts[key] ** 0.25 or 0.9 ** len(places)
                # A head that uses a slot twice makes, as a call, terms that double at each step.
                is_tangled = sum(type(part) is Var for _, part in places) > len(slots)
                # A nonterminal that nothing calls may have lost its one call.
                if len(slots) <= _MOST_SLOTS and (counts[key] or not is_tangled):
                    found.setdefault(
                        key, (pattern, slots, weight * (1 if predicate in called else 2))
                    )
        return list(found.values())


def _varied(
    fillings: Sequence[tuple[float, Term, Slots]],
) -> list[tuple[float, tuple[float, Term, Slots]]]:
    """The best, with new weights. A nonterminal's further forms count for less than its first."""
    earlier: Counter[object] = Counter()
    spread = []
    for filling in sorted(fillings, key=itemgetter(0), reverse=True):
        spread.append((filling[0] * 0.75 ** earlier[nonterminal := functor(filling[1])], filling))
        earlier[nonterminal] += 1
    return nlargest(_MOST_CALLS, spread, key=itemgetter(0))


def _fillings(
    slots: dict[Var, set[str]], names: Sequence[str]
) -> list[tuple[float, tuple[Var, ...]]]:
    """The best choices of a slot for each name. A slot that stays empty should be so elsewhere."""
    needed = {slot for slot, known in slots.items() if "_" not in known}
    chosen: list[tuple[int, int, tuple[Var, ...]]] = [(0, len(needed), ())]
    for name in names:
        chosen = [
            (alike + (name in known), empty - (slot in needed), (*taken, slot))
            for alike, empty, taken in chosen
            for slot, known in slots.items()
            if slot not in taken
        ]
    fits = [(2**alike * 0.7**empty, taken) for alike, empty, taken in chosen]
    return nlargest(_MOST_CALLS, fits, key=itemgetter(0))


def _generalised(call: Term) -> Iterator[Term]:
    """The calls that a head or a call suggests: each argument is kept, or left open."""

    def forms(argument: Term) -> list[Term]:
        if functor(argument) == ("^", 2):
            body = arguments(argument)[1]
            return [*(("^", Var(), form) for form in forms(body)[-2:]), Var()]
        return [Var()] if type(argument) is Var else [rename(argument), Var()]

    yield rename(call)
    for parts in islice(product(*map(forms, arguments(call))), _MOST_FORMS):
        yield (functor(call)[0], *parts) if parts else call
