"""The states in Graphviz's language."""

from collections.abc import Iterator

from lrgen.pipeline import Compilation
from lrgen.tools.report.graph import StateGraph, clipped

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
