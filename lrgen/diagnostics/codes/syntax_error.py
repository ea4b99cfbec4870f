"""Text that is not a clause."""

from collections.abc import Iterator

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import each_or_once, quoted
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.syntax import Clause
from lrgen.terms import functor, subterm_at

CODE = "syntax-error"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    yield from (error for error in context.program.errors if error.code == CODE)
    by_shape: dict[str, list[Clause]] = {}
    for clause in context.headless:
        by_shape.setdefault(clause.shape.key, []).append(clause)
    for clauses in by_shape.values():
        yield from each_or_once(clauses, _headless)


def _headless(clause: Clause) -> Diagnostic:
    name, arity = functor(clause.term)
    if (name, arity) == ("->", 2):
        arrow = clause.name_span_at(())
        message = "a grammar rule is written with `-->`, not `->`"
        fix = Fix("Change -> to -->", ((arrow, "-->"),))
        return Diagnostic(CODE, Severity.ERROR, arrow, message, fixes=(fix,))
    if name not in ("-->", "--->", ":-") or arity != 2:
        message = (
            f"{quoted(clause.span_at(()))} is not a clause, since it has no head\n"
            "If it continues the clause before it, end that one with a comma, not a full stop."
        )
        return Diagnostic(CODE, Severity.ERROR, clause.span_at(()), message)
    has_pushback = functor(subterm_at(clause.term, (1,)) or "") == (",", 2)
    head = clause.span_at((1, 1) if has_pushback else (1,))
    message = (
        f"{quoted(head)} cannot be the head of a rule\n"
        "A head is a name that starts with a small letter, with any arguments, as in `np(X)`."
    )
    return Diagnostic(CODE, Severity.ERROR, head, message)


CHECK = Check(
    CODE,
    "error",
    "Some text is not a Prolog clause.",
    find,
    stops_generation=True,
    advice="""
        The usual causes are an unclosed bracket or quote, and a missing comma or full stop.
        Reading resumes at the next clause, and what the broken one would have defined is not
        reported as undefined.
    """,
    faulty="""
        s(hums(X)) --> np(X) [hums].
        np(ann)    --> [ann].
    """,
    mended="""
        s(hums(X)) --> np(X), [hums].
        np(ann)    --> [ann].
    """,
)
