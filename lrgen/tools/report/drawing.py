"""Lays the states out on a grid, so that no two lines cross.

Lines are drawn for a spanning tree alone. A state's first goto stands to its right, so a row
follows the dot through a functor's arguments; what it descends to hangs below. Every other edge
is a number in the state's box.
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.tools.report.graph import Edge, StateGraph


class Cell(NamedTuple):
    column: int
    row: int


@dataclass(frozen=True)
class Box:
    state: int
    cell: Cell
    branches: list[Edge]
    """The edges of the spanning tree."""
    others: list[Edge]


def lay_out(graph: StateGraph, limit: int) -> Mapping[int, Box]:
    """The `limit` states nearest to the entrances."""
    roots, branches = _spanning_tree(graph, limit)
    boxes: dict[int, Box] = {}
    row = -1
    stack = [(state, 0, False) for state in reversed(roots)]
    while stack:
        state, column, continues_row = stack.pop()
        row += not continues_row
        own = branches[state]
        others = [edge for edge in graph.edges(state) if edge not in own]
        boxes[state] = Box(state, Cell(column, row), own, others)
        stack += reversed(
            [
                (edge.target, column + 1, place == 0 and edge.table == "goto")
                for place, edge in enumerate(own)
            ]
        )
    return boxes


def _spanning_tree(graph: StateGraph, limit: int) -> tuple[list[int], dict[int, list[Edge]]]:
    """Breadth first, except that gotos are followed at once, which keeps the rows whole."""
    entrances = (number for number, state in enumerate(graph.tables.states) if not state.items)
    roots: list[int] = []
    branches: dict[int, list[Edge]] = {}
    for root in entrances:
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
            onward = [(edge.target, each) for each in graph.edges(edge.target)]
            waiting.extendleft(each for each in reversed(onward) if each[1].table == "goto")
            waiting.extend(each for each in onward if each[1].table == "descend")
    return roots, branches
