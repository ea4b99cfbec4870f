"""A parsed clause, with places given as token numbers so that many clauses can share it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from lrgen.terms import Term


class Role(Enum):
    FIXED = "fixed"
    """`value` is the same in every clause of the shape."""
    VARIABLE = "variable"
    """`value` is the variable's name."""
    ATOM = "atom"
    NUMBER = "number"
    STRING = "string"


@dataclass(slots=True, eq=False)
class Node:
    """A subterm from token `first` to token `last`, named by the token `name`.

    Unless the role says otherwise, that token is a hole, and each clause has its own value there.
    """

    role: Role
    value: Term
    name: int
    first: int
    last: int
    children: Sequence[Node] | None = None
    brackets: tuple[int, int] | None = None
    """The outermost round brackets that enclose just this term."""

    @property
    def extent(self) -> tuple[int, int]:
        return self.brackets or (self.first, self.last)

    def become(self, other: Node) -> None:
        self.role, self.value, self.children = other.role, other.value, other.children
        self.name, self.first, self.last = other.name, other.first, other.last
