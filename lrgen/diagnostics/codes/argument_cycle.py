"""Rules that can lead back to themselves without using up any of the meaning."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.roles import role_of
from lrgen.diagnostics.context import CheckContext, is_internal
from lrgen.diagnostics.growth import Step, endless_recursions, unbounded_counters
from lrgen.diagnostics.model import Check
from lrgen.diagnostics.places import quoted
from lrgen.engine.rules import Kind, Rule
from lrgen.support.diagnostic import Diagnostic, Related, Severity
from lrgen.support.errors import LimitError
from lrgen.support.source import Span
from lrgen.terms import Var, identical

CODE = "argument-cycle"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    rules, flow = context.rules, context.normal.flow
    cycles = [*sorted(_cut_cycles(context), key=len), *_cycles_over_words(rules, flow)]
    reported: set[Span] = set()
    for loop in endless_recursions(rules, flow):
        if reported.isdisjoint(map(_call, loop)):
            reported.update(map(_call, loop))
            yield _growing(loop)
    for cycle in cycles:
        if _call(cycle[0]) not in reported:
            reported.add(_call(cycle[0]))
            yield _repeating(cycle)
    yield from map(_unbounded, unbounded_counters(rules, flow))


def _cycles_over_words(rules: Sequence[Rule], flow: Flow) -> Iterator[list[Step]]:
    """Inversion does not unfold a meaning that is just a word, so it meets no cycle there."""
    for rule in rules:
        for call in rule.body:
            if call.kind is Kind.NONTERMINAL and identical(call.term, rule.head.term):
                others = flow.definitions.of(call.predicate)
                if any(_says_its_meaning(each, flow) for each in others):
                    yield [Step(rule, call)]


def _says_its_meaning(rule: Rule, flow: Flow) -> bool:
    meaning = flow.core_of(rule.head)
    words = (each.term for each in rule.body if each.kind is Kind.WORD)
    return type(meaning) is Var and any(each is meaning for each in words)


def _cut_cycles(context: CheckContext) -> Iterator[list[Step]]:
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


def _step(rule: Rule, following: Rule, flow: Flow) -> Step:
    wanted, meaning = following.head.predicate, flow.core_of(rule.head) or ""
    carriers = [rule.body[index] for index in role_of(rule, flow).carriers]
    calls = [each for each in (*carriers, *rule.body) if each.is_call and each.predicate == wanted]
    same = (each for each in calls if identical(flow.core_of(each) or "", meaning))
    return Step(rule, next(same, calls[0]))


def _repeating(cycle: Sequence[Step]) -> Diagnostic:
    span = _call(cycle[0])
    message = (
        f"{quoted(span)} can lead back to this rule with the same meaning{_route(cycle)}.\n"
        "Generation never goes round the cycle, so words that only a further round would add are "
        "never said.\n"
        "Give the rule a meaning of its own, or keep it with `% lrgen: allow argument-cycle`."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, _others(cycle))


def _growing(loop: Sequence[Step]) -> Diagnostic:
    rule, span = loop[0].rule, _call(loop[0])
    assert rule.clause is not None
    message = (
        f"The meaning does not shrink from {quoted(rule.clause.span_at(rule.head.path))} to "
        f"{quoted(span)}, so the recursion need never end{_route(loop)}.\n"
        "Pass the recursive call a part of the head's meaning."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, _others(loop))


def _unbounded(step: Step) -> Diagnostic:
    span = _call(step)
    message = (
        f"Nothing bounds the count that {quoted(span)} is given, so the recursion never ends.\n"
        "Add a test that stops it, such as `{ N > 0 }`."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message)


def _route(cycle: Sequence[Step]) -> str:
    heads = (predicate for predicate, _ in groupby(step.rule.head.predicate for step in cycle))
    names = [str(each) for each in heads if not is_internal(each)]
    return f": {' -> '.join([*names, names[0]])}" if len(names) > 1 else ""


def _others(cycle: Sequence[Step]) -> tuple[Related, ...]:
    _, *others = dict.fromkeys(map(_call, cycle))
    return tuple(Related(span, "the cycle goes on here") for span in others)


def _call(step: Step) -> Span:
    assert step.rule.clause is not None
    return step.rule.clause.span_at(step.call.path)


CHECK = Check(
    CODE,
    "warning",
    "Rules can lead back to themselves without using up any of the meaning.",
    find,
    advice="""
        If a rule hands its whole meaning to a constituent that can lead back to it, one logical
        form has endlessly many derivations. lrgen never lets a constituent recur inside itself
        with the same arguments, so the sentences stay finite, and those that need the cycle are
        not generated.

        That may be just what you want. With `factor(E) --> ['('], sum(E), [')']`, an expression
        gets only the brackets that it needs. Then write `% lrgen: allow argument-cycle` after any
        rule of the cycle. Otherwise give one of the rules a functor of its own, or remove it.

        The same code marks a recursion that passes on a meaning as large as its own, or larger.
        That is usually a slip, such as `[Rest]` for `Rest`, or a counter with no `N > 0`, and
        generation may run into a limit.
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
