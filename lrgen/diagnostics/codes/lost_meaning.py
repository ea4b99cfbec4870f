"""A constituent whose meaning is no part of its rule's meaning."""

from collections.abc import Iterator
from functools import partial

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.flow_gaps import FlowGap
from lrgen.diagnostics.places import each_or_once, quoted
from lrgen.diagnostics.variables import renaming
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.syntax import Clause

CODE = "lost-meaning"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    for end in context.flow_gaps:
        if not end.is_head:
            yield from each_or_once(end.clauses, partial(_report, end))


def _report(end: FlowGap, clause: Clause) -> Diagnostic:
    span, related, fixes = end.span(clause), end.related(clause), end.respellings(clause)
    name = span.text
    if related:
        advice = f"Should {name} and {related[0].span.text} be the same variable?"
    elif name.startswith("?"):
        advice = f"Use {name} on the left, or leave the feature out to drop the meaning on purpose."
    else:
        advice = f"Use {name} in the head, or write _{name} to drop the meaning on purpose."
    if end.name in end.variables.singletons and not name.startswith("?"):
        fixes += renaming(span, end.name, f"_{name}")
    message = (
        f"The meaning of {quoted(clause.span_at(end.literal.path))} reaches no part of the rule's "
        f"logical form, so any such phrase can be said here.\n{advice}"
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, related, tuple(fixes))


CHECK = Check(
    CODE,
    "warning",
    "A constituent's meaning reaches no part of the rule's logical form.",
    find,
    advice="""
        Every phrase of that kind is then a paraphrase, and there may be endlessly many. The cause
        is usually a variable that is misspelt, or left out of the head. To drop a meaning on
        purpose, start its name with `_`.
    """,
    faulty="""
        s(S) --> np(Subject), vp(Subjcet^S).
        np(ann)       --> [ann].
        np(bo)        --> [bo].
        vp(X^hums(X)) --> [hums].
    """,
    mended="""
        s(S) --> np(Subject), vp(Subject^S).
        np(ann)       --> [ann].
        np(bo)        --> [bo].
        vp(X^hums(X)) --> [hums].
    """,
)
