import gc

import pytest

from lrgen.ide import Analysis
from tests.helpers import GRAMMARS

FAULTY = (GRAMMARS / "basic.dcg").read_text() + "np(bob, Lonely) --> [bob].\n%? sleep(eve)\n"


def tiers(analysis):
    return [{diagnostic.code for diagnostic in analysis.diagnostics} for _ in analysis.run()]


def test_static_diagnostics_come_first_and_later_ones_stay_until_replaced(tmp_path):
    path = tmp_path / "grammar.dcg"
    faulty = Analysis(path, {path: FAULTY})
    first, *_, last = tiers(faulty)
    assert "singleton-variable" in first
    assert last - first == {"example-failed"}
    cancelled = Analysis(path, {path: "\n" + FAULTY}, earlier=faulty)
    mended = Analysis(path, {path: FAULTY + "np(eve) --> [eve].\n"}, earlier=cancelled)
    first, *_, last = tiers(mended)
    assert first - last == {"example-failed"}


@pytest.mark.parametrize("name", ["basic.dcg", "geoquery.dcg"])
def test_an_analysis_is_freed_without_the_collector(name):
    path = GRAMMARS / name
    tiers(Analysis(path, {}))  # Imports make cycles of their own.
    gc.collect()
    gc.disable()
    try:
        tiers(Analysis(path, {}))
        assert gc.collect() == 0
    finally:
        gc.enable()
