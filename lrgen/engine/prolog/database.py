"""Clauses as they were written, to run in Prolog's order. Each is compiled when first called."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeAlias

from lrgen.engine.definitions import Definitions, Procedure
from lrgen.engine.prolog.dcg import Translator, conjuncts, unqualified
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.syntax import read_term
from lrgen.terms import CONS, Bindings, Term, Var, arguments, dereference, functor, subterms

Indicator: TypeAlias = tuple[Any, int]
"""A predicate's name and arity. A nonterminal's counts its two word lists."""

_LIBRARY = Path(__file__).with_name("library.pl")
_CLAUSE = re.compile(r"^(?:'(\S+?)'|([a-z]\w*)|\w+ (\S+)).*?\.$", re.M | re.S)
"""In the library: a clause, with its head's name or its head's operator."""


def indicator_of(clause: Term) -> Indicator:
    """What a clause or a grammar rule defines."""
    clause = unqualified(clause, {})
    if functor(clause) == ("-->", 2):
        name, arity = functor(unqualified(conjuncts(arguments(clause)[0], {})[0], {}))
        return name, arity + 2
    return functor(unqualified(head_and_body(clause)[0], {}))


def head_and_body(clause: Term) -> tuple[Term, Term]:
    return (
        clause[1:] if type(clause) is tuple and functor(clause) == (":-", 2) else (clause, "true")
    )


class CompiledPredicate:
    def __init__(self, clauses: Sequence[Term], spells_atoms: bool) -> None:
        clauses = [unqualified(clause, {}) for clause in clauses]
        self.is_nonterminal = any(functor(clause) == ("-->", 2) for clause in clauses)
        translator = Translator(spells_atoms, {})
        rules = dict(enumerate(_rule(clause, translator) for clause in clauses))
        self.definitions = Definitions(rules)
        if self.is_nonterminal:
            heads = {number: _with_next_word(rule.head.term, {}) for number, rule in rules.items()}
            rules = {number: Rule(Literal(Kind.PREDICATE, heads[number]), ()) for number in heads}
        self._procedure = Procedure(list(rules), rules)

    def candidates(self, call: Term, bindings: Bindings) -> list[int]:
        indexed = _with_next_word(call, bindings) if self.is_nonterminal else call
        return self._procedure.candidates(indexed, bindings)


class Database:
    """A grammar's own definition replaces the library's. Threads may share an unchanged one."""

    def __init__(self, clauses: Mapping[Indicator, Iterable[Term]], spells_atoms: bool) -> None:
        self.clauses = {indicator: list(terms) for indicator, terms in clauses.items()}
        self.spells_atoms = spells_atoms
        """Whether a string in a grammar rule stands for characters, and not for their codes."""
        self._compiled: dict[Indicator, CompiledPredicate | None] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Database, (self.clauses, self.spells_atoms)

    def predicate(self, indicator: Indicator) -> CompiledPredicate | None:
        if indicator not in self._compiled:
            if indicator in self.clauses:
                found = CompiledPredicate(self.clauses[indicator], self.spells_atoms)
                return self._compiled.setdefault(indicator, found)
            self._compiled[indicator] = _library_predicate(indicator)
        return self._compiled[indicator]

    def changing(self, indicator: Indicator) -> list[Term]:
        """A predicate's clauses, for the caller to change. Calls under way keep the old ones."""
        self._compiled.pop(indicator, None)
        return self.clauses.setdefault(indicator, [])

    def symbols_reached(self, goal: Term) -> set[Term]:
        """The names and constants in a goal, and in all the clauses that it might come to call."""
        found: set[Term] = set()
        todo = [goal]
        for term in todo:
            for name, _ in map(functor, subterms(term)):
                if type(name) is not Var and name not in found:
                    found.add(name)
                    todo += self._by_name.get(name, ())
        return found

    @cached_property
    def _by_name(self) -> dict[Term, list[Term]]:
        by_name: dict[Term, list[Term]] = {}
        for (name, _), clauses in self.clauses.items():
            by_name.setdefault(name, []).extend(clauses)
        return by_name


def in_library(indicator: Indicator) -> bool:
    return indicator in _library_clauses(indicator[0])


@cache
def _library_predicate(indicator: Indicator) -> CompiledPredicate | None:
    clauses = _library_clauses(indicator[0]).get(indicator)
    return CompiledPredicate(clauses, spells_atoms=False) if clauses else None


def _library_clauses(name: Term) -> dict[Indicator, list[Term]]:
    return _read(name) if name in _library_texts() else {}


@cache
def _read(name: str) -> dict[Indicator, list[Term]]:
    """Reading all of the library would take longer than most grammars take to run."""
    clauses: dict[Indicator, list[Term]] = {}
    for clause in map(read_term, _library_texts()[name]):
        clauses.setdefault(indicator_of(clause), []).append(clause)
    return clauses


@cache
def _library_texts() -> dict[str, list[str]]:
    texts: dict[str, list[str]] = {}
    for found in _CLAUSE.finditer(_LIBRARY.read_text("utf-8")):
        texts.setdefault(found[1] or found[2] or found[3], []).append(found[0])
    return texts


def _rule(clause: Term, translator: Translator) -> Rule:
    if functor(clause) == ("-->", 2):
        clause = translator.rule(*arguments(clause))
    head, body = head_and_body(clause)
    goals = [("call", goal) if type(goal) is Var else goal for goal in conjuncts(body, {})]
    literals = [Literal(Kind.PREDICATE, goal) for goal in goals if goal != "true"]
    return Rule(Literal(Kind.PREDICATE, unqualified(head, {})), tuple(literals))


def _with_next_word(call: Term, bindings: Bindings) -> Term:
    """With a further argument, so that a lexicon is indexed by its words."""
    assert type(call) is tuple
    words = dereference(call[-2], bindings)
    return *call, words[1] if type(words) is tuple and functor(words) == (CONS, 2) else Var()
