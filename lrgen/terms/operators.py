"""Operator tables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from lrgen.support.errors import ReadError

MAX_PRIORITY = 1200
ARGUMENT_PRIORITY = 999

_FIXITIES = {
    "fx": "prefix",
    "fy": "prefix",
    "xfx": "infix",
    "xfy": "infix",
    "yfx": "infix",
    "xf": "postfix",
    "yf": "postfix",
}


class Operator(NamedTuple):
    priority: int
    type: str

    @property
    def left(self) -> int:
        """The highest priority that the left operand may have."""
        return self.priority - (self.type[0] != "y")

    @property
    def right(self) -> int:
        """The highest priority that the right operand may have."""
        return self.priority - (self.type[-1] != "y")


class Operators:
    """An immutable operator table. `prefix`, `infix` and `postfix` are for reading only.

    Table files of version 1 were compiled when `(A | B)` was read as `(A ; B)`, `'[]'` as `[]` and
    `1r3` as `rdiv(1, 3)`. With `is_version_1`, logical forms are read in that way to match them.
    """

    __slots__ = ("_entries", "infix", "is_version_1", "names", "postfix", "prefix")

    def __init__(self, entries: Iterable[tuple[int, str, str]], is_version_1: bool = False) -> None:
        """Later entries replace earlier ones, and priority 0 removes an operator."""
        self.is_version_1 = is_version_1
        latest = {(_FIXITIES[entry[1]], entry[2]): entry for entry in entries}
        self._entries = frozenset(entry for entry in latest.values() if entry[0])
        self.names = frozenset(name for _, _, name in self._entries)
        self.prefix: dict[str, Operator] = {}
        self.infix: dict[str, Operator] = {}
        self.postfix: dict[str, Operator] = {}
        for priority, type, name in self._entries:
            getattr(self, _FIXITIES[type])[name] = Operator(priority, type)

    def declare(self, priority: int, type: str, name: str) -> Operators:
        """The table after `op(priority, type, name)`."""
        if not 0 <= priority <= MAX_PRIORITY:
            raise ReadError(f"an operator's priority is from 0 to {MAX_PRIORITY}, not {priority}")
        if type not in _FIXITIES:
            raise ReadError(f"an operator's type is one of {', '.join(_FIXITIES)}, not `{type}`")
        if name in (",", "[]", "{}"):
            raise ReadError(f"`{name}` cannot be declared as an operator")
        if name == "|" and (_FIXITIES[type] != "infix" or 0 < priority <= 1000):
            raise ReadError("`|` can only be an infix operator with a priority above 1000")
        return Operators([*self._entries, (priority, type, name)], self.is_version_1)

    def of_version_1(self) -> Operators:
        return Operators(self._entries, is_version_1=True)

    def declarations(self) -> list[tuple[int, str, str]]:
        """The arguments of `declare` that turn the standard table into this one."""
        removed = [
            (0, type, name)
            for _, type, name in STANDARD_OPERATORS._entries
            if name not in getattr(self, _FIXITIES[type])
        ]
        return sorted([*removed, *self._entries - STANDARD_OPERATORS._entries])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Operators)
            and self._entries == other._entries
            and self.is_version_1 == other.is_version_1
        )

    def __hash__(self) -> int:
        return hash(self._entries)

    def __reduce__(self) -> tuple[type[Operators], tuple[object, ...]]:
        return Operators, (sorted(self._entries), self.is_version_1)

    def __repr__(self) -> str:
        return f"Operators(standard + {self.declarations()})"


STANDARD_OPERATORS = Operators(
    (priority, type, name)
    for priority, type, names in [
        (1200, "xfx", ":- --> =>"),
        (1200, "fx", ":- ?-"),
        (1150, "fx", "discontiguous dynamic initialization meta_predicate module_transparent"),
        (1150, "fx", "multifile public table thread_initialization thread_local volatile"),
        (1105, "xfy", "|"),
        (1100, "xfy", ";"),
        (1050, "xfy", "-> *->"),
        (1000, "xfy", ","),
        (900, "fy", r"\+"),
        (800, "xfx", ":="),
        (700, "xfx", r"< = =.. =:= =< == =@= =\= > >= @< @=< @> @>= \= \== \=@= as is >:< :<"),
        (600, "xfy", ":"),
        (500, "yfx", r"+ - /\ \/"),
        (400, "yfx", "* / // << >> div mod rdiv rem xor"),
        (200, "xfx", "**"),
        (200, "xfy", "^"),
        (200, "fy", "+ - \\"),
        (100, "yfx", "."),
        (1, "fx", "$"),
    ]
    for name in names.split()
)
"""SWI-Prolog 9's table."""
