"""The representation of terms.

An atom is a `str`, an integer an `int`, and a compound a tuple of its name and its arguments.
The name may be a variable, which is how lexical classes and `=..` leave a functor open.

Terms may nest far deeper than Python's recursion limit, and `==` on tuples recurses. Compare
users' terms with `identical`, and use `variant_key` to put them in a dict.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

NIL = "[]"
CONS = "[|]"
NUMBERED_VARIABLE = "$VAR"
"""`("$VAR", "A")` is the variable `A` of a given logical form, frozen into a constant."""


class Var:
    """A logic variable. It equals only itself; the name is for display."""

    __slots__ = ("name",)

    def __init__(self, name: str = "_") -> None:
        self.name = name

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True)
class String:
    text: str


class Float(float):
    """A float that, as in Prolog, is not the same term as the integer of equal value."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return type(other) is Float and float.hex(self) == float.hex(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(float.hex(self))


@dataclass(frozen=True, slots=True)
class Rational:
    """A fraction such as `1r3`, in lowest terms and not a whole number: see `make_rational`."""

    numerator: int
    denominator: int

    def __neg__(self) -> Rational:
        return Rational(-self.numerator, self.denominator)


class QuotedNil(str):
    """The atom `'[]'`, which is spelt like the empty list and is another term."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return type(other) is QuotedNil

    def __ne__(self, other: object) -> bool:
        return type(other) is not QuotedNil

    def __hash__(self) -> int:
        return hash("'[]'")


QUOTED_NIL = QuotedNil(NIL)


class Opaque:
    """A ground term that is looked at only through these methods.

    The generator learns from the calls which parts of a logical form a result depends on.
    """

    __slots__ = ()

    def opened(self) -> Term:
        """The constant, or the compound with its arguments still opaque."""
        raise NotImplementedError

    def revealed(self) -> Term:
        """The whole term."""
        raise NotImplementedError

    def equals(self, other: Term) -> bool:
        """Whether it is the given constant, or the same term as another opaque one."""
        raise NotImplementedError

    def passes(self, test: Callable[[Term], Hashable]) -> Any:
        """What a function makes of the whole term. Equal functions must give equal results."""
        raise NotImplementedError


Compound: TypeAlias = tuple[Any, ...]
Term: TypeAlias = str | int | Float | Rational | String | Var | Opaque | Compound
TermPath: TypeAlias = tuple[int, ...]
"""Argument numbers, from 1, that lead from a term down to one of its subterms."""


def functor(term: Term) -> tuple[Any, int]:
    """The name and arity. A constant is its own name."""
    return (term[0], len(term) - 1) if type(term) is tuple else (term, 0)


def arguments(term: Term) -> Compound:
    return term[1:] if type(term) is tuple else ()


def make_atom(text: str) -> str:
    """The atom that is spelt so. It is never the empty list."""
    return QUOTED_NIL if text == NIL else text


def make_rational(numerator: int, denominator: int) -> int | Rational:
    """The quotient in lowest terms. The denominator is positive."""
    if numerator % denominator == 0:
        return numerator // denominator
    common = math.gcd(numerator, denominator)
    return Rational(numerator // common, denominator // common)


def make_list(items: Sequence[Term], tail: Term = NIL) -> Term:
    for item in reversed(items):
        tail = (CONS, item, tail)
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The elements of a list and its tail, which is `NIL` if the list is proper."""
    items = []
    while type(term) is tuple and len(term) == 3 and term[0] == CONS:
        items.append(term[1])
        term = term[2]
    return items, term
