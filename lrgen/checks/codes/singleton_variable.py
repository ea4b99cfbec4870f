"""A named variable that occurs once in its clause."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import partial

from lrgen.checks.model import Check
from lrgen.checks.places import each_or_once
from lrgen.checks.subject import Subject
from lrgen.checks.variables import Variables, renaming
from lrgen.diagnostic import Diagnostic, Related, Severity
from lrgen.grammar.families import Family
from lrgen.reading import Clause, Shape
from lrgen.terms import TermPath, functor

CODE = "singleton-variable"


def find(subject: Subject) -> Iterator[Diagnostic]:
    explained = {
        (clause, path) for end in subject.loose_ends for path in end.paths for clause in end.clauses
    }
    for predicate, families in subject.grammar.definitions.items():
        if predicate.is_nonterminal or predicate in subject.normal.reached:
            yield from _in_families(families, explained)


def _in_fragment(subject: Subject) -> Iterator[Diagnostic]:
    """Facts count too: they are what a lexicon that others load is made of."""
    for predicate, families in subject.grammar.definitions.items():
        rules = (each for each in families if predicate.is_nonterminal or _are_facts(each))
        yield from _in_families(rules, ())


def _are_facts(family: Family) -> bool:
    return functor(family.clauses[0].term) != (":-", 2)


def _in_families(
    families: Iterable[Family], explained: Container[tuple[Clause, TermPath]]
) -> Iterator[Diagnostic]:
    for family in families:
        by_shape: dict[Shape, list[Clause]] = {}
        for clause in family.clauses:
            by_shape.setdefault(clause.shape, []).append(clause)
        for shape, alike in by_shape.items():
            named = Variables(shape)
            paired = set()
            for name in named.singletons:
                path = named.path(name)
                clauses = [each for each in alike if (each, path) not in explained]
                if clauses and name not in paired:
                    paired.add(other := named.lookalike(name))
                    yield from each_or_once(clauses, partial(_report, named, name, other))


def _report(named: Variables, name: str, other: str | None, clause: Clause) -> Diagnostic:
    span = named.span(clause, name)
    fixes = named.respellings(clause, name, other) if other else []
    related: tuple[Related, ...] = ()
    if other in named.singletons:
        message = f"{name} and {other} each occur only once. Should they be the same variable?"
        related = (Related(named.span(clause, other), f"{other} occurs only here"),)
    else:
        advice = f"Did you mean {other}?" if other else f"If that is meant, write _{name} or _."
        message = f"{name} occurs only once in this clause. {advice}"
        fixes += renaming(span, name, f"_{name}")
    return Diagnostic(CODE, Severity.WARNING, span, message, related, tuple(fixes))


CHECK = Check(
    CODE,
    "warning",
    "A named variable occurs only once in its clause.",
    find,
    advice="""
        Such a variable links nothing, so it is often a misspelling, and an agreement that it was
        to enforce does not hold. If any value will do there, write `_`, or start the name with `_`.

        Grammar rules are checked, and the clauses that they reach. Other code is left alone.
    """,
    faulty="""
        s(S) --> np(Number, X), vp(Numbr, X^S).
        np(sg, ann)      --> [ann].
        vp(sg, X^hum(X)) --> [hums].
        vp(pl, X^hum(X)) --> [hum].
    """,
    mended="""
        s(S) --> np(Number, X), vp(Number, X^S).
        np(sg, ann)      --> [ann].
        vp(sg, X^hum(X)) --> [hums].
        vp(pl, X^hum(X)) --> [hum].
    """,
)
IN_FRAGMENT = replace(CHECK, find=_in_fragment)
