"""A clause's syntax tree, and its shape: the clause with its constants taken out.

Places are token numbers, so all the clauses of one pattern share a tree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from lrgen.support import limits
from lrgen.syntax.clause import Shape
from lrgen.syntax.prolog.literals import HEAD_MARK, LAYOUT, text_as
from lrgen.syntax.prolog.tokens import too_deep
from lrgen.terms import String, Term, TermPath, Var, variant_key
from lrgen.terms.control import ARROWS, CONTROL, names_of


class NodeRole(Enum):
    FIXED = "fixed"
    """`value` is the same in every clause of the shape."""
    VARIABLE = "variable"
    """`value` is the variable's name."""
    ATOM = "atom"
    NUMBER = "number"
    STRING = "string"


@dataclass(slots=True, eq=False)
class SyntaxNode:
    """A subterm from token `first` to token `last`, named by the token `name`.

    Unless the role says otherwise, that token is a hole, and each clause has its own value there.
    """

    role: NodeRole
    value: Term
    name: int
    first: int
    last: int
    children: Sequence[SyntaxNode] | None = None
    brackets: tuple[int, int] | None = None
    """The outermost round brackets that enclose just this term."""

    @property
    def extent(self) -> tuple[int, int]:
        return self.brackets or (self.first, self.last)

    def become(self, other: SyntaxNode) -> None:
        self.role, self.value, self.children = other.role, other.value, other.children
        self.name, self.first, self.last = other.name, other.first, other.last


_RULE_ARROWS = names_of(*ARROWS)
_CONTROL = names_of(*CONTROL)


def shape_of(root: SyntaxNode, kinds: Sequence[str]) -> tuple[Shape, list[SyntaxNode]]:
    """The tree's shape, and the nodes that are its holes."""
    nodes = list(_preorder(root))
    marks = _head_marks(root, kinds) if HEAD_MARK in kinds else frozenset()
    holes = {node: Var() for node in nodes if node.role not in (NodeRole.FIXED, NodeRole.VARIABLE)}
    variables: dict[Any, Var] = {}
    built: list[Term] = []
    for node in reversed(nodes):
        term: Term = holes.get(node, node.value)
        if node.role is NodeRole.VARIABLE:
            term = Var("_") if term == "_" else variables.setdefault(term, Var(str(term)))
        if node.children is not None:
            term = (term, *[built.pop() for _ in node.children])
        built.append(term)
    [template] = built
    roles = [(index, node.role.value) for index, node in enumerate(nodes) if node in holes]
    key = repr((variant_key(template), roles, sorted(marks)))
    return Shape(template, tuple(holes.values()), key, marks), list(holes)


def convert_strings(root: SyntaxNode, representation: str, tokens: Sequence[str]) -> None:
    """Applies the flag `double_quotes` to every string that is not a rule's terminal."""
    terminals = set()
    stack = [root] if root.value in _RULE_ARROWS else []
    while stack:
        node = stack.pop()
        terminals.add(node)
        if node is root or node.value in _CONTROL:
            stack += node.children or ()
    for node in _preorder(root):
        if type(node.value) is String and node not in terminals:
            node.value = text_as(representation, node.value.text, tokens[node.name])
            node.role = NodeRole.FIXED


def _preorder(root: SyntaxNode) -> Iterator[SyntaxNode]:
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        if depth > limits.NESTING:
            raise too_deep(node.name)
        yield node
        if node.children:
            stack += [(child, depth + 1) for child in reversed(node.children)]


def _head_marks(root: SyntaxNode, kinds: Sequence[str]) -> frozenset[TermPath]:
    """For each mark, the largest term after it that is one constituent, not a sequence of them."""
    marked = set()
    is_marked = False
    for index, kind in enumerate(kinds):
        if is_marked and kind not in (LAYOUT, HEAD_MARK):
            marked.add(index)
        is_marked = kind == HEAD_MARK or (is_marked and kind == LAYOUT)
    paths = []
    path: list[int] = []
    stack = [(root, 0, 0)]
    while stack and marked:
        node, depth, argument = stack.pop()
        path[depth:] = [argument]
        starts = set() if node.value in _CONTROL else {node.first}
        if found := marked.intersection(starts.union((node.brackets or ())[:1])):
            marked -= found
            paths.append(tuple(path[1:]))
        stack += [(child, depth + 1, number) for number, child in enumerate(node.children or (), 1)]
    return frozenset(paths)
