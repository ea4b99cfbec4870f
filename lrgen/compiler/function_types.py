"""Infers where a grammar's lambda terms can flow, and how each rule uses them.

Places that can pass a term to each other share a type, by unification (Steensgaard's analysis).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

from lrgen.compiler.normal_form.inlining import inline_unifications
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Rule
from lrgen.grammar.model import Grammar
from lrgen.syntax import Clause
from lrgen.terms import (
    Term,
    TermPath,
    Var,
    arguments,
    functor,
    positions,
    variables,
)
from lrgen.terms.beta import CONCATENATION, EXECUTED, STRUCTURE, TUPLE, Calculus

_OPERAND, _RESULT = "operand", "result"
_PLACES = ("head", "scope", "body")
"""Where a variable can stand: free in the head, under its binder, or in the body."""
DEEPEST_CLAUSE = 200
"""Execution recurses on a clause's depth. Leaving a grammar to the matcher costs speed alone."""


class StuckApplication(NamedTuple):
    """A function that is applied, or a term that an application is given, and never reduces."""

    clause: Clause
    path: TermPath
    value: tuple[Clause, TermPath] | None
    """For an application, one of the terms that it may be given as its function."""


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


class FunctionTypes:
    def __init__(self, calculus: Calculus, grammar: Grammar, normal: NormalForm) -> None:
        self.calculus = calculus
        self.grammar = grammar
        self.calls = _Type()
        self.has_vacuous_abstraction = False
        self.arities: dict[Term, set[int]] = {}
        self.abstractions: list[_Abstraction] = []
        self.kept_variables: set[Var] = set()
        """Those of the quantifiers, and of the abstractions that are never applied."""
        self._start = TypedClause(self, [Rule(grammar.start.goal, ())] if grammar.start else [])
        own = {*grammar.program.clauses, *grammar.made_clauses}
        self.library = TypedClause(
            self, [rule for rule in normal.definitions.rules.values() if rule.clause not in own]
        )

    def of_clause(self, clause: Clause) -> TypedClause:
        rules = map(inline_unifications, self.grammar.translate(clause).rules)
        return TypedClause(self, [rule for rule in rules if rule])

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

    def stuck(self, typed: Mapping[Clause, TypedClause]) -> Iterator[StuckApplication]:
        """NLTK's logic applies constants, so one counts only if its operand is a lambda."""
        calculus = self.calculus
        functions = {found.own.root for found in self.abstractions}
        values: dict[_Type, list[tuple[Clause, TermPath, bool]]] = {}
        for clause, uses in typed.items():
            for path, term, own in uses.constants:
                operand = own.root.parts.get(_OPERAND)
                is_plain = calculus.takes_more_arguments(term)
                is_stuck = operand is not None and (not is_plain or operand.root in functions)
                values.setdefault(own.root, []).append((clause, (1, *path), is_stuck))
                if is_stuck and is_plain and own.root in functions and own.operand_count():
                    yield StuckApplication(clause, (1, *path), None)
        for clause, uses in typed.items():
            for path, function in uses.applications:
                given = values.get(function.root, [])
                if given and function.root not in functions and all(stuck for *_, stuck in given):
                    yield StuckApplication(clause, (1, *path), given[0][:2])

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


class TypedClause:
    """A clause's rules, with the type of each variable and how often it is used."""

    def __init__(self, types: FunctionTypes, rules: Sequence[Rule]) -> None:
        self.types: dict[Var, _Type] = {}
        self._all = types
        self._calculus = types.calculus
        self.rules = rules
        self._bound: Counter[Var] = Counter()
        self._uses: dict[str, Counter[Var]] = {place: Counter() for place in _PLACES}
        self.constants: list[tuple[TermPath, Term, _Type]] = []
        """The head's subterms that are no variable, abstraction or application."""
        self._patterns: list[_Type] = []
        """The types of the terms that the body asks for."""
        self._in_goals: list[_Type] = []
        self.applications: list[tuple[TermPath, _Type]] = []
        """The variables that the head applies, with their types."""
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
            if path is not None and type(term[1]) is Var:
                self.applications.append(((*path, 1), function))
        elif calculus.is_binder(term):
            if calculus.is_abstraction(term):
                parts = {number: self._all.calls.part(object()) for number in parts}
                self._all.abstractions.append(_Abstraction(term[1], own, parts[1], parts[2]))
                self._all.has_vacuous_abstraction |= term[1] not in variables(term[2])
            else:
                self._all.kept_variables.add(term[1])
                self.constants += [(path, term, own)] if path else []
            own.root.is_function = True
            self._bound[term[1]] += 1
            self.types.setdefault(term[1], parts[1]).merge(parts.pop(1))
            scope |= {term[1]}
        elif path:
            self.constants.append((path, term, own))
        for number, part in parts.items():
            self._visit(term[number], part, None if path is None else (*path, number), scope)

    def touches_functions(self) -> bool:
        return any(found.root.holds_function for found in self.types.values())

    def meaning_places(self) -> list[int]:
        """The arguments of the first rule's head that hold a part of the logical form."""
        head = self.rules[0].head
        name, arity = functor(head.term)
        own = self._all.calls.part(head.predicate)
        places = range(1, arity + 1)
        return [place for place in places if own.part(((name, arity), place)).root.is_in_meaning]

    def inspects_a_meaning(self) -> bool:
        """Whether the body asks for a certain meaning, or for the same one twice."""
        repeated = [self.types[hole] for hole, count in self._uses["body"].items() if count > 1]
        return any(found.root.is_in_meaning for found in (*self._patterns, *repeated))

    def builds_tuples(self) -> bool:
        return any(
            functor(term)[0] in (TUPLE, CONCATENATION) and own.root.is_in_meaning
            for _, term, own in self.constants
        )

    def is_beyond_tables(self) -> bool:
        """A built-in may do anything with a function, and a structure has open features."""
        return any(found.root.holds_function for found in self._in_goals) or any(
            functor(term)[0] == STRUCTURE and own.root.is_in_meaning
            for _, term, own in self.constants
        )

    def is_linear(self) -> bool:
        """Whether each function that comes in goes out once, and none is inspected."""
        if len(self.rules) > 1 and self.touches_functions():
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
        if len(self.rules) != 1:
            return frozenset()
        functions = [
            path
            for path, term in positions(self.rules[0].head.term, DEEPEST_CLAUSE)
            if self._calculus.is_binder(term) or self._calculus.is_application(term)
        ]
        names = (
            functor(term)[0]
            for path, term, _ in self.constants
            if any(path[: len(above)] == above for above in functions)
        )
        return frozenset(name for name in names if type(name) is not Var)

    def expanded(self, clause: Any) -> Term:
        """The clause with `\\x.dog(x)` for each constant `dog` that may be applied."""
        for path, term, own in reversed(self.constants):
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
