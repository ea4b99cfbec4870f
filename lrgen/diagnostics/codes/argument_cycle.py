"""Rules that can lead back to themselves without using up any of the meaning."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.roles import role_of
from lrgen.diagnostics.context import Check, CheckContext, Tier, is_internal
from lrgen.diagnostics.places import quoted
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Related, Severity
from lrgen.support.errors import LimitError
from lrgen.support.source import Span
from lrgen.syntax import Notation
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


class RecursiveCall(NamedTuple):
    rule: Rule
    call: Literal


def endless_recursions(rules: Sequence[Rule], flow: Flow) -> Iterator[list[RecursiveCall]]:
    """Each as its steps. The first is one whose call is given more than a part of its head."""
    steps = [step for rule in rules for step in _steps(rule, flow)]
    for first in steps:
        if (_rebuilds(first, flow) or _piles_up(first, flow)) and (
            loop := _loop_from(first, steps)
        ):
            yield loop


def unbounded_counters(rules: Sequence[Rule], flow: Flow) -> Iterator[RecursiveCall]:
    """Rules like `k(N) --> { M is N - 1 }, [k], k(M)`, in which nothing else looks at N or M."""
    for rule in rules:
        goals = [literal.term for literal in rule.body if literal.kind is Kind.BUILTIN]
        if len(goals) == 1 and (counter := _counter(goals[0])):
            before, after = counter
            users = [
                literal for literal in rule.body if {before, after} & set(variables(literal.term))
            ]
            again = substitute(rule.head.term, {before: after})
            if len(users) == 2 and flow.core_of(rule.head) is before:
                calls = (user for user in users if user.is_call and identical(user.term, again))
                yield from (RecursiveCall(rule, call) for call in calls)


def _counter(goal: Term) -> tuple[Var, Var] | None:
    match goal:
        case ("is", Var() as after, ("+" | "-", Var() as before, int())):
            return before, after
    return None


def _steps(rule: Rule, flow: Flow) -> Iterator[RecursiveCall]:
    """The recursive calls whose meaning the head's meaning fixes, with no test to stop them."""
    recursive = flow.definitions.recursive
    if rule.head.predicate not in recursive or (whole := flow.core_of(rule.head)) is None:
        return
    tests = (literal for literal in rule.body if literal.kind in (Kind.BUILTIN, Kind.NEGATION))
    tested = variables(tuple(test.term for test in tests if len(arguments(test.term)) > 1))
    free = set(variables(whole)).difference(tested)
    for call in rule.body:
        if call.kind is Kind.NONTERMINAL and call.predicate in recursive:
            part = flow.core_of(call)
            is_small = depth((rule.head.term, call.term)) < _MAX_DEPTH
            if part is not None and is_small and free.issuperset(variables(part)):
                yield RecursiveCall(rule, call)


def _rebuilds(step: RecursiveCall, flow: Flow) -> bool:
    whole, part = flow.core_of(step.rule.head), flow.core_of(step.call)
    assert whole is not None and part is not None
    return bool(variables(part)) and not any(
        identical(part, subterm) for subterm in subterms(whole)
    )


def _piles_up(step: RecursiveCall, flow: Flow) -> bool:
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
    return grows and any(_ignores(callee, place) for callee in flow.definitions.of(call.predicate))


def _ignores(rule: Rule, place: int) -> bool:
    given = arguments(rule.head.term)[place]
    parts = (part for literal in (rule.head, *rule.body) for part in subterms(literal.term))
    return type(given) is Var and sum(part is given for part in parts) == 1


def _loop_from(first: RecursiveCall, steps: Sequence[RecursiveCall]) -> list[RecursiveCall] | None:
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
            onward = (next_step for next_step in steps if next_step.rule.head.predicate == called)
            paths += [
                [*path, next_step]
                for next_step in onward
                if not any(next_step is step for step in path)
            ]
    return None


def _never_ends(loop: list[RecursiveCall]) -> bool:
    """A loop that ends needs a larger term to start from for each further round."""
    keys = []
    for rounds in range(1, 2 * _ROUNDS + 1):
        needed = _needed(loop * rounds)
        if needed is None or _is_huge(needed):
            return False
        keys.append(variant_key(needed))
    return keys[_ROUNDS - 1] == keys[-1]


def _needed(path: Sequence[RecursiveCall]) -> Term | None:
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


CODE = "argument-cycle"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    if context.grammar.reading.direction is Direction.GENERATE:
        return
    rules, flow = context.rules, context.normal.flow
    cycles = [*sorted(_cut_cycles(context), key=len), *_cycles_over_words(rules, flow)]
    reported: set[Span] = set()
    for loop in endless_recursions(rules, flow):
        if reported.isdisjoint(map(_call, loop)):
            reported.update(map(_call, loop))
            yield _growing(loop, context.program.notation)
    for cycle in cycles:
        if _call(cycle[0]) not in reported:
            reported.add(_call(cycle[0]))
            yield _repeating(cycle, context.program.notation)
    yield from map(_unbounded, unbounded_counters(rules, flow))


