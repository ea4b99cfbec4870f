"""Executes a grammar's applications at compile time, so that the tables see reduced meanings.

An abstraction becomes `X^Body`, and applying a function becomes unifying it with `Operand^Result`
(Pereira and Shieber, "Prolog and Natural-Language Analysis", section 4.1). That is beta reduction
as long as each function is used exactly once. Type inference finds the rules that may copy or
drop a function. They are left out, and a logical form that may need one goes to the matcher.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

from lrgen.compiler.normal_form.inlining import inline_unifications
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Rule
from lrgen.grammar.families import families_by_predicate
from lrgen.grammar.model import Grammar
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.syntax.clause import abstracted
from lrgen.terms import (
    CONS,
    NIL,
    Bindings,
    Term,
    TermPath,
    Var,
    arguments,
    depth,
    functor,
    positions,
    resolve,
    subterms,
    unify,
    variables,
)
from lrgen.terms.beta import CONCATENATION, EXECUTED, STRUCTURE, TUPLE, Calculus

_OPERAND, _RESULT = "operand", "result"
_PLACES = ("head", "scope", "body")
"""Where a variable can stand: free in the head, under its binder, or in the body."""
_DEEPEST_CLAUSE = 200
"""Execution recurses on a clause's depth. Leaving a grammar to the matcher costs speed alone."""


@dataclass(frozen=True)
class Execution:
    grammar: Grammar
    triggers: frozenset[frozenset[Term]]
    """The tables may lack sentences for a logical form that has all the names in one of these."""
    left_out: Sequence[Clause]
    """The clauses that keep logical forms from the tables."""

    def abandoned(self) -> Execution:
        return _nothing(self.grammar, ())


def execute(normal: NormalForm, calculus: Calculus) -> Execution:
    grammar = normal.grammar
    clauses = [clause for predicate in normal.reached for clause in grammar.clauses(predicate)]
    clauses.sort(key={c: n for n, c in enumerate(grammar.program.clauses)}.__getitem__)
    if unfit := [clause for clause in clauses if not _is_executable(clause, calculus)]:
        return _nothing(grammar, unfit)
    types = _Types(calculus, grammar, normal)
    typed = {clause: types.of_clause(clause) for clause in clauses}
    types.solve()
    unfit = [clause for clause, uses in typed.items() if uses.is_beyond_tables()]
    if unfit or types.library.touches_functions() or types.start_drops_a_function():
        return _nothing(grammar, unfit)
    executed, left_out = [], []
    triggers = {frozenset[Term]([calculus.application])}
    for clause, uses in typed.items():
        checkpoint()
        if not uses.is_linear():
            left_out.append(clause)
            triggers.add(frozenset() if types.has_vacuous_abstraction else uses.names_in_meaning())
        elif (term := _executed(uses.expanded(clause.term), types)) is not None:
            executed.append(clause if term == clause.term else _Executed(clause, term))
    if frozenset() in triggers:
        return _nothing(grammar, left_out)
    triggers.update(frozenset([name]) for name in types.uncertain_names())
    return Execution(_with_clauses(grammar, executed), frozenset(triggers), left_out)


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
    return not has_own_caret and depth(clause.term) <= _DEEPEST_CLAUSE


def _executed(clause: Term, types: _Types) -> Term | None:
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


class _Executed(Clause):
    """A clause with other meanings than it was written with, in the same place."""

    __slots__ = ("_written",)

    def __init__(self, written: Clause, term: Term) -> None:
        self._written = written
        self.source, self.start, self.end = written.source, written.start, written.end
        fixed = {part[0] for part in subterms(written.shape.template) if type(part) is tuple}
        shape, self.constants = abstracted(term, {*fixed, EXECUTED, CONS, NIL, "!", "{}"})
        marks = written.shape.head_marks
        self.shape = replace(shape, key=shape.key + repr(sorted(marks)), head_marks=marks)

    def span_at(self, path: TermPath) -> Span:
        return self._written.span_at(path)

    def name_span_at(self, path: TermPath) -> Span:
        return self._written.name_span_at(path)

    def path_at(self, offset: int) -> TermPath:
        return self._written.path_at(offset)


