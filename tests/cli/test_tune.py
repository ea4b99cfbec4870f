import json

from tests.cli.running import BASIC, FAULTY, lrgen, write
from tests.helpers import CASES, GRAMMARS


def test_without_examples_a_sample_is_used():
    result = lrgen("tune", BASIC)
    assert "sampled from the grammar" in result.stdout
    assert "(0%)  current" in result.stdout
    assert result.stdout.endswith("The current setting, lookahead 2 without training, is fine.\n")


def test_a_wasteful_setting_gets_advice(tmp_path):
    grammar = write(tmp_path / "g.dcg", "% lrgen: lookahead 0\n" + BASIC.read_text())
    assert lrgen("tune", grammar).stdout.endswith("% lrgen: lookahead 1\n")


def test_training_shows_its_gain_on_held_out_examples():
    flags = "--examples", CASES / "compounds.jsonl", "--format", "json"
    settings = json.loads(lrgen("tune", GRAMMARS / "compounds.dcg", *flags).stdout)["settings"]
    plain, trained = settings[:2]
    assert (plain["lookahead"], plain["trained_on"], trained["lookahead"]) == (0, 0, 0)
    assert trained["discarded"] < plain["discarded"]
    assert [setting["recommended"] for setting in settings].count(True) == 1


def test_the_grammars_own_examples_are_used(tmp_path):
    grammar = write(tmp_path / "g.dcg", "% lrgen: examples train.lf\n" + BASIC.read_text())
    examples = write(tmp_path / "train.lf", "sleep(john)\nmod(sleep(john), ynq)")
    assert lrgen("tune", grammar).stdout.startswith(
        f"Measured on 1 held-out example from {examples}."
    )


def test_there_must_be_something_to_measure(tmp_path):
    result = lrgen("tune", BASIC, "--examples", write(tmp_path / "in.lf", "fly(john)"))
    assert result.exit_code == 2
    assert "no example with a sentence" in result.stderr
    assert lrgen("tune", write(tmp_path / "g.dcg", FAULTY)).exit_code == 1