def _cycles_over_words(rules: Sequence[Rule], flow: Flow) -> Iterator[list[RecursiveCall]]:
    """Inversion does not unfold a meaning that is just a word, so it meets no cycle there."""
    for rule in rules:
        for call in rule.body:
            if call.kind is Kind.NONTERMINAL and identical(call.term, rule.head.term):
                others = flow.definitions.of(call.predicate)
                if any(_says_its_meaning(other, flow) for other in others):
                    yield [RecursiveCall(rule, call)]


def _says_its_meaning(rule: Rule, flow: Flow) -> bool:
    meaning = flow.core_of(rule.head)
    words = (literal.term for literal in rule.body if literal.kind is Kind.WORD)
    return type(meaning) is Var and any(word is meaning for word in words)


def _cut_cycles(context: CheckContext) -> Iterator[list[RecursiveCall]]:
    """Each starts at the rule that closes it: the one that comes last in the file."""
    try:
        cycles = context.compilation.inverted.cycles
    except LimitError:
        return  # It is reported as limit-exceeded.
    normal = context.normal
    for numbers in cycles:
        rules = [normal.definitions.rules[number] for number in numbers]
        steps = [
            _step(rule, following, normal.flow)
            for rule, following in zip(rules, [*rules[1:], rules[0]], strict=True)
            if context.is_written(rule)
        ]
        if steps:
            last = max(range(len(steps)), key=lambda index: _call(steps[index]).start)
            yield steps[last:] + steps[:last]


def _step(rule: Rule, following: Rule, flow: Flow) -> RecursiveCall:
    wanted, meaning = following.head.predicate, flow.core_of(rule.head) or ""
    carriers = [rule.body[index] for index in role_of(rule, flow).carriers]
    calls = [
        literal
        for literal in (*carriers, *rule.body)
        if literal.is_call and literal.predicate == wanted
    ]
    same = (call for call in calls if identical(flow.core_of(call) or "", meaning))
    return RecursiveCall(rule, next(same, calls[0]))


def _repeating(cycle: Sequence[RecursiveCall], notation: Notation) -> Diagnostic:
    span = _call(cycle[0])
    message = (
        f"{quoted(span)} can lead back to this rule with the same meaning"
        f"{_route(cycle, notation)}.\n"
        "Generation never goes round the cycle, so words that only a further round would add are "
        "never said.\n"
        "Give the rule a meaning of its own, or keep it with "
        f"`{notation.comment} lrgen: allow argument-cycle`."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, _others(cycle))


def _growing(loop: Sequence[RecursiveCall], notation: Notation) -> Diagnostic:
    rule, span = loop[0].rule, _call(loop[0])
    assert rule.clause is not None
    message = (
        f"The meaning does not shrink from {quoted(rule.clause.span_at(rule.head.path))} to "
        f"{quoted(span)}, so the recursion need never end{_route(loop, notation)}.\n"
        "Pass the recursive call a part of the head's meaning."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, _others(loop))


def _unbounded(step: RecursiveCall) -> Diagnostic:
    span = _call(step)
    message = (
        f"Nothing bounds the count that {quoted(span)} is given, so the recursion never ends.\n"
        "Add a test that stops it, such as `{ N > 0 }`."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message)


def _route(cycle: Sequence[RecursiveCall], notation: Notation) -> str:
    heads = (predicate for predicate, _ in groupby(step.rule.head.predicate for step in cycle))
    names = [other_head.written(notation) for other_head in heads if not is_internal(other_head)]
    return f": {' -> '.join([*names, names[0]])}" if len(names) > 1 else ""


def _others(cycle: Sequence[RecursiveCall]) -> tuple[Related, ...]:
    _, *others = dict.fromkeys(map(_call, cycle))
    return tuple(Related(span, "the cycle goes on here") for span in others)


def _call(step: RecursiveCall) -> Span:
    assert step.rule.clause is not None
    return step.rule.clause.span_at(step.call.path)


CHECK = Check(
    CODE,
    "warning",
    "Rules can lead back to themselves without using up any of the meaning.",
    find,
    tier=Tier.EXAMPLES,
    advice="""
        lrgen never lets a constituent recur inside itself with the same arguments, so sentences
        that need the cycle are not generated. With `factor(E) --> ['('], sum(E), [')']`, an
        expression gets only the brackets that it needs. If you want that, allow the code at any
        rule of the cycle. Otherwise give one of the rules a functor of its own, or remove it.

        The code also marks a recursion whose meaning does not shrink. That is usually a slip,
        such as `[Rest]` for `Rest` or a counter with no `N > 0`, and generation may run into a
        limit.
    """,
    faulty="""
        s(S)    --> [indeed], s(S).
        s(rain) --> [it, rains].
    """,
    mended="""
        s(indeed(S)) --> [indeed], s(S).
        s(rain)      --> [it, rains].
    """,
)
