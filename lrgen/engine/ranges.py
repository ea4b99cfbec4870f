"""Runs `N is 1000 * T + R` backwards, by the ranges that the grammar allows T and R.

Trying every pair of parts would also work, but for a number speller that is millions of pairs.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from lrgen.engine.builtins import few_solutions
from lrgen.engine.definitions import Definitions, Lexicon
from lrgen.engine.rules import Kind, Predicate, Rule
from lrgen.terms import Term, Var, arguments, depth, functor, variables

_MAX_SOLUTIONS = 1000
_ANY_SIZE = 10**100
_MAX_EXPRESSION_DEPTH = 20
_OPERATIONS = {("+", 2): int.__add__, ("-", 2): int.__sub__, ("*", 2): int.__mul__}


class Range(NamedTuple):
    """Always an integer, and within these bounds."""

    low: int
    high: int


ArgumentRanges = Mapping[tuple[Predicate, int], Range]
"""By predicate and argument, counted from 0."""


def argument_ranges(definitions: Definitions, lexicon: Lexicon) -> ArgumentRanges:
    known: dict[tuple[Predicate, int], Range] = {}
    for predicate in definitions.finite:
        rules = [(rule, _in_rule(rule, known, lexicon)) for rule in definitions.of(predicate)]
        for place in range(predicate.arity):
            heads = ((arguments(rule.head.term)[place], given) for rule, given in rules)
            found = [None if type(arg) is tuple else _bounds(arg, given) for arg, given in heads]
            if None not in found:
                known[predicate, place] = _spanning(
                    end for bounds in found if bounds for end in bounds
                )
    return known


def never_negative(definitions: Definitions, lexicon: Lexicon) -> frozenset[tuple[Predicate, int]]:
    """The arguments that only ever hold natural numbers, however deep the recursion goes."""
    places = ((head, place) for head in definitions.numbers for place in range(head.arity))
    assumed = dict.fromkeys(places, Range(0, _ANY_SIZE))
    for rule in definitions.rules.values():
        for place, part in enumerate(arguments(rule.head.term)):
            if type(part) is not Var and type(part) is not int:
                assumed.pop((rule.head.predicate, place), None)
    todo = dict.fromkeys(definitions.numbers)
    callers: dict[Predicate, list[Predicate]] = {}
    for predicate, called in definitions.callees.items():
        for callee in called:
            callers.setdefault(callee, []).append(predicate)
    while todo:
        predicate, _ = todo.popitem()
        for rule in definitions.of(predicate):
            if not any((predicate, place) in assumed for place in range(predicate.arity)):
                break
            given = _in_rule(rule, assumed, lexicon)
            for place, part in enumerate(arguments(rule.head.term)):
                found = None if type(part) is tuple else _bounds(part, given)
                if (found is None or found.low < 0) and (predicate, place) in assumed:
                    del assumed[predicate, place]
                    todo |= dict.fromkeys(callers.get(predicate, ()))
    return frozenset(assumed)


def narrowed(
    result: int, expression: Term, given: Mapping[Var, Range]
) -> tuple[Var, Iterator[int]] | None:
    """An unknown of the expression, with those of its values that could give the result."""
    whole = _bounds(expression, given)
    if whole is None:
        return None

    def spread_without(unknown: Var) -> int:
        fixed = Range(given[unknown].high, given[unknown].high)
        low, high = _bounds(expression, {**given, unknown: fixed}) or whole
        return high - low

    # Fixing the most significant part leaves the least to the others.
    unknown = min(variables(expression), key=spread_without)

    def values() -> Iterator[int]:
        stretches = [given[unknown]]
        while stretches:
            low, high = stretch = stretches.pop()
            least, most = _bounds(expression, {**given, unknown: stretch}) or whole
            if not least <= result <= most:
                continue
            if low == high:
                yield low
            else:
                middle = (low + high) // 2
                stretches += Range(middle + 1, high), Range(low, middle)

    return unknown, values()


def _in_rule(rule: Rule, known: ArgumentRanges, lexicon: Lexicon) -> dict[Var, Range]:
    given: dict[Var, Range] = {}
    for literal in sorted(rule.body, key=lambda literal: functor(literal.term) == ("is", 2)):
        parts = arguments(literal.term)
        found: Iterable[Range | None] = ()
        if literal.is_call:
            predicate = literal.predicate
            found = [known.get((predicate, place)) for place in range(len(parts))]
        elif literal.kind is Kind.ENTRY:
            members = lexicon.classes[functor(literal.term)[0]].items()
            found = map(
                _if_integers, zip(*((name, *words) for name, words in members), strict=True)
            )
        elif literal.kind is Kind.BUILTIN and functor(literal.term) == ("is", 2):
            found = [_bounds(parts[1], given)]
        elif literal.kind is Kind.BUILTIN:
            rows = few_solutions(literal.term, _MAX_SOLUTIONS) or ()
            found = map(_if_integers, zip(*rows, strict=True))
        pairs = zip(parts, found, strict=False)
        given |= {part: bounds for part, bounds in pairs if bounds and type(part) is Var}
    return given


def _bounds(expression: Term, given: Mapping[Var, Range]) -> Range | None:
    if type(expression) is int:
        return Range(expression, expression)
    if type(expression) is Var:
        return given.get(expression)
    operation = _OPERATIONS.get(functor(expression))
    if operation is None or depth(expression) > _MAX_EXPRESSION_DEPTH:
        return None
    left, right = (_bounds(operand, given) for operand in arguments(expression))
    return left and right and _spanning(operation(*pair) for pair in product(left, right))


def _if_integers(values: tuple[Term, ...]) -> Range | None:
    integers = [value for value in values if type(value) is int]
    return _spanning(integers) if len(integers) == len(values) else None


def _spanning(values: Iterable[int]) -> Range:
    ordered = sorted(values)
    return Range(ordered[0], ordered[-1])
