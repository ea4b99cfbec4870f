"""From a clause's text to its shape and constants, with one parse for each pattern of tokens."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from operator import itemgetter
from typing import Any, TypeAlias, TypeVar

from lrgen.support import limits
from lrgen.syntax.prolog.literals import Syntax, kind_of, value_of
from lrgen.syntax.prolog.precedence import group_tokens, resolve_operators
from lrgen.syntax.prolog.shapes import NodeRole, convert_strings, shape_of
from lrgen.syntax.prolog.tokens import BadToken, Fault
from lrgen.terms import Float, Term

V = TypeVar("V")

_REMEMBERED_TOKENS = 30_000
_REMEMBERED_PATTERNS = 2_000
_LONGEST_REMEMBERED = 200


class TokenMemo(dict[str, V]):
    """A bounded cache of a function of tokens, in which a hit runs no Python code."""

    def __init__(self, compute: Callable[[str], V]) -> None:
        self._compute = compute

    def __missing__(self, token: str) -> V:
        value = self._compute(token)
        if len(self) >= _REMEMBERED_TOKENS:
            self.clear()
        if len(token) <= _LONGEST_REMEMBERED:
            self[token] = value
        return value


class SharedParse:
    """The parse that is shared by all clauses whose tokens are of the same kinds."""

    __slots__ = ("hole_tokens", "may_direct", "negated", "shape", "tree")

    def __init__(self, tokens: Sequence[str], kinds: Sequence[str], syntax: Syntax) -> None:
        if tokens[-1] != ".":
            raise Fault("this swallows the full stop", len(tokens) - 1)
        if len(tokens) > limits.CLAUSE_TOKENS:
            raise Fault(f"this clause passes the limit of {limits.CLAUSE_TOKENS:,} tokens", 0)
        items = group_tokens(kinds[:-1])
        self.tree = tree = resolve_operators(items, tokens, kinds, syntax.operators)
        if syntax.double_quotes != "string":
            convert_strings(tree, syntax.double_quotes, tokens)
        self.shape, holes = shape_of(tree, kinds)
        self.hole_tokens = _picker([hole.name for hole in holes])
        self.negated = [
            index
            for index, hole in enumerate(holes)
            if hole.role is NodeRole.NUMBER and hole.first != hole.last
        ]
        self.may_direct = tree.children is None or (
            len(tree.children) == 1 and tree.value in (":-", "?-")
        )
        """Whether it is a directive, or a lone atom such as `end_of_file`."""


Parsed: TypeAlias = tuple[SharedParse, tuple[Term, ...]]


class ClauseParser:
    """Parses clauses under one syntax. Threads may share it: it holds only caches."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._kind = TokenMemo(partial(kind_of, syntax)).__getitem__
        self._value = TokenMemo(value_of).__getitem__
        self._patterns: dict[tuple[str, ...], SharedParse] = {}
        self._last_fault: tuple[list[str], str, int] = [], "", 0

    def parse(self, tokens: list[str]) -> Parsed:
        """The pattern and constants of tokens that end with a full stop. Raises `Fault`."""
        try:
            kinds = tuple(map(self._kind, tokens))
            pattern = self._patterns.get(kinds) or self._new_pattern(tokens, kinds)
        except BadToken as bad:
            raise Fault(bad.message, tokens.index(bad.text)) from None
        constants = tuple(map(self._value, pattern.hole_tokens(tokens)))
        return pattern, _negate(constants, pattern.negated) if pattern.negated else constants

    def _new_pattern(self, tokens: list[str], kinds: tuple[str, ...]) -> SharedParse:
        # Recovery asks again about the clause that has just failed, which may be a long one.
        failed_tokens, message, token = self._last_fault
        if tokens == failed_tokens:
            raise Fault(message, token)
        try:
            pattern = SharedParse(tokens, kinds, self._syntax)
        except Fault as fault:
            self._last_fault = tokens, fault.message, fault.token
            raise
        if len(self._patterns) >= _REMEMBERED_PATTERNS:
            self._patterns.clear()
        if len(kinds) <= _LONGEST_REMEMBERED:
            self._patterns[kinds] = pattern
        return pattern


@lru_cache(maxsize=8)
def parser_for(syntax: Syntax) -> ClauseParser:
    return ClauseParser(syntax)


def _picker(indexes: list[int]) -> Callable[[list[str]], Sequence[str]]:
    if len(indexes) > 1:
        return itemgetter(*indexes)
    return itemgetter(slice(indexes[0], indexes[0] + 1) if indexes else slice(0))


def _negate(constants: tuple[Term, ...], indexes: list[int]) -> tuple[Term, ...]:
    values: list[Any] = list(constants)
    for index in indexes:
        number = values[index]
        values[index] = Float(-number) if type(number) is Float else -number
    return tuple(values)
