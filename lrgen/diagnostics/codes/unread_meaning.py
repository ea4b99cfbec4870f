"""Meanings in a formalism that lrgen does not read."""

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.support.diagnostic import Diagnostic

CODE = "unread-meaning"


def find(context: CheckContext) -> list[Diagnostic]:
    return [error for error in context.program.errors if error.code == CODE]


CHECK = Check(
    CODE,
    "warning",
    "In an `.fcfg` file, meanings use DRT, Cooper storage (`bo(...)`, `@x`) or sets.",
    find,
    notation="fcfg",
    advice="""
        The meaning feature is then left out. The grammar still checks, parses, samples and
        generates, with parse trees as its logical forms.
    """,
    faulty="""
        S[SEM=<DRS([x],[rain(x)])>] -> 'it' 'rains'
    """,
    mended="""
        S[SEM=<exists e.rain(e)>] -> 'it' 'rains'
    """,
)
