from xml.etree import ElementTree

import pytest

from benchmarks.harness import at_least, at_most, duration, target_table
from benchmarks.modifiers import plot


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(2.5e-7, "0.25 µs"), (1e-6, "1 µs"), (0.012345, "12.3 ms"), (0.1, "100 ms"), (75, "75 s")],
)
def test_a_duration_has_three_figures(seconds, text):
    assert duration(seconds) == text


def test_a_target_is_held_or_missed():
    rows = [at_most("Load", 2.5, 2, "5 s against 2 s"), at_least("Speed", 4, 4, "1 s against 4 s")]
    assert target_table(rows).splitlines()[2:] == [
        "| Load | at most 2× | 2.50× (5 s against 2 s) | **missed** |",
        "| Speed | at least 4× | 4.0× (1 s against 4 s) | held |",
    ]


def test_the_plot_has_a_logarithmic_scale_and_leaves_out_what_did_not_finish():
    image = ElementTree.fromstring(plot({"<a>": {1: 1e-6, 2: 1e-5, 3: 1e-4}, "never": {}}))
    low, middle, high = (float(element.get("cy")) for element in image.iterfind("{*}circle"))
    assert low - middle == pytest.approx(middle - high)
    assert low > high
    labels = {element.text for element in image.iterfind("{*}text")}
    assert labels >= {"<a>", "1 µs", "100 µs"}
    assert "never" not in labels
