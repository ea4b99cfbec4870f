"""The first pass: lark groups a clause's tokens into brackets and flat sequences.

Operators are declared by the text itself, so no fixed grammar can know their precedence.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.syntax.prolog.faults import Fault
from lrgen.syntax.prolog.kinds import HEAD_MARK, LAYOUT

if TYPE_CHECKING:
    from lark import Lark

_GRAMMAR = """
start: _items
group: ROUND _items END_ROUND | SQUARE _items END_SQUARE | CURLY _items END_CURLY
_items: | _items OTHER | _items group
%declare ROUND END_ROUND SQUARE END_SQUARE CURLY END_CURLY OTHER
"""
_TERMINALS = {
    "(": "ROUND",
    ")": "END_ROUND",
    "[": "SQUARE",
    "]": "END_SQUARE",
    "{": "CURLY",
    "}": "END_CURLY",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Group(NamedTuple):
    """A pair of brackets, by their token numbers, and what stands between them."""

    open: int
    items: list[Item]
    close: int


Item: TypeAlias = int | Group
"""A token's number, or a group."""


def group_tokens(kinds: Sequence[str]) -> list[Item]:
    """The outermost sequence, without layout."""
    from lark import UnexpectedToken

    try:
        items: Any = _parser().parse(kinds)
    except UnexpectedToken as error:
        raise _mismatch(
            kinds, error.token.start_pos if error.token in _TERMINALS else None
        ) from None
    return list(items)


def _mismatch(kinds: Sequence[str], closer: int | None) -> Fault:
    """Explains a closing bracket that does not fit, or else the end of the clause."""
    opened = []
    for index, kind in enumerate(kinds[:closer]):
        if kind in _CLOSERS:
            opened.append(index)
        elif kind in _TERMINALS:
            opened.pop()
    if closer is not None and not opened:
        return Fault(f"this `{kinds[closer]}` closes no bracket", closer)
    bracket = kinds[opened[-1]]
    message = f"this `{bracket}` is never closed: `{_CLOSERS[bracket]}` is missing"
    return Fault(message + ("" if closer is None else f" before `{kinds[closer]}`"), opened[-1])


@cache
def _parser() -> Lark:
    from lark import Lark, Token, Transformer
    from lark.lexer import Lexer

    class KindLexer(Lexer):
        def __init__(self, configuration: object) -> None:
            pass

        def lex(self, kinds: Sequence[str]) -> Iterator[Token]:  # type: ignore[override]
            depth = 0
            for index, kind in enumerate(kinds):
                if kind in _TERMINALS:
                    checkpoint()
                    depth += 1 if kind in _CLOSERS else -1
                    if depth > limits.NESTING:
                        raise too_deep(index)
                if kind not in (LAYOUT, HEAD_MARK):
                    yield Token(_TERMINALS.get(kind, "OTHER"), kind, index)

    class Grouper(Transformer[Token, list[Item]]):
        def start(self, children: list[Any]) -> list[Any]:
            return [child if type(child) is Group else child.start_pos for child in children]

        def group(self, children: list[Any]) -> Group:
            opener, *items, closer = self.start(children)
            return Group(opener, items, closer)

    return Lark(_GRAMMAR, parser="lalr", lexer=KindLexer, transformer=Grouper())


def too_deep(token: int) -> Fault:
    return Fault(f"this term passes the nesting limit of {limits.NESTING:,} levels", token)
