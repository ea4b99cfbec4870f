"""A set of rules, indexed for resolution, with what their call graph tells."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from heapq import merge
from typing import Any

from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import Opaque, Term, Var, arguments, functor, unifiable

_WORTH_INDEXING = 8

_Index = tuple[dict[tuple[Any, int], list[int]], list[int]]


def callee(literal: Literal) -> Predicate | None:
    return literal.predicate if literal.is_call or literal.kind is Kind.NEGATION else None


class Definitions:
    """Rules by number. Each stage refers to a rule by that number."""

    def __init__(self, rules: Mapping[int, Rule]) -> None:
        self.rules = rules
        self.numbers: dict[Predicate, list[int]] = {}
        for number, rule in rules.items():
            self.numbers.setdefault(rule.head.predicate, []).append(number)
        self._indexes: dict[tuple[Predicate, int], _Index] = {}

    def __reduce__(self) -> tuple[type["Definitions"], tuple[Mapping[int, Rule]]]:
        return Definitions, (self.rules,)

    def of(self, predicate: Predicate) -> list[Rule]:
        return [self.rules[number] for number in self.numbers.get(predicate, ())]

    def candidates(self, predicate: Predicate, call: Term) -> Sequence[int]:
        """The rules, in order, whose heads might unify with a resolved call."""
        best = self.numbers.get(predicate, [])
        for place, argument in enumerate(arguments(call), 1):
            if len(best) < 2:
                break
            if isinstance(argument, Opaque):
                if len(best) < _WORTH_INDEXING or not self._index(predicate, place)[0]:
                    continue
                argument = argument.opened()
                name, arity = functor(argument)
                name = name.revealed() if isinstance(name, Opaque) else name
            else:
                name, arity = functor(argument)
            if type(name) is not Var and not isinstance(name, Opaque):
                by_functor, open_heads = self._index(predicate, place)
                matching = by_functor.get((name, arity), [])
                if len(matching) + len(open_heads) < len(best):
                    best = list(merge(matching, open_heads))
        return best

    def matching(self, call: Literal) -> Iterator[Rule]:
        """The rules whose heads unify with a resolved call that shares no variable with them."""
        rules = (self.rules[each] for each in self.candidates(call.predicate, call.term))
        return (rule for rule in rules if unifiable(call.term, rule.head.term))

    def _index(self, predicate: Predicate, place: int) -> _Index:
        if (predicate, place) not in self._indexes:
            by_functor: dict[tuple[Any, int], list[int]] = {}
            open_heads: list[int] = []
            for number in self.numbers[predicate]:
                key = functor(arguments(self.rules[number].head.term)[place - 1])
                if type(key[0]) is Var:
                    open_heads.append(number)
                else:
                    by_functor.setdefault(key, []).append(number)
            self._indexes[predicate, place] = by_functor, open_heads
        return self._indexes[predicate, place]

    @cached_property
    def callees(self) -> dict[Predicate, list[Predicate]]:
        calls: dict[Predicate, dict[Predicate, None]] = {each: {} for each in self.numbers}
        for rule in self.rules.values():
            called = calls[rule.head.predicate]
            called.update((each, None) for each in map(callee, rule.body) if each)
        return {predicate: list(called) for predicate, called in calls.items()}

    def reachable(self, roots: Iterable[Predicate]) -> list[Predicate]:
        """The roots and all that they call, nearest first."""
        found = list(dict.fromkeys(roots))
        seen = set(found)
        for predicate in found:
            for called in self.callees.get(predicate, ()):
                if called not in seen:
                    seen.add(called)
                    found.append(called)
        return found

    @cached_property
    def finite(self) -> Set[Predicate]:
        """The predicates that reach no recursion, each after those that it calls."""
        callers: dict[Predicate, list[Predicate]] = {}
        waiting = {}
        for predicate, called in self.callees.items():
            defined = [each for each in called if each in self.numbers]
            waiting[predicate] = len(defined)
            for each in defined:
                callers.setdefault(each, []).append(predicate)
        done = [predicate for predicate, count in waiting.items() if count == 0]
        for predicate in done:
            for caller in callers.get(predicate, ()):
                waiting[caller] -= 1
                if waiting[caller] == 0:
                    done.append(caller)
        return dict.fromkeys(done).keys()

    @cached_property
    def recursive(self) -> frozenset[Predicate]:
        """The predicates that can call themselves."""
        return frozenset(
            predicate
            for predicate, called in self.callees.items()
            if predicate not in self.finite and predicate in self.reachable(called)
        )
