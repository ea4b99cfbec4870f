"""Unification with the occurs check."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from lrgen.terms.model import Compound, Opaque, Term, Var
from lrgen.terms.traversal import T

Bindings: TypeAlias = dict[Var, Term]
"""In order of binding, so the dict is its own trail: see `undo`."""


def dereference(term: Term, bindings: Bindings) -> Term:
    while type(term) is Var and term in bindings:
        term = bindings[term]
    return term


def unify(left: Term, right: Term, bindings: Bindings) -> bool:
    """Adds to `bindings`, even when it fails. Of two variables, the left one keeps its name."""
    stack = [left, right]
    while stack:
        right = stack.pop()
        left = stack.pop()
        while type(left) is Var and left in bindings:
            left = bindings[left]
        while type(right) is Var and right in bindings:
            right = bindings[right]
        if left is right:
            continue
        if type(right) is Var:
            if type(left) is tuple and _occurs(right, left, bindings):
                return False
            bindings[right] = left
        elif type(left) is Var:
            if type(right) is tuple and _occurs(left, right, bindings):
                return False
            bindings[left] = right
        elif type(left) is tuple and type(right) is tuple:
            index = len(left)
            if index != len(right):
                return False
            while index:
                index -= 1
                stack += left[index], right[index]
        elif isinstance(left, Opaque) or isinstance(right, Opaque):
            if not isinstance(left, Opaque):
                left, right = right, left
            assert isinstance(left, Opaque)
            if type(right) is tuple:
                stack += left.opened(), right
            elif not left.equals(right):
                return False
        elif left != right:
            return False
    return True


def unifiable(left: Term, right: Term) -> bool:
    return unify(left, right, {})


def undo(bindings: Bindings, size: int) -> None:
    """Takes back all that was bound since `len(bindings)` was `size`."""
    while len(bindings) > size:
        bindings.popitem()


def resolve(term: T, bindings: Bindings) -> T:
    """The term with all its bound variables replaced."""
    try:
        result: T = _resolve_all((term,), bindings)[0]
    except RecursionError:
        result = _resolve_deep(term, bindings)
    return result


def _occurs(variable: Var, term: Compound, bindings: Bindings) -> bool:
    stack = list(term)
    while stack:
        part = stack.pop()
        if type(part) is tuple:
            stack += part
        elif type(part) is Var:
            if part is variable:
                return True
            if part in bindings:
                stack.append(bindings[part])
    return False


def _resolve_all(terms: Compound, bindings: Bindings) -> Compound:
    resolved = []
    for term in terms:
        while type(term) is Var and term in bindings:
            term = bindings[term]
        resolved.append(_resolve_all(term, bindings) if type(term) is tuple else term)
    return tuple(resolved)


def _resolve_deep(term: Term, bindings: Bindings) -> Any:
    built: list[Term] = []
    pending: Iterator[Term] = iter((term,))
    above: list[tuple[list[Term], Iterator[Term]]] = []
    while True:
        for part in pending:
            part = dereference(part, bindings)
            if type(part) is tuple:
                above.append((built, pending))
                built, pending = [], iter(part)
                break
            built.append(part)
        else:
            if not above:
                return built[0]
            finished = tuple(built)
            built, pending = above.pop()
            built.append(finished)
