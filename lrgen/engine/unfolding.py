"""Compiles a rule, once, to a function that unifies its head with a call and gives its body.

The head is not built unless the call has a variable there, and ground parts are never copied.
"""

from collections.abc import Callable
from itertools import count
from typing import TypeAlias

from lrgen.engine.rules import Rule
from lrgen.support.assembly import Code
from lrgen.terms import Bindings, Compound, Meter, Term, Var, is_ground, rename, unbound, unify

Unfold: TypeAlias = Callable[[Term, Bindings, Meter | None], Compound | None]
"""The terms of the body's literals, or None if the head does not match. It adds to the bindings."""

_MATCHED_DEPTH = 3
"""Below this, a head's subterm is built and then unified."""
_BUILT_DEPTH = 40
_SYMBOLS = 500


def compile_rule(rule: Rule) -> Unfold:
    head, body = rule.head.term, tuple([literal.term for literal in rule.body])
    if is_ground((head, body)):
        return lambda call, bindings, meter: body if unify(call, head, bindings, meter) else None
    try:
        return _Compiler().function(head, body)
    except _TooLarge:

        def copy(call: Term, bindings: Bindings, meter: Meter | None) -> Compound | None:
            fresh: dict[Var, Term] = {}
            return (
                rename(body, fresh) if unify(call, rename(head, fresh), bindings, meter) else None
            )

        return copy


class _TooLarge(Exception):
    """Python's own compiler would be slow on the rule, or refuse it."""


class _Compiler:
    def __init__(self) -> None:
        self._code = Code(["call", "b", "m"], Var=Var, unify=unify, unbound=unbound)
        self._locals: dict[Var, str] = {}
        self._numbers = count()
        self._symbols = 0

    def function(self, head: Term, body: Compound) -> Unfold:
        if type(head) is tuple:
            self._match_parts("call", head, 1, is_call=True)
        terms = [self._built(term, 1) for term in body]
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
            self._match(name, part, depth)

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
            occurs = f"type({name}) in (tuple, Var) and {value} in unbound({name}, b, m)"
            add(f"if {occurs}: return None", depth=depth + 2)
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
