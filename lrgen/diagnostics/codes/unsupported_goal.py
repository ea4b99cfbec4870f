"""A part of a rule that cannot be run. Translation finds these; this places them."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import each_or_once, path_of
from lrgen.engine.builtins import why_unsupported
from lrgen.engine.rules import Predicate
from lrgen.support.diagnostic import Diagnostic, Fix
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import TermPath, functor, subterm_at

CODE = "unsupported-goal"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    normal = context.normal
    if not normal.problems:
        return
    clauses = sorted(
        {rule.clause for rule in context.rules if rule.clause} | normal.class_entries.keys(),
        key=lambda span: span.start,
    )
    alike: dict[object, tuple[Diagnostic, list[tuple[Clause, TermPath]]]] = {}
    for problem in normal.problems:
        clause = _clause_with(problem.span, clauses)
        if clause is None:
            if problem.span.source in context.program.sources:
                yield problem
            continue
        path = path_of(clause, problem.span)
        name, arity = functor(subterm_at(clause.term, path) or "")
        if _is_unknown(problem, name, arity) and context.may_be_defined_unseen(name):
            continue
        entry = normal.class_entries.get(clause)
        _, places = alike.setdefault((problem.message, clause.shape.key, path), (problem, []))
        places += [(member, path) for member in (entry.clauses.values() if entry else [clause])]
    for problem, places in alike.values():
        yield from each_or_once(places, partial(_moved, problem))


def _clause_with(span: Span, clauses: list[Clause]) -> Clause | None:
    for index in reversed(range(bisect_right(clauses, span.start, key=lambda span: span.start))):
        if clauses[index].source is span.source:
            return clauses[index] if span.start < clauses[index].end else None
    return None


def _is_unknown(problem: Diagnostic, name: object, arity: int) -> bool:
    """Whether a definition of the goal would mend it."""
    if type(name) is not str or why_unsupported(name, arity):
        return False
    return problem.message.startswith(f"{Predicate(name, arity, False)} ")


def _moved(problem: Diagnostic, place: tuple[Clause, TermPath]) -> Diagnostic:
    clause, path = place
    if functor(subterm_at(clause.term, path) or "") == ("=>", 2):
        arrow = clause.name_span_at(path)
        fixes = (Fix("Change => to >=", ((arrow, ">="),)),)
        message = "`=>` is not a comparison. Prolog writes it as `>=`."
        return replace(problem, span=arrow, message=message, fixes=fixes)
    return replace(problem, span=clause.span_at(path))


CHECK = Check(
    CODE,
    "error; a warning for a cut, and a hint for output",
    "A rule that the start goal reaches has a side effect, an unknown goal or an ignored cut.",
    find,
    stops_generation=True,
    advice="""
        A goal that changes the program or reaches outside it, such as `assertz/1` or `shell/1`, is
        refused, and the message says what to write instead. Debugging output succeeds silently.

        Cuts, pushback and `\\+` before words are honoured wherever Prolog could run the grammar.
        Where it could not, as under left recursion, a cut is ignored and the others are refused.
        `% lrgen: direction parse` or `generate` has Prolog's order judge the sentences even so.
    """,
    faulty="""
        s(hums(X)) --> np(X), [hums], { assertz(heard(X)) }.
        np(ann)    --> [ann].
    """,
    mended="""
        s(hums(X)) --> np(X), [hums].
        np(ann)    --> [ann].

        hear(Words) :- phrase(s(hums(X)), Words), assertz(heard(X)).
    """,
)