class _Type:
    """The terms that can meet in one place. Types only merge, so no grammar is ill-typed."""

    __slots__ = ("_merged_into", "holds_function", "is_function", "is_in_meaning", "parts")

    def __init__(self) -> None:
        self._merged_into: _Type | None = None
        self.parts: dict[Hashable, _Type] = {}
        self.is_function = False
        """Whether a term may be a function, a quantification or an application."""
        self.holds_function = False
        self.is_in_meaning = False

    @property
    def root(self) -> _Type:
        found = self
        while found._merged_into:
            found = found._merged_into
        if found is not self:
            self._merged_into = found
        return found

    def part(self, key: Hashable) -> _Type:
        parts = self.root.parts
        return parts.get(key) or parts.setdefault(key, _Type())

    def merge(self, other: _Type) -> None:
        pairs = [(self, other)]
        while pairs:
            kept, gone = sorted((one.root for one in pairs.pop()), key=lambda t: -len(t.parts))
            if kept is not gone:
                gone._merged_into = kept
                kept.is_function |= gone.is_function
                pairs += [(kept.parts.setdefault(key, t), t) for key, t in gone.parts.items()]

    def operand_count(self) -> int:
        """How many operands make a function of this type a value. 0 if there is no end to them."""
        seen = [self.root]
        while _OPERAND in seen[-1].parts:
            if (result := seen[-1].parts[_RESULT].root) in seen:
                return 0
            seen.append(result)
        return len(seen) - 1


class _Abstraction(NamedTuple):
    variable: Var
    own: _Type
    operand: _Type
    result: _Type


class _Types:
    def __init__(self, calculus: Calculus, grammar: Grammar, normal: NormalForm) -> None:
        self.calculus = calculus
        self.grammar = grammar
        self.calls = _Type()
        self.has_vacuous_abstraction = False
        self.arities: dict[Term, set[int]] = {}
        self.abstractions: list[_Abstraction] = []
        self.kept_variables: set[Var] = set()
        """Those of the quantifiers, and of the abstractions that are never applied."""
        self._start = _TypedClause(self, [Rule(grammar.start.goal, ())] if grammar.start else [])
        own = set(grammar.program.clauses)
        self.library = _TypedClause(
            self, [rule for rule in normal.definitions.rules.values() if rule.clause not in own]
        )

    def of_clause(self, clause: Clause) -> _TypedClause:
        rules = map(inline_unifications, self.grammar.translate(clause).rules)
        return _TypedClause(self, [rule for rule in rules if rule])

    def solve(self) -> None:
        self._apply_abstractions()
        holders: dict[_Type, list[_Type]] = {}
        for whole in _within([self.calls]):
            for part in whole.parts.values():
                holders.setdefault(part.root, []).append(whole)
        found = [part for part in holders if part.is_function]
        for part in found:
            part.holds_function = True
            for whole in holders.get(part, ()):
                if not whole.holds_function:
                    whole.holds_function = True
                    found.append(whole)
        if start := self.grammar.start:
            for part in _within([self._start.types[start.lf]]):
                part.is_in_meaning = True

    def _apply_abstractions(self) -> None:
        """One that no application can reach stays in the logical form, as a quantifier does."""
        waiting = self.abstractions
        while applied := [found for found in waiting if _OPERAND in found.own.root.parts]:
            waiting = [found for found in waiting if _OPERAND not in found.own.root.parts]
            for _, own, operand, result in applied:
                own.part(_OPERAND).merge(operand)
                own.part(_RESULT).merge(result)
        for variable, own, _, body in waiting:
            own.part("body").merge(body)
            self.kept_variables.add(variable)

    def start_drops_a_function(self) -> bool:
        lf = self.grammar.start and self.grammar.start.lf
        others = (found for variable, found in self._start.types.items() if variable is not lf)
        return any(found.root.holds_function for found in others)

    def uncertain_names(self) -> Iterator[Term]:
        """Those that a logical form may have in another shape than the executed rules do."""
        yield from (name for name, arities in self.arities.items() if len(arities) > 1)
        start = self.grammar.start
        in_form = _within([self._start.types[start.lf]] if start else [])
        if self.calculus.abstraction == EXECUTED or any(_OPERAND in part.parts for part in in_form):
            yield self.calculus.abstraction


def _within(wholes: Iterable[_Type]) -> list[_Type]:
    found = [whole.root for whole in wholes]
    seen = set(found)
    for whole in found:
        for part in whole.parts.values():
            if part.root not in seen:
                seen.add(part.root)
                found.append(part.root)
    return found


