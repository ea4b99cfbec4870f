"""A directive that loads a file that is not there."""

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.support.diagnostic import Diagnostic

CODE = "missing-file"


def find(context: CheckContext) -> list[Diagnostic]:
    return [error for error in context.program.errors if error.code == CODE]


CHECK = Check(
    CODE,
    "error",
    "A file that the grammar loads cannot be found or read.",
    find,
    stops_generation=True,
    advice="""
        The name is relative to the file that holds the directive. The endings `.pl`, `.prolog`,
        `.dcg` and `.pro` are tried, then the name as it stands. Libraries, as in `library(lists)`,
        are never looked for.

        While a file is missing nothing is reported as undefined, since that file may define it.
    """,
    faulty="""
        :- ensure_loaded(name).
        s(hums(X)) --> np(X), [hums].
    """,
    mended="""
        :- ensure_loaded(names).
        s(hums(X)) --> np(X), [hums].
    """,
    other_files={"names.pl": "np(ann) --> [ann]."},
)
