import pickle

import pytest

from lrgen.support.errors import ReadError
from lrgen.terms.operators import STANDARD_OPERATORS


def test_declaring_gives_a_new_table():
    table = STANDARD_OPERATORS.declare(200, "xfy", "+")
    assert (table.infix["+"], table.prefix["+"]) == ((200, "xfy"), (200, "fy"))
    assert STANDARD_OPERATORS.infix["+"] == (500, "yfx")
    assert {table.declare(500, "yfx", "+")} == {STANDARD_OPERATORS}


def test_declarations_rebuild_the_table():
    table = STANDARD_OPERATORS.declare(300, "fy", "~").declare(0, "xfx", "mod")
    assert table.declarations() == [(0, "yfx", "mod"), (300, "fy", "~")]
    rebuilt = STANDARD_OPERATORS
    for declaration in table.declarations():
        rebuilt = rebuilt.declare(*declaration)
    assert rebuilt == table == pickle.loads(pickle.dumps(table))


@pytest.mark.parametrize(
    "declaration", [(1201, "xfx", "a"), (200, "yfy", "a"), (200, "xfx", ","), (200, "xfx", "|")]
)
def test_impossible_declarations_are_refused(declaration):
    with pytest.raises(ReadError, match="operator"):
        STANDARD_OPERATORS.declare(*declaration)
