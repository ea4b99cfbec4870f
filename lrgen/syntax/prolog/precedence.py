"""Parses a clause's tokens in two passes, since the text itself declares the operators.

First the tokens are grouped into brackets and flat sequences. Then the operators in force turn
each sequence into a term. A bracketed group has priority 0 whatever it holds, so each sequence
is resolved on its own, and nothing recurses.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.syntax.prolog.literals import (
    ATOM,
    HEAD_MARK,
    LAYOUT,
    NUMBER,
    RESERVED_ATOMS,
    STRING,
    value_of,
)
from lrgen.syntax.prolog.shapes import NodeRole, SyntaxNode
from lrgen.syntax.prolog.tokens import Fault, shown, too_deep
from lrgen.terms import CONS, NIL, String
from lrgen.terms.operators import MAX_PRIORITY, Operator, Operators
from lrgen.terms.writing import starts_variable

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Group(NamedTuple):
    """A pair of brackets, by their token numbers, and what stands between them."""

    open: int
    items: list[Piece]
    close: int


Piece: TypeAlias = int | Group
"""A token's number, or a group."""


def group_tokens(kinds: Sequence[str]) -> list[Piece]:
    """The outermost sequence, without layout."""
    items: list[Piece] = []
    opened: list[tuple[int, list[Piece]]] = []
    for index, kind in enumerate(kinds):
        if kind in _CLOSERS:
            checkpoint()
            if len(opened) == limits.NESTING:
                raise too_deep(index)
            opened.append((index, items))
            items = []
        elif kind in _CLOSERS.values():
            if not opened:
                raise Fault(f"this `{kind}` closes no bracket", index)
            start, outer = opened.pop()
            if _CLOSERS[kinds[start]] != kind:
                raise _never_closed(kinds, start, f" before `{kind}`")
            outer.append(Group(start, items, index))
            items = outer
        elif kind not in (LAYOUT, HEAD_MARK):
            items.append(index)
    if opened:
        raise _never_closed(kinds, opened[-1][0], "")
    return items


def _never_closed(kinds: Sequence[str], start: int, where: str) -> Fault:
    bracket = kinds[start]
    return Fault(
        f"this `{bracket}` is never closed: `{_CLOSERS[bracket]}` is missing{where}", start
    )


MISSING_COMMA = "a comma or an operator is missing"

_HOLES = {ATOM: NodeRole.ATOM, NUMBER: NodeRole.NUMBER, STRING: NodeRole.STRING}


def resolve_operators(
    items: list[Piece], tokens: Sequence[str], kinds: Sequence[str], operators: Operators
) -> SyntaxNode:
    """The tree of a clause. `tokens` serve only to word a fault: the tree depends on `kinds`."""
    if not items:
        raise Fault("a term is missing", len(tokens) - 1)
    resolver = _Resolver(tokens, kinds, operators)
    root = resolver.term(items)
    while resolver.unfilled:
        checkpoint()
        fill, node, group = resolver.unfilled.pop()
        fill(node, group)
    return root


class _Waiting(NamedTuple):
    """An operator that waits for its right operand."""

    token: int
    name: str
    operator: Operator
    left: SyntaxNode | None


