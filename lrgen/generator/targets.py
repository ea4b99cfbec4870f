"""The nodes of a logical form as the matcher sees them, and how a known head matches one.

A chain such as `a & b & c` is one node, and so is a tuple. Any run of their items is a target too.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from lrgen.terms import Term, Var, arguments, functor, subterms
from lrgen.terms.beta import (
    CONCATENATION,
    TUPLE,
    Calculus,
    grouped,
    is_variable,
    operands_of,
    visible_pieces,
)

_ITEM = "$item"
"""Names the run of a tuple's pieces that one item must give. A tuple is not spliced into it."""


@dataclass(eq=False, slots=True)
class Target:
    term: Term
    name: Term
    """A leaf is its own name."""
    parts: Sequence[Target] | None
    size: int

    def head_name(self, calculus: Calculus) -> Term | None:
        """The only name that a matching term can start with, if there is just one."""
        target = self
        while target.parts and target.name == calculus.application:
            target = target.parts[0]
        return None if target.name in (CONCATENATION, _ITEM) else target.name


Pairs: TypeAlias = Sequence[tuple[Term, Target]]
"""Terms, each with the target that it must match."""


class Substituter(Protocol):
    def substituted(self, term: Term, bound: Term, value: Term) -> Term: ...

    def is_flexible(self, term: Term, name: Term) -> bool:
        """Whether the term may turn out to be a chain of the named functor."""


class Targets:
    def __init__(self, lf: Term, calculus: Calculus) -> None:
        self._calculus = calculus
        self._runs: dict[Hashable, Target] = {}
        term = calculus.comparable(lf)
        self.root = self._tree(term)
        self.names = frozenset(names_in(term, calculus))
        self.rules: dict[Hashable, list[int]] = {}
        """For each index of rules, those that use no other names."""

    def _tree(self, whole: Term) -> Target:
        order = [(whole, self._parts(whole))]
        for _, parts in order:
            order += [(part, self._parts(part)) for part in parts or ()]
        built: dict[int, Target] = {}
        for term, parts in reversed(order):
            below = None if parts is None else [built[id(part)] for part in parts]
            name = term if below is None else functor(term)[0]
            target = Target(term, name, below, 1 + sum(part.size for part in below or ()))
            built.setdefault(id(term), target)
        return built[id(whole)]

    def _parts(self, term: Any) -> Sequence[Term] | None:
        if type(term) is not tuple or is_variable(term):
            return None
        return operands_of(term) if term[0] in self._calculus.associative else term[1:]

    def decompositions(
        self, head: Any, operands: Sequence[Term], target: Target, reducer: Substituter
    ) -> Iterator[Pairs]:
        """Each way in which a term that reduces no further at its head can match a target."""
        calculus, parts = self._calculus, target.parts
        if operands and calculus.takes_more_arguments(head):
            head = (functor(head)[0], *arguments(head), *operands)
        elif operands:
            head = grouped(calculus.application, [head, *operands])
        name = functor(head)[0]
        if parts is None:
            if head == target.term:
                yield ()
        elif name in (TUPLE, CONCATENATION) and target.name in (TUPLE, CONCATENATION):
            yield from self._splits_of_tuple(head, parts)
        elif target.name in (CONCATENATION, _ITEM):
            if type(head) is tuple:
                if len(parts) == 1:
                    yield [(head, parts[0])]
            elif list(visible_pieces(head)) == [part.term for part in parts]:
                yield ()
        elif type(head) is not tuple or name != target.name:
            return
        elif name in calculus.associative:
            yield from self._splits_of_chain(head, parts, reducer)
        elif len(head) - 1 != len(parts):
            return
        elif not calculus.is_binder(head):
            yield list(zip(head[1:], parts, strict=True))
        elif is_variable(variable := parts[0].term):
            bodies = [reducer.substituted(body, head[1], variable) for body in head[2:]]
            yield list(zip(bodies, parts[1:], strict=True))

    def _splits_of_chain(
        self, chain: Any, items: Sequence[Target], reducer: Substituter
    ) -> Iterator[Pairs]:
        name, (first, *rest) = chain[0], operands_of(chain)
        widest = len(items) - len(rest)
        widths = range(1, widest + 1)
        if not reducer.is_flexible(first, name):
            widths = widths[:1]
        elif not any(reducer.is_flexible(operand, name) for operand in rest):
            widths = widths[-1:]
        others = rest.pop()
        for operand in reversed(rest):
            others = (name, operand, others)
        for width in widths:
            yield [
                (first, self._run(name, items[:width])),
                (others, self._run(name, items[width:])),
            ]

    def _splits_of_tuple(self, head: Any, items: Sequence[Target]) -> Iterator[Pairs]:
        if len(head) == 1:
            if not items:
                yield ()
            return
        kind = _ITEM if head[0] == TUPLE else CONCATENATION
        for width in range(len(items) * (len(head) == 2), len(items) + 1):
            rest = (head[0], *head[2:]), self._run(CONCATENATION, items[width:])
            yield [(head[1], self._run(kind, items[:width])), rest]

    def _run(self, name: str, items: Sequence[Target]) -> Target:
        if len(items) == 1 and name in self._calculus.associative:
            return items[0]
        if (key := (name, *items)) not in self._runs:
            terms = [item.term for item in items]
            term = grouped(name, terms) if name in self._calculus.associative else (TUPLE, *terms)
            self._runs[key] = Target(term, name, items, 1 + sum(item.size for item in items))
        return self._runs[key]


def names_in(term: Term, calculus: Calculus) -> list[Term]:
    """The constants and functors that stay in a term's normal form, unless it drops operands."""
    reducible = (calculus.abstraction, calculus.application, CONCATENATION, TUPLE)
    names = (functor(part)[0] for part in subterms(term))
    kept = (name for name in names if type(name) is not Var and name not in reducible)
    return [piece for name in kept for piece in visible_pieces(name)]
