"""Draws the states: on a grid for the report, and in Graphviz's language.

On the grid, lines are drawn for a spanning tree alone, so no two cross. A state's first goto stands
to its right, so a row follows the dot through a functor's arguments; what it descends to hangs
below. Every other edge is a number in the state's box.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.pipeline import Compilation
from lrgen.tools.report.graph import StateGraph, Transition, clipped


class GridPlace(NamedTuple):
    column: int
    row: int


@dataclass(frozen=True)
class Box:
    state: int
    cell: GridPlace
    branches: list[Transition]
    """The edges of the spanning tree."""
    others: list[Transition]


def lay_out(graph: StateGraph, limit: int) -> Mapping[int, Box]:
    """The `limit` states nearest to the start states."""
    roots, branches = _spanning_tree(graph, limit)
    boxes: dict[int, Box] = {}
    row = -1
    stack = [(state, 0, False) for state in reversed(roots)]
    while stack:
        state, column, continues_row = stack.pop()
        row += not continues_row
        own = branches[state]
        others = [edge for edge in graph.edges(state) if edge not in own]
        boxes[state] = Box(state, GridPlace(column, row), own, others)
        stack += reversed(
            [
                (edge.target, column + 1, place == 0 and edge.table == "goto")
                for place, edge in enumerate(own)
            ]
        )
    return boxes


def _spanning_tree(graph: StateGraph, limit: int) -> tuple[list[int], dict[int, list[Transition]]]:
    """Breadth first, except that gotos are followed at once, which keeps the rows whole."""
    starts = (number for number, state in enumerate(graph.tables.states) if not state.items)
    roots: list[int] = []
    branches: dict[int, list[Transition]] = {}
    for root in starts:
        if len(branches) == limit:
            break
        roots.append(root)
        branches[root] = []
        waiting = deque((root, edge) for edge in graph.edges(root))
        while waiting and len(branches) < limit:
            parent, edge = waiting.popleft()
            if edge.target in branches:
                continue
            branches[parent].append(edge)
            branches[edge.target] = []
            onward = [(edge.target, following) for following in graph.edges(edge.target)]
            waiting.extendleft(step for step in reversed(onward) if step[1].table == "goto")
            waiting.extend(step for step in onward if step[1].table == "descend")
    return roots, branches


_ITEMS = 8
_WIDTH = 160
# Graphviz reads both backslash escapes and HTML entities in a label.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": " ", "\r": " "})


def states_dot(compilation: Compilation) -> Iterator[str]:
    """The lines of a graph with every state. Descend edges are dashed, and goto edges solid."""
    compilation = compilation.executed
    graph = StateGraph(compilation.normal, compilation.inverted, compilation.tables)
    yield "digraph states {"
    yield "  rankdir=LR;"
    yield '  node [shape=box, fontname="monospace"];'
    yield '  edge [fontname="monospace"];'
    for number, state in enumerate(graph.tables.states):
        lines = [f"State {number + 1}", *graph.items(number, _ITEMS)]
        if len(state.items) > _ITEMS:
            lines.append(f"and {len(state.items) - _ITEMS:,} more items")
        label = "".join(f"{_escaped(line)}\\l" for line in lines)
        style = ", peripheries=2" if state.is_reductive else ""
        if state.is_reductive and len(state.items) > 1:
            style += ", color=darkorange"
        yield f'  {number + 1} [label="{label}"{style}];'
        for edge in graph.edges(number):
            style = ", style=dashed" if edge.table == "descend" else ""
            label = _escaped(str(edge.patterns))
            yield f'  {number + 1} -> {edge.target + 1} [label="{label}"{style}];'
    yield "}"


def _escaped(text: str) -> str:
    return clipped(text, _WIDTH).translate(_ESCAPES)
