"""Rules that can lead back to themselves without using up any of the meaning."""

from collections.abc import Iterator, Sequence

from lrgen.checks.growth import Step, endless_recursions
from lrgen.checks.model import Check
from lrgen.checks.places import quoted
from lrgen.checks.subject import Subject, is_internal
from lrgen.diagnostic import Diagnostic, Related, Severity
from lrgen.errors import LimitError
from lrgen.grammar.rules import Rule
from lrgen.normal_form.flow import Flow
from lrgen.normal_form.roles import role_of
from lrgen.source import Span

CODE = "argument-cycle"


def find(subject: Subject) -> Iterator[Diagnostic]:
    reported: set[Span] = set()
    for loop in endless_recursions(subject.rules, subject.normal.flow):
        if reported.isdisjoint(map(_call, loop)):
            reported.update(map(_call, loop))
            yield _growing(loop)
    for cycle in sorted(_cut_cycles(subject), key=len):
        if _call(cycle[0]) not in reported:
            reported.add(_call(cycle[0]))
            yield _repeating(cycle)


def _cut_cycles(subject: Subject) -> Iterator[list[Step]]:
    """Each starts at the rule that closes it: the one that comes last in the file."""
    try:
        cycles = subject.compilation.inverted.cycles
    except LimitError:
        return  # It is reported as limit-exceeded.
    normal = subject.normal
    for numbers in cycles:
        rules = [normal.definitions.rules[number] for number in numbers]
        steps = [
            _step(rule, following, normal.flow)
            for rule, following in zip(rules, [*rules[1:], rules[0]], strict=True)
            if subject.is_written(rule)
        ]
        if steps:
            last = max(range(len(steps)), key=lambda index: _call(steps[index]).start)
            yield steps[last:] + steps[:last]


def _step(rule: Rule, following: Rule, flow: Flow) -> Step:
    carriers = [rule.body[index] for index in role_of(rule, flow).carriers]
    calls = (each for each in (*carriers, *rule.body) if each.is_call)
    return Step(rule, next(each for each in calls if each.predicate == following.head.predicate))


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


def _route(cycle: Sequence[Step]) -> str:
    heads = (step.rule.head.predicate for step in cycle)
    names = [str(each) for each in heads if not is_internal(each)]
    return f": {' -> '.join([*names, names[0]])}" if len(names) > 1 else ""


def _others(cycle: Sequence[Step]) -> tuple[Related, ...]:
    return tuple(Related(_call(step), "the cycle goes on here") for step in cycle[1:])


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
        That is usually a slip, such as `[Rest]` for `Rest`, and generation may run into a limit.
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
