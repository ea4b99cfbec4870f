"""Finds recursions that rebuild their meaning, and so could go on for ever on a finite one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Flow
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    arguments,
    depth,
    identical,
    rename,
    resolve,
    substitute,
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
    """Each as its steps. The first is one whose call is given more than a part of its head."""
    steps = [step for rule in rules for step in _steps(rule, flow)]
    for first in steps:
        if (_rebuilds(first, flow) or _piles_up(first, flow)) and (
            loop := _loop_from(first, steps)
        ):
            yield loop


def unbounded_counters(rules: Sequence[Rule], flow: Flow) -> Iterator[Step]:
    """Rules like `k(N) --> { M is N - 1 }, [k], k(M)`, in which nothing else looks at N or M."""
    for rule in rules:
        goals = [each.term for each in rule.body if each.kind is Kind.BUILTIN]
        if len(goals) == 1 and (counter := _counter(goals[0])):
            before, after = counter
            users = [each for each in rule.body if {before, after} & set(variables(each.term))]
            again = substitute(rule.head.term, {before: after})
            if len(users) == 2 and flow.core_of(rule.head) is before:
                calls = (each for each in users if each.is_call and identical(each.term, again))
                yield from (Step(rule, each) for each in calls)


def _counter(goal: Term) -> tuple[Var, Var] | None:
    match goal:
        case ("is", Var() as after, ("+" | "-", Var() as before, int())):
            return before, after
    return None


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


def _piles_up(step: Step, flow: Flow) -> bool:
    """Whether an argument grows that no entry bounds, as entries do bound a complement list."""
    head, call = step.rule.head, step.call
    if call.predicate != head.predicate:
        return False
    pairs = enumerate(zip(arguments(head.term), arguments(call.term), strict=True))
    changes = [(place, old, new) for place, (old, new) in pairs if not identical(old, new)]
    if len(changes) != 1:
        return False
    [(place, old, new)] = changes
    grows = type(old) is Var and variables(new) == [old]
    return grows and any(_ignores(each, place) for each in flow.definitions.of(call.predicate))


def _ignores(rule: Rule, place: int) -> bool:
    given = arguments(rule.head.term)[place]
    parts = (part for each in (rule.head, *rule.body) for part in subterms(each.term))
    return type(given) is Var and sum(part is given for part in parts) == 1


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
