"""A feature's name or value that occurs once, and is near another."""

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.support.diagnostic import Diagnostic

CODE = "misspelt-feature"


def find(context: CheckContext) -> list[Diagnostic]:
    return [error for error in context.program.errors if error.code == CODE]


CHECK = Check(
    CODE,
    "warning",
    "In an `.fcfg` file, a feature's name or value occurs once and is near another.",
    find,
    notation="fcfg",
    advice="""
        A missing feature unifies with anything, so a misspelt name switches agreement off, and a
        misspelt value agrees with nothing. Letter case counts.
    """,
    faulty="""
        S -> N[NUM=?n] V[NUM=?n]
        N[NUM=sg] -> 'Kim'
        V[NMU=sg] -> 'sings'
    """,
    mended="""
        S -> N[NUM=?n] V[NUM=?n]
        N[NUM=sg] -> 'Kim'
        V[NUM=sg] -> 'sings'
    """,
)