class _TypedClause:
    """A clause's rules, with the type of each variable and how often it is used."""

    def __init__(self, types: _Types, rules: Sequence[Rule]) -> None:
        self.types: dict[Var, _Type] = {}
        self._all = types
        self._calculus = types.calculus
        self._rules = rules
        self._bound: Counter[Var] = Counter()
        self._uses: dict[str, Counter[Var]] = {place: Counter() for place in _PLACES}
        self._constants: list[tuple[TermPath, Term, _Type]] = []
        """The head's subterms that are neither variables nor lambda terms."""
        self._patterns: list[_Type] = []
        """The types of the terms that the body asks for."""
        self._in_goals: list[_Type] = []
        for rule in rules:
            for literal in (rule.head, *rule.body):
                if literal.is_call or literal.kind is Kind.NEGATION:
                    found = types.calls.part(literal.predicate)
                elif literal.kind is not Kind.WORD or type(literal.term) is not str:
                    self._in_goals.append(found := types.calls.part(object()))
                else:
                    continue
                self._visit(literal.term, found, () if literal is rule.head else None, frozenset())

    def _visit(self, term: Any, own: _Type, path: TermPath | None, scope: frozenset[Var]) -> None:
        """`path` is None in the body."""
        calculus = self._calculus
        if type(term) is Var:
            self.types.setdefault(term, own).merge(own)
            self._uses["body" if path is None else "scope" if term in scope else "head"][term] += 1
            return
        if path is None:
            self._patterns.append(own)
        name, arity = functor(term)
        shape = (name if type(name) is str else None, arity)
        parts = {number: own.part((shape, number)) for number in range(1, arity + 1)}
        if calculus.is_application(term):
            function = self._all.calls.part(object())
            function.part(_RESULT).merge(own)
            function.is_function = own.root.is_function = True
            parts = {1: function, 2: function.part(_OPERAND)}
        elif calculus.is_binder(term):
            if calculus.is_abstraction(term):
                parts = {number: self._all.calls.part(object()) for number in parts}
                self._all.abstractions.append(_Abstraction(term[1], own, parts[1], parts[2]))
                self._all.has_vacuous_abstraction |= term[1] not in variables(term[2])
            else:
                self._all.kept_variables.add(term[1])
            own.root.is_function = True
            self._bound[term[1]] += 1
            self.types.setdefault(term[1], parts[1]).merge(parts.pop(1))
            scope |= {term[1]}
        elif path:
            self._constants.append((path, term, own))
        for number, part in parts.items():
            self._visit(term[number], part, None if path is None else (*path, number), scope)

    def touches_functions(self) -> bool:
        return any(found.root.holds_function for found in self.types.values())

    def is_beyond_tables(self) -> bool:
        """A built-in may do anything with a function, and tuples and structures match loosely."""
        return any(found.root.holds_function for found in self._in_goals) or any(
            functor(term)[0] in (TUPLE, CONCATENATION, STRUCTURE) and own.root.is_in_meaning
            for _, term, own in self._constants
        )

    def is_linear(self) -> bool:
        """Whether each function that comes in goes out once, and none is inspected."""
        if len(self._rules) > 1 and self.touches_functions():
            return False
        if any(found.root.is_function for found in self._patterns):
            return False
        for variable, found in self.types.items():
            head, scope, body = (self._uses[place][variable] for place in _PLACES)
            holds_function = found.root.holds_function
            if self._bound[variable]:
                is_substituted = variable not in self._all.kept_variables
                is_copied = holds_function and is_substituted and scope != 1
                if is_copied or head or body or self._bound[variable] > 1:
                    return False
            elif holds_function:
                if (head, body) != (1, 1):
                    return False
            elif self._calculus.is_closed and found.root.is_in_meaning and not body:
                return False
        return True

    def names_in_meaning(self) -> frozenset[Term]:
        """The constants that any logical form built with this clause has."""
        if len(self._rules) != 1:
            return frozenset()
        functions = [
            path
            for path, term in positions(self._rules[0].head.term, _DEEPEST_CLAUSE)
            if self._calculus.is_binder(term) or self._calculus.is_application(term)
        ]
        names = (
            functor(term)[0]
            for path, term, _ in self._constants
            if any(path[: len(above)] == above for above in functions)
        )
        return frozenset(name for name in names if type(name) is not Var)

    def expanded(self, clause: Any) -> Term:
        """The clause with `\\x.dog(x)` for each constant `dog` that may be applied."""
        for path, term, own in reversed(self._constants):
            if not self._calculus.takes_more_arguments(term):
                continue
            name, arity = functor(term)
            operands = [Var("x") for _ in range(own.operand_count())]
            self._all.arities.setdefault(name, set()).add(arity + len(operands))
            if operands:
                clause = _abstracted_at(clause, (1, *path), operands, self._calculus)
        return cast(Term, clause)


def _abstracted_at(term: Any, path: TermPath, operands: list[Var], calculus: Calculus) -> Term:
    if path:
        inner = _abstracted_at(term[path[0]], path[1:], operands, calculus)
        return (*term[: path[0]], inner, *term[path[0] + 1 :])
    body: Term = (functor(term)[0], *arguments(term), *operands)
    for operand in reversed(operands):
        body = (calculus.abstraction, operand, body)
    return body
