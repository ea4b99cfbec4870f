"""Lambda terms: beta reduction, and the normal form in which logical forms are compared.

A bound variable is a `Var` in a grammar's terms, and a frozen variable in a logical form. The
normal form names them by their order, so terms that differ only in those names become equal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError
from lrgen.terms.model import NUMBERED_VARIABLE, Compound, Term, Var, arguments, functor
from lrgen.terms.traversal import subterms

TUPLE = "$tuple"
CONCATENATION = "$concatenation"
"""Reduces to a tuple of its arguments, with those that are tuples spliced in."""
STRUCTURE = "$structure"
"""A feature structure, with an argument for each feature."""
EXECUTED = "^"
"""The abstraction in tables, where applications have been executed by unification."""
UNKNOWN = "?"
"""What a closed calculus makes of a variable that nothing binds."""

_MOVES_A_STEP = 5
_MOVES_A_CHECKPOINT = 1000

_Environment: TypeAlias = dict[Term, "_Closure"]
_Closure: TypeAlias = tuple[Any, _Environment]
_NO_BINDINGS: _Environment = {}
_END: _Closure = (None, _NO_BINDINGS)
_SPINE: Any = object()
"""Heads a function that does not reduce, and its operands."""


@dataclass(frozen=True)
class Calculus:
    """Which functors of a grammar are lambda terms, and how they reduce."""

    abstraction: str
    application: str
    quantifiers: frozenset[tuple[str, int]] = frozenset()
    """Names and arities. The first argument is a variable, which is bound in the others."""
    associative: frozenset[str] = frozenset()
    """Binary functors whose grouping does not count. The normal form groups to the left."""
    connectives: frozenset[str] | None = None
    """If given, any other functor `f(a)` applied to `b` is `f(a, b)`."""
    is_closed: bool = False
    """Whether an unbound variable is `UNKNOWN`. Otherwise it stands for any term."""

    def is_abstraction(self, term: Any) -> bool:
        return (
            type(term) is tuple
            and len(term) == 3
            and term[0] == self.abstraction
            and is_variable(term[1])
        )

    def is_application(self, term: Any) -> bool:
        return type(term) is tuple and len(term) == 3 and term[0] == self.application

    def is_binder(self, term: Any) -> bool:
        """Whether the term is an abstraction or a quantification."""
        if type(term) is not tuple or len(term) < 3 or not is_variable(term[1]):
            return False
        is_abstraction = len(term) == 3 and term[0] == self.abstraction
        return is_abstraction or (term[0], len(term) - 1) in self.quantifiers

    def is_well_bound(self, term: Term) -> bool:
        """Whether each binder in a term has a variable of its own, as in a normal form."""
        binders = {*self.quantifiers, (self.abstraction, 2)}
        bound = [arguments(part)[0] for part in subterms(term) if functor(part) in binders]
        return all(map(is_variable, bound)) and len(set(bound)) == len(bound)

    def takes_more_arguments(self, term: Any) -> bool:
        """Whether applying the term adds to its arguments."""
        name = term[0] if type(term) is tuple else term
        if self.connectives is None or type(name) is not str:
            return False
        return name not in self.connectives and not name.startswith("$")

    def normalise(self, term: Term, letters_for: Callable[[str], str]) -> Term:
        """The beta-normal form. Raises LimitError if there is none, or it is far too large.

        `letters_for` gives, for the name that a bound variable had, the letters of its new name.
        """
        naming = _Naming(letters_for, frozenset())
        result = self._reduce(term, naming)
        if naming.free.isdisjoint(naming.given):
            return result
        return self._reduce(term, _Naming(letters_for, frozenset(naming.free)))

    def comparable(self, term: Term) -> Term:
        """The normal form, without the differences that do not change a meaning."""
        return self._reduce(term, _Naming(lambda _: "#", frozenset()), hides_empty_parts=True)

    def _reduce(self, whole: Term, naming: _Naming, *, hides_empty_parts: bool = False) -> Term:
        """Leftmost-outermost reduction, by a Krivine machine that goes on under each head."""
        abstraction, application = self.abstraction, self.application
        todo: list[_Closure] = [(whole, _NO_BINDINGS)]
        parts: list[Any] = [None]
        above: list[list[Any]] = []
        budget, moves = Budget(limits.GOAL_STEPS, _refusal), 0
        while todo:
            if (closure := todo.pop()) is _END:
                built = self._built(parts, hides_empty_parts)
                parts = above.pop()
                parts.append(built)
                continue
            term, environment = closure
            operands: list[_Closure] = []
            while True:
                moves += 1
                if moves > _MOVES_A_CHECKPOINT:
                    budget.spend(moves / _MOVES_A_STEP)
                    moves = 0
                if type(term) is tuple and len(term) == 3:
                    if term[0] == application:
                        bound = environment.get(term[2]) if is_variable(term[2]) else None
                        operands.append(bound or (term[2], environment))
                        term = term[1]
                        continue
                    if operands and term[0] == abstraction and is_variable(term[1]):
                        term, environment = term[2], {**environment, term[1]: operands.pop()}
                        moves += len(environment) >> 6
                        continue
                elif environment and is_variable(term) and term in environment:
                    term, environment = environment[term]
                    continue
                break
            if type(term) is Var and self.is_closed:
                term = UNKNOWN
            if operands and not self.takes_more_arguments(term):
                opened, below = [_SPINE], [*operands, (term, environment)]
            elif type(term) is not tuple:
                if not operands:
                    parts.append(term)
                    naming.free.add(term)
                    continue
                opened, below = [term], operands
            elif is_variable(term):
                parts.append(term)
                if environment is not naming.fresh:
                    naming.free.add(term[1])
                continue
            elif self.is_binder(term):
                variable = naming.variable_for(term[1])
                environment = {**environment, term[1]: (variable, naming.fresh)}
                moves += len(environment) >> 6
                opened, below = [term[0], variable], [(part, environment) for part in term[:1:-1]]
            else:
                opened, below = [term[0]], [*operands, *[(p, environment) for p in term[:0:-1]]]
                if parts[0] == term[0] and (
                    term[0] in self.associative or term[0] == CONCATENATION
                ):
                    todo += below
                    continue
            above.append(parts)
            parts = opened
            todo.append(_END)
            todo += below
        result: Term = parts[1]
        return result

    def _built(self, parts: list[Any], hides_empty_parts: bool) -> Term:
        name = parts[0]
        if name is _SPINE:
            return grouped(self.application, parts[1:])
        if name in self.associative:
            return grouped(name, parts[1:])
        if name == CONCATENATION:
            parts = [TUPLE, *(item for part in parts[1:] for item in _spliced(part))]
        if hides_empty_parts and parts[0] == TUPLE:
            parts = [TUPLE, *(piece for item in parts[1:] for piece in visible_pieces(item))]
        return tuple(parts)


def is_variable(term: Any) -> bool:
    """Whether a binder can bind the term: a logic variable, or a frozen one."""
    if type(term) is tuple:
        return len(term) == 2 and term[0] == NUMBERED_VARIABLE and type(term[1]) is str
    return type(term) is Var


def visible_pieces(item: Term) -> Iterator[Term]:
    """A tuple's item as it is read back. Printing hides empty strings, and where one ends."""
    if type(item) is str or type(item) is int:
        yield from filter(None, map(str.strip, str(item).split(",")))
    else:
        yield item


