import json
import pickle

import pytest

from lrgen.tools.generating import Answerer, Layout
from tests.cli.running import BASIC, FAULTY, json_lines, lrgen, script, write
from tests.helpers import bundled

LINES = "see(mary, john)\n\n% note\nfly(john)\nsleep(\nsleep(mary).\tignored\n"
CHOICES = "s(hi) --> [hi] ; [hello] ; [hey].\ns(bye) --> [bye]."


def test_one_logical_form():
    result = lrgen("generate", BASIC, "see(mary, john)")
    assert (result.exit_code, result.output) == (0, "John sees Mary\n")


def test_no_sentence_gives_the_cause():
    result = lrgen("generate", BASIC, "slep(john)")
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith("`slep(john)`: no sentence: ")
    assert "sleep" in result.stderr


def test_text_keeps_a_line_for_each_logical_form():
    result = lrgen("generate", BASIC, "--input", "-", stdin=LINES)
    assert (result.exit_code, result.stdout) == (1, "John sees Mary\n\n\nMary sleeps\n")
    places = [line.split(": ")[0] for line in result.stderr.splitlines()]
    assert places == ["<stdin>:4", "<stdin>:5"]


def test_json_tells_no_sentence_from_an_error(tmp_path):
    examples = write(tmp_path / "in.lf", LINES + '{"lf": 3}')
    rows = json_lines(lrgen("generate", BASIC, "--input", examples, "--format", "json").stdout)
    assert rows[0] == {"lf": "see(mary, john)", "sentences": ["John sees Mary"]}
    assert [list(row)[2:] for row in rows] == [[], ["reason"], ["error"], [], ["error"]]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["hi"], "hi\n"),
        (["hi", "--all"], "hi\nhello\nhey\n"),
        (["hi", "--limit", 2], "hi\nhello\n"),
        (["hi", "--all", "--limit", 2, "--prose"], "Hi\nHello\n"),
        (["hi", "bye"], "hi\nbye\n"),
        (["hi", "what", "bye", "--all"], "hi\nhello\nhey\n\n\nbye\n\n"),
    ],
)
def test_paraphrases(tmp_path, arguments, expected):
    assert lrgen("generate", write(tmp_path / "g.dcg", CHOICES), *arguments).stdout == expected


def test_a_line_break_in_a_sentence_does_not_shift_the_lines(tmp_path):
    grammar = write(tmp_path / "g.dcg", r's(two) --> "a\nb".')
    assert lrgen("generate", grammar, "two").stdout == "a\nb\n"
    assert lrgen("generate", grammar, "two", "two").stdout == "a\\nb\na\\nb\n"


def test_a_logical_form_may_begin_with_a_minus(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(-(x)) --> [minus, x].\ns(-(1)) --> [minus, one].")
    assert lrgen("generate", grammar, "--", "-(x)", "- 1").stdout == "minus x\nminus one\n"


def test_a_faulty_grammar_still_generates_what_it_can(tmp_path):
    result = lrgen("generate", write(tmp_path / "g.dcg", FAULTY), "hello")
    assert (result.exit_code, result.stdout) == (1, "hello\n")
    assert "[undefined-nonterminal]" in result.stderr


def test_a_goal_that_cannot_run_is_that_lines_error(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(loud) --> [a], { shell(x) }.\ns(quiet) --> [b].")
    rows = json_lines(lrgen("generate", grammar, "loud", "quiet", "--format", "json").stdout)
    assert "shell" in rows[0]["error"]
    assert rows[1]["sentences"] == ["b"]


def test_stats_come_last():
    def stats(lookahead):
        flags = "--stats", "--lookahead", lookahead
        result = lrgen("generate", BASIC, "mod(sleep(john), ynq)", "fly(john)", *flags)
        return json.loads(result.stderr.splitlines()[-1])

    assert stats(1) == {"reductions": 4, "discarded": 0}
    assert stats(0)["discarded"] > 0


def test_jobs_change_nothing():
    arguments = "generate", BASIC, "--input", "-", "--stats", "--lookahead", 0
    alone, shared = (script(*arguments, "--jobs", n, stdin=LINES.encode() * 200) for n in (1, 2))
    assert alone.stdout.count(b"\n") == 800
    assert (shared.returncode, shared.stdout, shared.stderr) == (1, alone.stdout, alone.stderr)


def test_a_worker_that_is_not_forked_gives_the_same_cause():
    compiled = bundled("basic")
    answerer = Answerer(compiled.generator, compiled, Layout(1, "text", False, True), False)
    question = 1, "sleep(today)", None
    copy = pickle.loads(pickle.dumps(answerer))
    assert copy.answer_apart(question) == answerer.answer_apart(question)


def test_compiled_tables_take_no_settings(tmp_path):
    lrgen("compile", BASIC, "-o", tmp_path / "t.lrt")
    result = lrgen("generate", tmp_path / "t.lrt", "john", "--lookahead", 0)
    assert result.exit_code == 2
    assert "give --lookahead to `lrgen compile`" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([BASIC], "Give a logical form"),
        ([BASIC, "--input", "absent.lf"], "absent.lf: cannot be read"),
        (["absent.dcg", "x"], "absent.dcg: cannot be read"),
        (["absent.lrt", "x"], "absent.lrt: cannot be read"),
    ],
)
def test_unusable_input(arguments, message):
    result = lrgen("generate", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
