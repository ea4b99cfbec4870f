"""Unification with the occurs check."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from lrgen.terms.model import Compound, Opaque, Term, Var
from lrgen.terms.traversal import T

Bindings: TypeAlias = dict[Var, Term]
"""In order of binding, so the dict is its own trail: see `undo`."""

_LONG_WALK = 32


class Meter:
    """Watches the long walks over one search's terms: reports them, and spares repeating them."""

    __slots__ = ("_report", "ground", "symbols")

    def __init__(self, report: Callable[[int], None]) -> None:
        self._report = report
        self.symbols = 0
        self.ground: dict[int, tuple[int, Compound]] = {}
        """Compounds without unbound variables, by identity, after the bindings that it took."""

    def read(self, symbols: int) -> None:
        self.symbols += symbols
        self._report(symbols)

    def forget(self, size: int) -> None:
        """To be called when the bindings are undone to that size."""
        ground = self.ground
        while ground and ground[next(reversed(ground))][0] > size:
            ground.popitem()


def dereference(term: Term, bindings: Bindings) -> Term:
    while type(term) is Var and term in bindings:
        term = bindings[term]
    return term


def unify(left: Term, right: Term, bindings: Bindings, meter: Meter | None = None) -> bool:
    """Adds to `bindings`, even when it fails. Of two variables, the left one keeps its name."""
    stack = [left, right]
    compounds = 0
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
            if type(left) is tuple and occurs(right, left, bindings, meter):
                return False
            bindings[right] = left
        elif type(left) is Var:
            if type(right) is tuple and occurs(left, right, bindings, meter):
                return False
            bindings[left] = right
        elif type(left) is tuple and type(right) is tuple:
            index = len(left)
            if index != len(right):
                return False
            compounds += 1
            if compounds == _LONG_WALK and meter:
                meter.read(3 * compounds)
                compounds = 0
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


def resolved_size(term: Term, bindings: Bindings, most: int) -> int:
    """How many symbols `resolve` would give. Counting stops soon after `most`."""
    parts = [term]
    for part in parts:
        if type(value := dereference(part, bindings)) is tuple:
            parts += value
            if len(parts) > most:
                break
    return len(parts)


def occurs(variable: Var, term: Term, bindings: Bindings, meter: Meter | None = None) -> bool:
    """Short terms, and short lists above all, are walked without the cost of noting the way."""
    stack = [term]
    compounds = _LONG_WALK if meter and meter.ground else 0
    for part in stack:
        if type(part) is Var:
            if part is variable:
                return True
            if part in bindings:
                stack.append(bindings[part])
        elif type(part) is tuple:
            if compounds == _LONG_WALK:
                return variable in unbound(term, bindings, meter)
            compounds += 1
            stack += part
    return False


def unbound(term: Term, bindings: Bindings, meter: Meter | None = None) -> list[Var]:
    """The term's unbound variables, in no order and perhaps more than once."""
    found = []
    known = meter.ground if meter else ()
    visited: dict[int, Compound] = {}
    stack = [term]
    while stack:
        part = stack.pop()
        if type(part) is tuple:
            if (identity := id(part)) not in visited and identity not in known:
                visited[identity] = part
                stack += part
        elif type(part) is Var:
            if part in bindings:
                stack.append(bindings[part])
            else:
                found.append(part)
    if meter and len(visited) > _LONG_WALK:
        if not found:
            size = len(bindings)
            meter.ground.update({identity: (size, part) for identity, part in visited.items()})
        meter.read(3 * len(visited))
    return found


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