def linked(items: Sequence[Term], rest: Term = "") -> Term:
    """A tuple's items as the tables hold them: each is joined to all that follow it."""
    return reduce(lambda following, item: (CONCATENATION, item, following), reversed(items), rest)


def _spliced(part: Term) -> Compound:
    return part[1:] if type(part) is tuple and part[0] == TUPLE else (part,)


def grouped(name: str, operands: Sequence[Term]) -> Term:
    """The operands joined by a binary functor, to the left."""
    return reduce(lambda left, right: (name, left, right), operands)


def operands_of(chain: Compound) -> list[Term]:
    """The terms that a binary functor joins, however they are grouped."""
    found, stack = [], [chain]
    while stack:
        term = stack.pop()
        if type(term) is tuple and len(term) == 3 and term[0] == chain[0]:
            stack += term[:0:-1]
        else:
            found.append(term)
    return list(found)


def _refusal() -> LimitError:
    return LimitError(
        f"beta reduction passes the limit of {limits.GOAL_STEPS:,} steps; "
        "a function that is applied to itself may never reach a normal form"
    )


class _Naming:
    """Names bound variables in order: with `xyz`, as x, y, z, z1, z2 and so on."""

    def __init__(self, letters_for: Callable[[str], str], taken: frozenset[Term]) -> None:
        self.given: list[str] = []
        self.free: set[Term] = set()
        """The constants and free variables met so far, whose names a binder must not take."""
        self.fresh: _Environment = {}
        """The environment of a renamed variable, which tells it from a free one."""
        self._letters_for = letters_for
        self._taken = taken
        self._counts: dict[str, int] = {}

    def variable_for(self, old: Any) -> Term:
        letters = self._letters_for(old.name if type(old) is Var else old[1])
        while True:
            count = self._counts.get(letters, 0)
            self._counts[letters] = count + 1
            beyond = count - len(letters) + 1
            name = f"{letters[-1]}{beyond}" if beyond > 0 else letters[count]
            if name not in self._taken:
                self.given.append(name)
                return (NUMBERED_VARIABLE, name)
