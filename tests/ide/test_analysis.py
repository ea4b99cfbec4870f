import subprocess
import sys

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


COUNT_GARBAGE = """
import gc, pathlib, sys
from lrgen.ide import Analysis
path = pathlib.Path(sys.argv[1])
list(Analysis(path, {}).run())  # Imports make cycles of their own.
gc.collect()
gc.disable()
list(Analysis(path, {}).run())
print(gc.collect())
"""


@pytest.mark.parametrize("name", ["basic.dcg", "geoquery.dcg"])
def test_an_analysis_is_freed_without_the_collector(name):
    """In a process of its own, since what other tests leave behind would be counted."""
    command = [sys.executable, "-c", COUNT_GARBAGE, GRAMMARS / name]
    assert subprocess.check_output(command, text=True) == "0\n"


def test_conflicts_stay_while_a_variable_is_mistyped(tmp_path):
    path = tmp_path.resolve() / "g.dcg"
    text = (
        "%? see(ann, bo)\n%= ann sees bo\ns(see(X, Y)) --> np(X), [sees], np(Y).\n"
        "np(ann) --> [ann].\nnp(bo) --> [bo].\ns(hush) --> [hush].\ns(hush) --> [shush].\n"
    )
    sound = Analysis(path, {path: text})
    list(sound.run())
    mistyped = Analysis(path, {path: text.replace("see(X, Y)", "see(Y, X)")}, earlier=sound)
    list(mistyped.run())
    assert [found.code for found in mistyped.diagnostics] == ["example-failed", "reduce-conflict"]