class _Resolver:
    def __init__(self, tokens: Sequence[str], kinds: Sequence[str], operators: Operators) -> None:
        self.tokens = tokens
        self.kinds = kinds
        self.operators = operators
        self.unfilled: list[tuple[Callable[[SyntaxNode, Group], None], SyntaxNode, Group]] = []

    def term(self, items: list[Piece]) -> SyntaxNode:
        """Operator precedence parsing of one sequence, which is not empty."""
        waiting: list[_Waiting] = []
        operand: SyntaxNode | None = None
        unread = items[::-1]
        table = self.operators
        while unread:
            item = unread.pop()
            name = self._operator_name(item)
            if operand is None:
                if name is None or not self._acts_as_operator(item, unread):
                    operand = self._operand(item, unread)
                    continue
                assert isinstance(item, int)
                if name in table.prefix:
                    waiting.append(_Waiting(item, name, table.prefix[name], None))
                    continue
                if not (waiting and self._is_left_operand(waiting[-1], name, unread)):
                    operand = self._operand(item, unread)
                    continue
                operand = self._leaf(waiting.pop().token)
            operator = name and (table.infix.get(name) or table.postfix.get(name))
            if not name or not operator or isinstance(item, Group):
                raise self._operator_expected(operand, item)
            if name in table.postfix and not self._starts_operand(unread):
                operator = table.postfix[name]
            operand = self._reduce(waiting, operand, operator.left)
            if waiting and waiting[-1].operator.right < operator.priority:
                raise self._clash(waiting[-1].token, item)
            if operator.type.endswith("f"):
                operand = SyntaxNode(NodeRole.FIXED, name, item, operand.extent[0], item, [operand])
            else:
                waiting.append(_Waiting(item, name, operator, operand))
                operand = None
        if operand is None:
            last = waiting.pop()
            if last.left is not None:
                raise Fault(f"a term is missing after {self._shown(last.token)}", last.token)
            operand = self._leaf(last.token)
        return self._reduce(waiting, operand, MAX_PRIORITY)

    def _reduce(self, waiting: list[_Waiting], operand: SyntaxNode, limit: int) -> SyntaxNode:
        while waiting and waiting[-1].operator.priority <= limit:
            token, name, operator, left = waiting.pop()
            if waiting and waiting[-1].operator.right < operator.priority:
                raise self._clash(waiting[-1].token, token)
            if self.kinds[token] == "|" and self.operators.is_version_1:
                name = ";"
            first = token if left is None else left.extent[0]
            children = [operand] if left is None else [left, operand]
            operand = SyntaxNode(NodeRole.FIXED, name, token, first, operand.extent[1], children)
        return operand

    def _operator_name(self, item: Piece) -> str | None:
        if isinstance(item, Group) or self.kinds[item] in _HOLES:
            return None
        kind = self.kinds[item]
        name = None if starts_variable(kind[0]) else value_of(kind)
        return name if type(name) is str and name in self.operators.names else None

    def _acts_as_operator(self, item: Piece, unread: list[Piece]) -> bool:
        """Where a term is due, a quoted name, a functor and a number's sign are not operators."""
        assert isinstance(item, int)
        return not (
            self.kinds[item][0] == "'"
            or self._touches(item, unread, "(")
            or self._is_sign(item, unread)
        )

    def _is_left_operand(self, before: _Waiting, name: str, unread: list[Piece]) -> bool:
        """Whether a prefix operator is a mere atom, as in `- = x` and unlike in `dynamic mod/2`."""
        infix = self.operators.infix.get(name)
        if before.left is not None or infix is None or not unread:
            return False
        return (
            name in (",", "|")
            or before.operator.priority <= infix.left
            or self._operator_name(unread[-1]) not in self.operators.infix
        )

    def _starts_operand(self, unread: list[Piece]) -> bool:
        if not unread:
            return False
        name = self._operator_name(unread[-1])
        return name is None or name in self.operators.prefix

    def _touches(self, token: int, unread: list[Piece], bracket: str) -> bool:
        return bool(unread) and isinstance(unread[-1], Group) and self.kinds[token + 1] == bracket

    def _is_sign(self, token: int, unread: list[Piece]) -> bool:
        return bool(unread) and self.kinds[token] == "-" and self.kinds[token + 1] == NUMBER

    def _operand(self, item: Piece, unread: list[Piece]) -> SyntaxNode:
        if isinstance(item, Group):
            node = self._bracketed(item)
            if item.items:
                return node
        elif self._is_sign(item, unread):
            unread.pop()
            return SyntaxNode(NodeRole.NUMBER, NIL, item + 1, item, item + 1)
        else:
            node = self._leaf(item)
        is_name = node.role is NodeRole.ATOM or (
            node.role is NodeRole.FIXED and type(node.value) is str
        )
        if is_name and self._touches(node.last, unread, "("):
            return self._defer(self._fill_arguments, node, unread.pop())
        if node.role in (NodeRole.ATOM, NodeRole.VARIABLE) and self._touches(
            node.last, unread, "{"
        ):
            outer = SyntaxNode(NodeRole.FIXED, "dict", node.name, node.first, node.last, [node])
            return self._defer(self._fill_dict, outer, unread.pop())
        return node

    def _leaf(self, token: int) -> SyntaxNode:
        kind = self.kinds[token]
        if kind in _HOLES:
            return SyntaxNode(_HOLES[kind], NIL, token, token, token)
        if kind in (",", "|"):
            raise Fault(f"a term is missing before `{kind}`", token)
        value = value_of(kind)
        if starts_variable(kind[0]):
            role = NodeRole.VARIABLE
        elif type(value) is str:
            role = NodeRole.FIXED if value in RESERVED_ATOMS else NodeRole.ATOM
        else:
            role = NodeRole.STRING if type(value) is String else NodeRole.FIXED
        return SyntaxNode(role, value, token, token, token)

    def _bracketed(self, group: Group) -> SyntaxNode:
        bracket = self.kinds[group.open]
        name = "{}" if bracket == "{" else NIL
        node = SyntaxNode(NodeRole.FIXED, name, group.open, group.open, group.close)
        if bracket == "(":
            if not group.items:
                raise Fault("a term is missing between these brackets", group.open)
            node.brackets = group.open, group.close
            return self._defer(self._fill_round, node, group)
        fill = self._fill_curly if bracket == "{" else self._fill_list
        return self._defer(fill, node, group) if group.items else node

    def _defer(
        self, fill: Callable[[SyntaxNode, Group], None], node: SyntaxNode, group: Piece
    ) -> SyntaxNode:
        assert isinstance(group, Group)
        node.last = group.close
        self.unfilled.append((fill, node, group))
        return node

    def _fill_round(self, node: SyntaxNode, group: Group) -> None:
        inner = self.term(group.items)
        node.become(inner)
        if self.unfilled and self.unfilled[-1][1] is inner:
            fill, _, inner_group = self.unfilled.pop()
            self.unfilled.append((fill, node, inner_group))

    def _fill_curly(self, node: SyntaxNode, group: Group) -> None:
        node.children = [self.term(group.items)]

    def _fill_arguments(self, node: SyntaxNode, group: Group) -> None:
        node.children = self._elements(group.items, group.close) if group.items else []

    def _fill_dict(self, node: SyntaxNode, group: Group) -> None:
        """SWI-Prolog's `Tag{key: value}` becomes `dict(Tag, key: value)`."""
        assert node.children
        pairs = self._elements(group.items, group.close) if group.items else []
        if not all(pair.children for pair in pairs) or (
            pairs and not any(item == ":" for item in self._kinds_in(group))
        ):
            raise self._operator_expected(node.children[0], group)
        node.children = [*node.children, *pairs]

    def _fill_list(self, node: SyntaxNode, group: Group) -> None:
        items, kinds = group.items, self._kinds_in(group)
        if "|" in kinds:
            bar = kinds.index("|")
            bar_token = items[bar]
            assert isinstance(bar_token, int)
            if "|" in kinds[bar:][1:] or "," in kinds[bar:]:
                raise Fault("only the list's tail, a single term, can follow `|`", bar_token)
            elements = self._elements(items[:bar], bar_token)
            [tail] = self._elements(items[bar + 1 :], group.close)
        else:
            elements = self._elements(items, group.close)
            tail = SyntaxNode(NodeRole.FIXED, NIL, group.close, group.close, group.close)
        for element in elements[:0:-1]:
            first = element.extent[0]
            tail = SyntaxNode(NodeRole.FIXED, CONS, first, first, group.close, [element, tail])
        node.value, node.children = CONS, [elements[0], tail]

    def _kinds_in(self, group: Group) -> list[str]:
        return [self.kinds[_start(item)] for item in group.items]

    def _elements(self, items: list[Piece], closer: int) -> list[SyntaxNode]:
        """The terms between commas. As in SWI-Prolog, they may have any priority."""
        elements = []
        element: list[Piece] = []
        for item in [*items, closer]:
            if isinstance(item, Group) or (item != closer and self.kinds[item] != ","):
                element.append(item)
            elif element:
                elements.append(self.term(element))
                element = []
            else:
                raise Fault(f"a term is missing before {self._shown(item)}", item)
        return elements

    def _operator_expected(self, before: SyntaxNode, item: Piece) -> Fault:
        token = _start(item)
        name = self._shown(before.name)
        if self.kinds[token] == "(" and before.role is NodeRole.VARIABLE:
            message = f"{name} is a variable, so it cannot take arguments; a name is in lower case"
            return Fault(message, before.name)
        is_bare_name = before.role is NodeRole.ATOM and before.first == before.last
        if self.kinds[token] == "(" and is_bare_name:
            return Fault(f"no space can stand between {name} and its `(`", token)
        if (
            self.kinds[token] == ATOM
            and not self.tokens[token][-1].isalnum()
            and (self.tokens[token][0] != "'")
        ):
            return Fault(f"{self._shown(token)} is not a declared operator", token)
        if is_bare_name and not any(map(str.isalnum, self.tokens[before.name])):
            return Fault(f"{name} is not a declared prefix operator", before.name)
        return Fault(f"{MISSING_COMMA} before {self._shown(token)}", token)

    def _clash(self, outer: int, inner: int) -> Fault:
        message = f"{self._shown(inner)} cannot follow {self._shown(outer)} without brackets"
        return Fault(message + ", as their priorities clash", inner)

    def _shown(self, token: int) -> str:
        return shown(self.tokens[token])


def _start(item: Piece) -> int:
    return item.open if isinstance(item, Group) else item
