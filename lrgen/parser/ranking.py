"""Puts the alternatives of a packed forest in order of their rules, and finds its cycles."""

from collections.abc import Iterator
from typing import TypeAlias

from lrgen.parser.chart import Constituent, Item, Link

Vertex: TypeAlias = Constituent | Item
_Rank: TypeAlias = tuple[int, ...]
"""The first rules of a vertex's preferred derivation, from the top down and left to right."""

_RANK_LENGTH = 48
_LAST = 2**62


def rank_forest(root: Constituent) -> set[tuple[Vertex, Vertex]]:
    """Sorts every vertex's alternatives in place. Returns the edges that close a cycle."""
    ranks: dict[Vertex, _Rank] = {}
    back_edges: set[tuple[Vertex, Vertex]] = set()
    entered: set[Vertex] = {root}
    stack: list[tuple[Vertex, Iterator[Vertex]]] = [(root, _below(root))]
    while stack:
        vertex, children = stack[-1]
        child = next(children, None)
        if child is None:
            ranks[vertex] = _sort(vertex, ranks)[:_RANK_LENGTH]
            stack.pop()
        elif child not in entered:
            entered.add(child)
            stack.append((child, _below(child)))
        elif child not in ranks:
            back_edges.add((vertex, child))
    return back_edges


def _below(vertex: Vertex) -> Iterator[Vertex]:
    if isinstance(vertex, Constituent):
        yield from vertex.items
    else:
        for before, child in vertex.links:
            yield before
            if isinstance(child, Constituent):
                yield child


def _sort(vertex: Vertex, ranks: dict[Vertex, _Rank]) -> _Rank:
    def rank(below: Vertex) -> _Rank:
        return ranks.get(below, (_LAST,))

    def link_rank(link: Link) -> _Rank:
        before, child = link
        own = rank(child) if isinstance(child, Constituent) else (child.end - before.end,)
        return rank(before) + own

    if isinstance(vertex, Constituent):
        vertex.items.sort(key=rank)
        return rank(vertex.items[0])
    vertex.links.sort(key=link_rank)
    return link_rank(vertex.links[0]) if vertex.links else (vertex.rule,)
