import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from lrgen.tools.report import states_dot
from tests.helpers import bundled, compilation
from tests.tools.report.pages import HOSTILE


def test_states_are_nodes_and_entries_are_edges():
    lines = [line.strip() for line in states_dot(bundled("basic"))]
    assert r'4 [label="State 4\lqm(ynq) => •\l", peripheries=2];' in lines
    assert '3 -> 4 [label="ynq", style=dashed];' in lines
    assert '3 -> 5 [label="ynq"];' in lines


def test_quotes_backslashes_and_entities_are_escaped(tmp_path):
    text = "\n".join(states_dot(compilation(tmp_path, HOSTILE)))
    assert r"""[label="'\\\\N&amp;amp;\"\\\\'", style=dashed];""" in text


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_the_text_as_it_was_written(tmp_path):
    graph = "\n".join(states_dot(compilation(tmp_path, HOSTILE))).encode()
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph, capture_output=True, check=True)
    texts = {
        element.text for element in ElementTree.fromstring(drawn.stdout).iterfind(".//{*}text")
    }
    assert {r"""'\\N&amp;"\\'""", """'"><b x="'"""} <= texts
