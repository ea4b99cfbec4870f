import pytest

from lrgen.compiler.display.entries import entries
from lrgen.tools.report.drawing import lay_out
from lrgen.tools.report.graph import StateGraph
from tests.helpers import bundled

NAMES = ["basic", "agreement", "quantifiers", "data", "numerals"]


def graph_of(name):
    compiled = bundled(name)
    return StateGraph(compiled.normal, compiled.inverted, compiled.tables)


@pytest.mark.parametrize("name", NAMES)
def test_the_boxes_hold_every_entry_of_the_tables(name):
    graph = graph_of(name)
    drawn = [
        (edge.table, box.state, edge.target)
        for box in lay_out(graph, 10_000).values()
        for edge in (*box.branches, *box.others)
        for _ in range(edge.patterns.total)
    ]
    moves = (entry for entry in entries(graph.tables) if entry.table != "reduce")
    assert sorted(drawn) == sorted((entry.table, entry.state, entry.target) for entry in moves)


@pytest.mark.parametrize("name", NAMES)
def test_no_box_lies_on_another_box_or_on_a_line(name):
    boxes = lay_out(graph_of(name), 10_000)
    cells = {box.cell for box in boxes.values()}
    assert len(cells) == len(boxes)
    for box in boxes.values():
        for edge in box.branches:
            end = boxes[edge.target].cell
            assert end.column == box.cell.column + 1
            below = range(box.cell.row + 1, end.row + 1)
            assert not cells & {(box.cell.column, row) for row in below}


def test_a_row_follows_the_dot():
    graph = graph_of("basic")
    row = [box.state for box in lay_out(graph, 100).values() if box.cell.row == 1]
    captions = [graph.caption(box).functor for box in row]
    assert captions == ["mod(•X, Y)", "mod(X, •Y)", "mod(X, Y) •"]
