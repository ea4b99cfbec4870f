import shutil

import pytest

from benchmarks.reader_against_swi import DUMP, compare


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_every_kind_of_constant_is_compared(tmp_path):
    script, file = tmp_path / "dump.pl", tmp_path / "terms.pl"
    script.write_text(DUMP)
    file.write_text("f([], '[]', 1r3, 2.5, \"s\", g(), (a | b), X, X).\nd(_{a: 1}).\n")
    counts = compare(script, file)
    assert (counts["clauses"], counts["clauses_alike"], counts["dicts"]) == (2, 1, 1)
