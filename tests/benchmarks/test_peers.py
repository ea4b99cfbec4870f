import shutil
from itertools import islice

import pytest
from click.testing import CliRunner

from benchmarks.__main__ import main
from benchmarks.harness import BenchmarkError, Timed
from benchmarks.makers import BASIC, large_grammar, large_lexicon, modified_clauses
from benchmarks.modifiers import CONTESTANTS, LRGEN, SHDG, Contest, check_agreement
from benchmarks.peers import generator_by_hand, prolog_peers
from tests.helpers import GRAMMARS, bundled, cases, lf_of

needs_prolog = pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")


def test_the_function_by_hand_gives_the_conformance_sentences():
    paraphrases, compiled = generator_by_hand(BASIC), bundled("basic")
    for case in cases("basic"):
        assert paraphrases(lf_of(compiled, case["lf"])) == case["sentences"], case["lf"]


@needs_prolog
@pytest.mark.parametrize("peer", ["shdg", "shdg_modifier_first", "phrase"])
def test_each_prolog_peer_gives_the_conformance_sentences(peer):
    ground = [case for case in cases("basic") if case["lf"].islower() and "_" not in case["lf"]]
    with prolog_peers(GRAMMARS / "basic.dcg") as prolog:
        answers = prolog.run(peer, [case["lf"] for case in ground])
    assert any(answers.results)
    assert answers.results == [case["sentences"] for case in ground]


@needs_prolog
def test_all_contestants_agree_on_a_larger_lexicon(tmp_path):
    lexicon = large_lexicon(40)
    grammar = tmp_path / "large.dcg"
    grammar.write_text(large_grammar(lexicon))
    lfs = list(islice(modified_clauses(lexicon, 4), 20))
    with prolog_peers(grammar) as prolog:
        answers = Contest(grammar, lexicon, prolog).round(lfs, patience=60)
    assert set(answers) == set(CONTESTANTS)
    assert [len(said) for said in answers[SHDG].results] == [1] * 20


@needs_prolog
def test_a_peer_that_would_run_for_years_is_stopped_and_can_go_on():
    with prolog_peers(GRAMMARS / "basic.dcg") as prolog:
        assert prolog.run("phrase", [next(modified_clauses(BASIC, 60))], seconds=0.05) is None
        assert prolog.run("phrase", ["sleep(john)"]).results == [["John sleeps"]]


def test_a_peer_that_disagrees_spoils_the_run():
    answers = {LRGEN: Timed(1, [["John sleeps"]]), SHDG: Timed(1, [[]])}
    with pytest.raises(BenchmarkError, match=r"for sleep\(john\), SHDG gives \[\]"):
        check_agreement(["sleep(john)"], answers)


def test_without_prolog_it_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    result = CliRunner().invoke(main, ["--quick", "--only", "modifiers"])
    assert result.exit_code == 1
    assert "swi-prolog-nox" in result.stderr
    assert "not measured" in result.stdout
