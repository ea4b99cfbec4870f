"""A grammar whose inverted rules or tables would be too large."""

from collections.abc import Iterator

from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.pipeline import GrammarTooLarge
from lrgen.support.diagnostic import Diagnostic, Related, Severity
from lrgen.support.errors import FileError, LimitError
from lrgen.support.source import Span

CODE = "limit-exceeded"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    start = context.grammar.start
    if start is None:
        return
    try:
        _ = context.compilation.executed.tables
    except FileError:
        return  # It is reported as example-skipped.
    except LimitError as error:
        rules = error.rules if isinstance(error, GrammarTooLarge) else ()
        own = [rule for rule in rules if rule.source in context.program.sources]
        first, *others = own or [start.span or Span(context.program.main, 0, 0)]
        related = tuple(Related(other, "this rule contributes too") for other in others)
        reason = error.reason if isinstance(error, GrammarTooLarge) else error
        blame = f", mostly through {'the marked rules' if others else 'this rule'}" if own else ""
        message = f"{reason}{blame}.\n`lrgen help {CODE}` shows how to make it smaller."
        yield Diagnostic(CODE, Severity.ERROR, first, message, related)


CHECK = Check(
    CODE,
    "error",
    "Compiling the grammar would pass a limit on inverted rules, states or table entries.",
    find,
    tier=Tier.CONFLICTS,
    advice="""
        There is an inverted rule for each chain of rules that hand one meaning down, so the
        alternatives along a chain multiply. The diagnostic marks the rules that contribute most.

        Move alternatives that do not touch the meaning into a nonterminal of their own, where they
        add up and do not multiply. If the limit is on states or entries, lower the lookahead, and
        train on examples instead.
    """,
    faulty="""
        s(X) --> ([a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i]), t(X).
        t(X) --> ([a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i]), u(X).
        u(X) --> ([a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i]), v(X).
        v(X) --> ([a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i]), w(X).
        w(x) --> ([a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i]).
    """,
    mended="""
        s(X) --> letter, t(X).
        t(X) --> letter, u(X).
        u(X) --> letter, v(X).
        v(X) --> letter, w(X).
        w(x) --> letter.
        letter --> [a] ; [b] ; [c] ; [d] ; [e] ; [f] ; [g] ; [h] ; [i].
    """,
)
