"""A named variable that occurs once in its clause."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from functools import partial
from operator import attrgetter

from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import each_or_once
from lrgen.diagnostics.variables import (
    Variables,
    as_name,
    as_word,
    is_variable_note,
    renaming,
    variables_of,
)
from lrgen.engine.rules import Kind, Rule
from lrgen.grammar.families import Family
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Span
from lrgen.syntax import Clause, PrologNotation, Shape
from lrgen.terms import TermPath, Var, functor, variables

CODE = "singleton-variable"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    explained = {
        (clause, path) for end in context.flow_gaps for path in end.paths for clause in end.clauses
    }
    for predicate, families in context.grammar.definitions.items():
        if predicate.is_nonterminal or predicate in context.normal.reached:
            yield from _in_families(context, families, explained)
    yield from _wildcard_words(context)


def _wildcard_words(context: CheckContext) -> Iterator[Diagnostic]:
    """`[_]` skips a word in parsing, but gives generation none to say."""
    places: dict[tuple[Clause | None, TermPath], Rule] = {}
    for rule in context.rules:
        words = [
            literal
            for literal in rule.body
            if literal.kind is Kind.WORD and type(literal.term) is Var
        ]
        if words:
            others = (
                literal.term for literal in (rule.head, *rule.body) if literal.kind is not Kind.WORD
            )
            bound = set(variables(tuple(others)))
            places |= {(rule.clause, word.path): rule for word in words if word.term not in bound}
    for (_, path), rule in places.items():
        spans = (member.span_at(path) for member in context.normal.clauses_of(rule))
        yield from each_or_once([place for place in spans if place.text[:1] == "_"], _wildcard_word)


def _wildcard_word(span: Span) -> Diagnostic:
    message = (
        f"Nothing tells which word `{span.text}` stands for, so it can never be generated.\n"
        "Write the word, or a variable that the meaning or a goal in braces gives a value."
    )
    return Diagnostic(CODE, Severity.WARNING, span, message)


def _in_fragment(context: CheckContext) -> Iterator[Diagnostic]:
    """Facts count too: they are what a lexicon that others load is made of."""
    for predicate, families in context.grammar.definitions.items():
        rules = (family for family in families if predicate.is_nonterminal or _are_facts(family))
        yield from _in_families(context, rules, ())


def _are_facts(family: Family) -> bool:
    return functor(family.clauses[0].term) != (":-", 2)


def _in_families(
    context: CheckContext, families: Iterable[Family], explained: Container[tuple[Clause, TermPath]]
) -> Iterator[Diagnostic]:
    for family in families:
        by_shape: dict[Shape, list[Clause]] = {}
        for clause in filter(attrgetter("is_written"), family.clauses):
            by_shape.setdefault(clause.shape, []).append(clause)
        for shape, alike in by_shape.items():
            named = variables_of(shape)
            words = _unbound_words(context, alike[0], named)
            loose = dict.fromkeys([*named.singletons, *words])
            if loose and context.lacks_an_argument(alike[0]):
                continue
            paired = set()
            for name in loose:
                path = named.path(name)
                clauses = [member for member in alike if (member, path) not in explained]
                if clauses and name not in paired:
                    other = named.lookalike(name)
                    if other is None and not isinstance(context.program.notation, PrologNotation):
                        continue  # NLTK has no `_`, and a lone variable is its idiom for one.
                    if name in words and (other is None or other in words or named.count(name) > 1):
                        report = partial(_unbound_word, name, words[name])
                    else:
                        paired.add(other)
                        report = partial(_report, named, name, other, name in words)
                    yield from each_or_once(clauses, report)


def _unbound_words(
    context: CheckContext, clause: Clause, named: Variables
) -> dict[str, list[TermPath]]:
    """The variables that occur only as words, with their places."""
    places: dict[str, set[TermPath]] = {}
    for rule in context.grammar.translate(clause).rules if named.may_be_words else ():
        for literal in rule.body:
            if literal.kind is Kind.WORD and type(literal.term) is Var:
                places.setdefault(literal.term.name, set()).add(literal.path)
    return {
        name: sorted(paths)
        for name, paths in places.items()
        if len(paths) == named.count(name)
        and all(clause.span_at(path).text == name for path in paths)
    }


def _unbound_word(name: str, paths: list[TermPath], clause: Clause) -> Diagnostic:
    spans = [clause.span_at(path) for path in paths]
    fixes = tuple(
        Fix(alike[0].title, tuple(edit for fix in alike for edit in fix.edits))
        for alike in zip(*map(as_word, spans), strict=True)
    )
    message = (
        f"Nothing tells which word {name} stands for, so it can never be generated.\n"
        f"{is_variable_note(name)}. As a word, write '{name}'."
    )
    return Diagnostic(CODE, Severity.WARNING, spans[0], message, fixes=fixes)


def _report(
    named: Variables, name: str, other: str | None, is_word: bool, clause: Clause
) -> Diagnostic:
    span = named.span(clause, name)
    fixes = named.respellings(clause, name, other) if other else []
    related: tuple[Related, ...] = ()
    if other in named.singletons:
        message = f"{name} and {other} each occur only once. Should they be the same variable?"
        related = (Related(named.span(clause, other), f"{other} occurs only here"),)
    elif not other and (fixes := as_name(span, clause)):
        message = (
            f"{is_variable_note(name)}, and occurs only once. As a name, write {name.lower()}."
        )
    else:
        advice = f"Did you mean {other}?" if other else f"If that is meant, write _{name} or _."
        message = f"{name} occurs only once in this clause. {advice}"
        fixes += as_word(span) if is_word else renaming(span, name, f"_{name}")
    return Diagnostic(CODE, Severity.WARNING, span, message, related, tuple(fixes))


CHECK = Check(
    CODE,
    "warning",
    "A named variable occurs only once in its clause.",
    find,
    advice="""
        It links nothing, so it is often a misspelling that switches agreement off. If any value
        will do, start the name with `_`. A capitalised word is a variable too, and can never be
        generated: write `['Monday']`, not `[Monday]`.

        Only grammar rules and the clauses that they reach are checked.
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
