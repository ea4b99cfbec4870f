"""A directive or a term expansion that was to make clauses, and did not run to its end."""

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.grammar.loading import LOAD_FAILED
from lrgen.support.diagnostic import Diagnostic


def find(context: CheckContext) -> list[Diagnostic]:
    return [problem for problem in context.grammar.errors if problem.code == LOAD_FAILED]


CHECK = Check(
    LOAD_FAILED,
    "warning",
    "A directive or a term expansion that makes clauses fails, raises or passes the limit.",
    find,
    advice="""
        lrgen runs `term_expansion/2`, and each directive that can reach `assertz/1`, `retract/1`
        or the like. As in Prolog, they see only the clauses above them, and the rest of the file
        still loads. They cannot read or write files.

        The grammar may lack clauses that Prolog would have, so mend this before you trust it.
    """,
    faulty="""
        :- dynamic known/1.
        :- forall(person(X), assertz(known(X))).
        person(ann).
        s(hums(X)) --> [X, hums], { known(X) }.
    """,
    mended="""
        :- dynamic known/1.
        person(ann).
        :- forall(person(X), assertz(known(X))).
        s(hums(X)) --> [X, hums], { known(X) }.
    """,
)
