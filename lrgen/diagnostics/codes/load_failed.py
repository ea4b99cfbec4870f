"""A directive or a term expansion that was to make clauses, and did not run to its end."""

from collections.abc import Iterator

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import each_or_once
from lrgen.grammar.loading import LOAD_FAILED
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Clause


def find(context: CheckContext) -> Iterator[Diagnostic]:
    alike: dict[str, list[Diagnostic]] = {}
    for problem in context.grammar.errors:
        if problem.code == LOAD_FAILED and not _is_main_program(problem, context):
            alike.setdefault(problem.message, []).append(problem)
    for problems in alike.values():
        yield from each_or_once(problems, lambda problem: problem)


def _is_main_program(problem: Diagnostic, context: CheckContext) -> bool:
    """Whether a directive stops at input or the like, and could change nothing that rules call."""
    if not (problem.message.startswith("this directive") and "not supported" in problem.message):
        return False
    if context.normal.problems or not context.grammar.start:
        return False
    naming = (*context.program.directives, *context.grammar.made_clauses)
    changeable = {name for clause in naming if _may_be_dynamic(clause) for name in clause.constants}
    return changeable.isdisjoint(predicate.name for predicate in context.normal.reached)


def _may_be_dynamic(clause: Clause) -> bool:
    return not clause.is_written or "dynamic" in clause.span.text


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
