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


def test_a_rule_that_needs_a_search_is_named_with_its_share(tmp_path):
    text = """s(total(Numbers)) --> { total(Numbers, Sum) }, [Sum].
        s(name(Name)) --> [Name], { atom(Name) }.
        total([], 0).
        total([Number | Rest], Sum) :- total(Rest, Others), Sum is Number + Others.
    """
    grammar = write(tmp_path / "g.dcg", text)
    lines = (f"total([{number}, {number + 1}, 7])\nname(n{number})" for number in range(12))
    flags = "--examples", write(tmp_path / "in.lf", "\n".join(lines))
    assert f"%  {grammar}:1  total(Numbers, Sum)\n" in lrgen("tune", grammar, *flags).stdout
    [rule] = json.loads(lrgen("tune", grammar, *flags, "--format", "json").stdout)["searched"]
    assert rule["line"] == 1
    assert rule["share"] > 0.5


def test_a_grammar_that_stays_in_the_tables_has_no_such_rule():
    assert "cannot use the tables" not in lrgen("tune", GRAMMARS / "agreement.dcg").stdout
