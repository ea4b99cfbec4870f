"""Executes a grammar's applications at compile time, so that the tables see reduced meanings.

An abstraction becomes `X^Body`, and applying a function becomes unifying it with `Operand^Result`
(Pereira and Shieber, "Prolog and Natural-Language Analysis", section 4.1). That is beta reduction
as long as each function is used exactly once. Type inference finds the rules that may copy or
drop a function. They are left out, for the matcher.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, cast

from lrgen.compiler.function_types import (
    DEEPEST_CLAUSE,
    FunctionTypes,
    StuckApplication,
    TypedClause,
)
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tuples import tuple_rules
from lrgen.grammar.families import families_by_predicate
from lrgen.grammar.model import Grammar
from lrgen.support.cancellation import checkpoint
from lrgen.syntax import Clause, ExpandedClause
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    depth,
    functor,
    resolve,
    substitute,
    subterms,
    unify,
)
from lrgen.terms.beta import EXECUTED, Calculus


@dataclass(frozen=True)
class Execution:
    grammar: Grammar
    triggers: frozenset[frozenset[Term]]
    """The tables may lack sentences for a logical form that has all the names in one of these."""
    left_out: Sequence[Clause]
    """The clauses that keep logical forms from the tables."""
    stuck: Sequence[StuckApplication] = ()

    def abandoned(self) -> Execution:
        return _nothing(self.grammar, ())


def execute(normal: NormalForm, calculus: Calculus) -> Execution:
    grammar = normal.grammar
    clauses = [clause for predicate in normal.reached for clause in grammar.clauses(predicate)]
    families = (family for families in grammar.definitions.values() for family in families)
    numbered = (zip(family.clauses, family.numbers, strict=True) for family in families)
    clauses.sort(key=dict(chain(*numbered)).__getitem__)
    if unfit := [clause for clause in clauses if not _is_executable(clause, calculus)]:
        return _nothing(grammar, unfit)
    types = FunctionTypes(calculus, grammar, normal)
    typed = {clause: types.of_clause(clause) for clause in clauses}
    types.solve()
    if any(uses.builds_tuples() for uses in typed.values()):
        return _of_tuples(grammar, typed)
    stuck = list(types.stuck(typed))
    unfit = [clause for clause, uses in typed.items() if uses.is_beyond_tables()]
    if unfit or types.library.touches_functions() or types.start_drops_a_function():
        return replace(_nothing(grammar, unfit), stuck=stuck)
    executed, left_out = [], []
    triggers = {frozenset[Term]([calculus.application])}
    for clause, uses in typed.items():
        checkpoint()
        if not uses.is_linear():
            left_out.append(clause)
            triggers.add(frozenset() if types.has_vacuous_abstraction else uses.names_in_meaning())
        elif (term := _executed(uses.expanded(clause.term), types)) is not None:
            executed.append(_in_place_of(clause, term))
    triggers.update(frozenset([name]) for name in types.uncertain_names())
    return Execution(_with_clauses(grammar, executed), frozenset(triggers), left_out, stuck)


def _of_tuples(grammar: Grammar, typed: Mapping[Clause, TypedClause]) -> Execution:
    start = grammar.start
    assert start
    rules = tuple_rules(typed, start.goal.predicate)
    clauses = [_in_place_of(clause, rule.executed(clause.term)) for clause, rule in rules.items()]
    goal = start.goal.with_term(substitute(start.goal.term, {start.lf: (EXECUTED, "", start.lf)}))
    executed = replace(_with_clauses(grammar, clauses), start=replace(start, goal=goal))
    left_out = [clause for clause in typed if clause not in rules]
    return Execution(executed, frozenset([frozenset()] if left_out else []), left_out)


def _in_place_of(clause: Clause, term: Term) -> Clause:
    if term == clause.term:
        return clause
    return ExpandedClause(clause, term, keeps_places=True, fixed=[EXECUTED])


def _nothing(grammar: Grammar, causes: Sequence[Clause]) -> Execution:
    return Execution(_with_clauses(grammar, []), frozenset([frozenset()]), causes)


def _with_clauses(grammar: Grammar, clauses: Sequence[Clause]) -> Grammar:
    """A predicate that has lost all its clauses is still defined, and fails."""
    definitions = {**dict.fromkeys(grammar.definitions, ()), **families_by_predicate(clauses)}
    program = replace(grammar.program, clauses=tuple(clauses))
    return replace(grammar, program=program, definitions=definitions)


def _is_executable(clause: Clause, calculus: Calculus) -> bool:
    """The grammar's own `^` would pass for a function."""
    shapes = {functor(part) for part in subterms(clause.term) if type(part) is tuple}
    has_own_caret = calculus.abstraction != EXECUTED and (EXECUTED, 2) in shapes
    return not has_own_caret and depth(clause.term) <= DEEPEST_CLAUSE


def _executed(clause: Term, types: FunctionTypes) -> Term | None:
    """None if the clause applies what is no function."""
    bindings: Bindings = {}
    calculus, holds = types.calculus, True

    def rewritten(term: Any) -> Term:
        nonlocal holds
        if type(term) is not tuple:
            return cast(Term, term)
        name, *parts = map(rewritten, term)
        if calculus.is_application(term):
            result = Var("?s" if calculus.is_closed else "S")
            holds &= unify(parts[0], (EXECUTED, parts[1], result), bindings)
            return result
        is_applied = calculus.is_abstraction(term) and term[1] not in types.kept_variables
        return (EXECUTED if is_applied else name, *parts)

    term = rewritten(clause)
    return resolve(term, bindings) if holds else None
