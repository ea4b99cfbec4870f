import pytest

from lrgen.support.spelling import near_names, nearest, slip_for

NAMES = ["cat", "sleep", "paris", "monday", "mississippi", "x"]


@pytest.mark.parametrize("others", [[], [f"w{number}" for number in range(3000)]])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("cta", "cat"),
        ("slep", "sleep"),
        ("zleep", "sleep"),
        ("Paris", "paris"),
        ("mon", "monday"),
        ("misisipy_", None),
        ("missisipy", "mississippi"),
        ("dog", None),
        ("y", None),
        ("cat", None),
    ],
)
def test_the_nearest_name(others, written, meant):
    assert nearest(written, others + NAMES) == meant


def test_fewer_slips_come_first():
    names = ["talker", "talked", "walker", "ran"]
    assert list(near_names("walked", names)) == ["talked", "walker", "talker"]


def test_an_abridgement_is_no_evidence_of_a_slip():
    assert slip_for("mon", NAMES) is None
    assert slip_for("mondya", NAMES) == "monday"
