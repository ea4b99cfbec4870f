"""The expected sentences come from an exhaustive search in SWI-Prolog."""

import pytest

from tests.helpers import CASES, GRAMMARS, bundled, cases, sentences

NAMES = sorted(path.stem for path in CASES.glob("*.jsonl"))


@pytest.mark.parametrize("name", NAMES)
def test_every_setting_gives_the_expected_sentences_in_one_order(name, tmp_path):
    examples = tmp_path / "train.lf"
    examples.write_text("\n".join(case["lf"] for case in cases(name)[::2]), encoding="utf-8")
    default = bundled(name)
    others = [
        bundled(name, lookahead=0),
        bundled(name, fixed_depth=1),
        bundled(name, lookahead=0, examples=examples),
    ]
    for case in cases(name):
        said = sentences(default, case["lf"])
        assert sorted(said) == sorted(case["sentences"]), case["lf"]
        for compiled in (default, *others):
            assert sentences(compiled, case["lf"]) == said, case["lf"]


@pytest.mark.parametrize("name", ["geoquery", "geoquery_de"])
def test_geoquery_says_every_bundled_query(name):
    compiled = bundled(name, lookahead=0)
    lines = (GRAMMARS / "geoquery.lf").read_text("utf-8").splitlines()
    queries = [line.split("\t")[0] for line in lines if line and not line.startswith("%")]
    assert len(queries) > 30
    assert [query for query in queries if not sentences(compiled, query)] == []
