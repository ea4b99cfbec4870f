"""Compiles a rule, once, to a function that unifies its head with a call and gives its body.

The head is not built unless the call has a variable there, and ground parts are never copied.
"""

from collections.abc import Callable
from itertools import count
from typing import TypeAlias

from lrgen.engine.builtins import builtin_of
from lrgen.engine.builtins.model import Comparison
from lrgen.engine.rules import Kind, Rule
from lrgen.support.assembly import Code
from lrgen.terms import (
    Bindings,
    Compound,
    Meter,
    Opaque,
    Term,
    Var,
    arguments,
    dereference,
    is_ground,
    occurs,
    rename,
    unbound,
    unify,
)

Unfold: TypeAlias = Callable[[Term, Bindings, Meter | None], Compound | None]
"""The terms of the body's literals, or None if the head does not match. It adds to the bindings."""

_MATCHED_DEPTH = 3
"""Below this, a head's subterm is built and then unified."""
_BUILT_DEPTH = 40
_SYMBOLS = 500


def compile_rule(rule: Rule, runs_guards: bool = False) -> Unfold:
    """With `runs_guards`, comparisons of integers are made as soon as the head has supplied them.

    A comparison that has held is then None in the body.
    """
    head, body = rule.head.term, tuple([literal.term for literal in rule.body])
    if is_ground((head, body)):
        return lambda call, bindings, meter: body if unify(call, head, bindings, meter) else None
    try:
        return _Compiler(_guards(rule) if runs_guards else {}).function(head, body)
    except _TooLarge:

        def copy(call: Term, bindings: Bindings, meter: Meter | None) -> Compound | None:
            fresh: dict[Var, Term] = {}
            return (
                rename(body, fresh) if unify(call, rename(head, fresh), bindings, meter) else None
            )

        return copy


def _guards(rule: Rule) -> dict[int, tuple[Comparison, Term, Term]]:
    guards = {}
    for place, (kind, term, _, _) in enumerate(rule.body):
        if kind is Kind.BUILTIN and (compare := builtin_of(term).comparison):
            left, right = arguments(term)
            if {type(left), type(right)} <= {Var, int}:
                guards[place] = compare, left, right
    return guards


def _operand(term: Term, bindings: Bindings) -> Term:
    while type(term) is Var and term in bindings:
        term = bindings[term]
    return term.revealed() if isinstance(term, Opaque) else term


class _TooLarge(Exception):
    """Python's own compiler would be slow on the rule, or refuse it."""


class _Compiler:
    def __init__(self, guards: dict[int, tuple[Comparison, Term, Term]]) -> None:
        self._guards = guards
        self._guarded: set[int] = set()
        self._code = Code(["call", "b", "m"], Var=Var, unify=unify, occurs=occurs, Opaque=Opaque)
        self._locals: dict[Var, str] = {}
        self._numbers = count()
        self._symbols = 0

    def function(self, head: Term, body: Compound) -> Unfold:
        if type(head) is tuple:
            self._match_parts("call", head, 1, is_call=True)
        terms = [self._built(term, 1) for term in body]
        for place in self._guarded:
            terms[place] = f"None if g{place} else {terms[place]}"
        self._code.add(f"return ({''.join(f'{term}, ' for term in terms)})")
        return self._code.function()

    def _match_parts(self, value: str, pattern: Compound, depth: int, is_call: bool) -> None:
        names = []
        later: list[tuple[str, Term]] = []
        for place, part in enumerate(pattern):
            is_deep_before = any(type(earlier) is tuple for _, earlier in later)
            if is_call and place == 0:
                names.append("_")
            elif type(part) is Var and part not in self._locals and not is_deep_before:
                names.append(self._local(part))
            else:
                names.append(f"x{next(self._numbers)}")
                later.append((names[-1], part))
        self._code.add(f"{', '.join(names)}, = {value}", depth=depth)
        for name, part in later:
            if is_call:
                self._run_guards()
            self._match(name, part, depth)
        if is_call:
            self._run_guards()

    def _run_guards(self) -> None:
        for place, (compare, *operands) in self._guards.items():
            unknowns = [operand for operand in operands if type(operand) is Var]
            if place in self._guarded or not all(map(self._locals.__contains__, unknowns)):
                continue
            self._guarded.add(place)
            # Against a constant, an opaque number is better asked for the verdict alone.
            value = self._code.datum(_operand if len(unknowns) == 2 else dereference)
            for name, operand in zip("xy", operands, strict=True):
                self._code.add(f"{name} = {self._built(operand, 1)}")
                self._code.add(f"if type({name}) is not int: {name} = {value}({name}, b)")
            self._code.add(
                f"g{place} = type(x) is int and type(y) is int",
                f"if g{place} and not {self._code.datum(compare)}(x, y): return None",
            )

    def _match(self, value: str, pattern: Term, depth: int) -> None:
        add = self._code.add
        if type(pattern) is Var and pattern not in self._locals:
            add(f"{self._local(pattern)} = {value}", depth=depth)
        elif type(pattern) not in (tuple, Var):
            constant = self._built(pattern, depth)
            test = f"{value} != {constant} and not unify({value}, {constant}, b, m)"
            add(f"if {test}: return None", depth=depth)
        elif type(pattern) is not tuple or depth > _MATCHED_DEPTH or is_ground(pattern):
            built = self._built(pattern, depth)
            add(f"if not unify({value}, {built}, b, m): return None", depth=depth)
        else:
            self._match_compound(value, pattern, depth)

    def _match_compound(self, value: str, pattern: Compound, depth: int) -> None:
        add, before = self._code.add, dict(self._locals)
        add(f"while type({value}) is Var and {value} in b: {value} = b[{value}]", depth=depth)
        add(f"if isinstance({value}, Opaque): {value} = {value}.opened()", depth=depth)
        add(f"if type({value}) is tuple and len({value}) == {len(pattern)}:", depth=depth)
        self._match_parts(value, pattern, depth + 1, is_call=False)
        add("else:", depth=depth)
        older = [name for variable, name in before.items() if variable in unbound(pattern, {})]
        for variable, name in self._locals.items():
            if variable not in before:
                self._create(variable, name, depth + 1)
        add(f"t = {self._built(pattern, depth + 1)}", depth=depth + 1)
        # Only the variables that the head has met before can hold the one that is to be bound.
        add(f"if type({value}) is Var:", depth=depth + 1)
        for name in older:
            may_hold_it = f"(type({name}) is tuple or type({name}) is Var)"
            add(f"if {may_hold_it} and occurs({value}, {name}, b, m): return None", depth=depth + 2)
        add(f"b[{value}] = t", depth=depth + 2)
        add(f"elif not unify({value}, t, b, m): return None", depth=depth + 1)

    def _built(self, term: Term, depth: int, nesting: int = 0) -> str:
        """An expression for the term, after statements that make its new variables."""
        self._symbols += 1
        if self._symbols > _SYMBOLS or nesting > _BUILT_DEPTH:
            raise _TooLarge
        if type(term) is Var:
            if term not in self._locals:
                self._create(term, self._local(term), depth)
            return self._locals[term]
        if type(term) is not tuple or is_ground(term):
            return self._code.datum(term)
        return f"({''.join(f'{self._built(part, depth, nesting + 1)}, ' for part in term)})"

    def _local(self, variable: Var) -> str:
        name = self._locals[variable] = f"v{len(self._locals)}"
        return name

    def _create(self, variable: Var, name: str, depth: int) -> None:
        self._code.add(f"{name} = Var({self._code.datum(variable.name)})", depth=depth)
