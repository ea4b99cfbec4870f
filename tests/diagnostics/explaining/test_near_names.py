import pytest

from lrgen.diagnostics.explaining.near_names import NearNames

FUNCTORS = [("cat", 0), ("sleep", 1), ("sleep", 3), ("paris", 0), (7, 0)]
LEXICON = [(f"w{number}", 0) for number in range(3000)]


@pytest.mark.parametrize("others", [[], LEXICON])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (("cta", 0), ("cat", 0)),
        (("slep", 3), ("sleep", 3)),
        (("zleep", 1), ("sleep", 1)),
        (("Paris", 0), ("paris", 0)),
        (("dog", 0), None),
        ((8, 0), None),
    ],
)
def test_the_nearest_name(others, written, meant):
    assert NearNames(others + FUNCTORS).nearest(written) == meant
