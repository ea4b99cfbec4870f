"""Finds recursions that rebuild their meaning, and so could go on for ever on a finite one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.cancellation import checkpoint
from lrgen.grammar.rules import Kind, Literal, Rule
from lrgen.normal_form.flow import Flow
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    arguments,
    depth,
    identical,
    rename,
    resolve,
    subterms,
    unify,
    variables,
    variant_key,
)

_MAX_LENGTH = 5
_MAX_TRIALS = 500
_MAX_DEPTH = 30
_MAX_SIZE = 2_000
_ROUNDS = 3


class Step(NamedTuple):
    rule: Rule
    call: Literal


def endless_recursions(rules: Sequence[Rule], flow: Flow) -> Iterator[list[Step]]:
    """Each as its steps. The first is one whose call gets a meaning that is not part of its own."""
    steps = [step for rule in rules for step in _steps(rule, flow)]
    for first in steps:
        if _rebuilds(first, flow) and (loop := _loop_from(first, steps)):
            yield loop


def _steps(rule: Rule, flow: Flow) -> Iterator[Step]:
    """The recursive calls whose meaning the head's meaning fixes, with no test to stop them."""
    recursive = flow.definitions.recursive
    if rule.head.predicate not in recursive or (whole := flow.core_of(rule.head)) is None:
        return
    tests = (each for each in rule.body if each.kind in (Kind.BUILTIN, Kind.NEGATION))
    tested = variables(tuple(each.term for each in tests if len(arguments(each.term)) > 1))
    free = set(variables(whole)).difference(tested)
    for call in rule.body:
        if call.kind is Kind.NONTERMINAL and call.predicate in recursive:
            part = flow.core_of(call)
            is_small = depth((rule.head.term, call.term)) < _MAX_DEPTH
            if part is not None and is_small and free.issuperset(variables(part)):
                yield Step(rule, call)


def _rebuilds(step: Step, flow: Flow) -> bool:
    whole, part = flow.core_of(step.rule.head), flow.core_of(step.call)
    assert whole is not None and part is not None
    return bool(variables(part)) and not any(identical(part, each) for each in subterms(whole))


def _loop_from(first: Step, steps: Sequence[Step]) -> list[Step] | None:
    paths = [[first]]
    for trials, path in enumerate(paths):
        checkpoint()
        if trials > _MAX_TRIALS:
            break
        if _needed(path) is None:
            continue
        called = path[-1].call.predicate
        if called == first.rule.head.predicate and _never_ends(path):
            return path
        if len(path) < _MAX_LENGTH and len(paths) <= _MAX_TRIALS:
            onward = (each for each in steps if each.rule.head.predicate == called)
            paths += [[*path, each] for each in onward if not any(each is step for step in path)]
    return None


def _never_ends(loop: list[Step]) -> bool:
    """A loop that ends needs a larger term to start from for each further round."""
    keys = []
    for rounds in range(1, 2 * _ROUNDS + 1):
        needed = _needed(loop * rounds)
        if needed is None or _is_huge(needed):
            return False
        keys.append(variant_key(needed))
    return keys[_ROUNDS - 1] == keys[-1]


def _needed(path: Sequence[Step]) -> Term | None:
    """The most general head from which the steps can be taken in turn."""
    bindings: Bindings = {}
    start: Term = Var()
    current = start
    for rule, call in path:
        head, onward = rename((rule.head.term, call.term))
        if not unify(current, head, bindings):
            return None
        current = resolve(onward, bindings)
        if _is_huge(current):
            break
    return resolve(start, bindings)


def _is_huge(term: Term) -> bool:
    return any(count > _MAX_SIZE for count, _ in enumerate(subterms(term)))
