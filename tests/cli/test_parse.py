from tests.cli.running import BASIC, FAULTY, json_lines, lrgen, write
from tests.helpers import GRAMMARS

COMPOUNDS = GRAMMARS / "compounds.dcg"


def test_prints_a_logical_form_a_line():
    result = lrgen("parse", COMPOUNDS, "the night sky car")
    assert result.exit_code == 0
    assert sorted(result.stdout.splitlines()) == [
        "q(the, mod(car, mod(sky, night)))",
        "q(the, mod(mod(car, sky), night))",
    ]


def test_limit():
    result = lrgen("parse", COMPOUNDS, "the" + " car" * 20, "--limit", "2")
    assert len(result.stdout.splitlines()) == 2


def test_a_bad_line_is_named_and_does_not_stop_the_rest():
    result = lrgen("parse", BASIC, "--input", "-", stdin="John sleeps\n\nJohn zzz\nMary sleeps\n")
    assert result.exit_code == 1
    assert result.stdout == "sleep(john)\n\n\nsleep(mary)\n\n"
    assert result.stderr.startswith("<stdin>:3: no parse: unknown word `zzz`")


def test_json_has_a_line_for_each_sentence():
    result = lrgen("parse", BASIC, "John sleeps", "sleeps", "--format", "json")
    good, bad = json_lines(result.stdout)
    assert good == {"sentence": "John sleeps", "lfs": ["sleep(john)"]}
    assert bad["lfs"] == []
    assert "cannot come at the start" in bad["reason"]


def test_readings_found_before_a_limit_are_kept(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(a) --> [a].\ns(f(X)) --> s(X).")
    result = lrgen("parse", grammar, "a", "--format", "json")
    (record,) = json_lines(result.stdout)
    assert result.exit_code == 1
    assert record["lfs"][:2] == ["a", "f(a)"]
    assert "limit" in record["error"]


def test_another_start_goal():
    assert lrgen("parse", BASIC, "in Paris", "--start", "pp(LF)").stdout == "in(paris)\n"


def test_a_grammar_with_errors_says_so(tmp_path):
    result = lrgen("parse", write(tmp_path / "g.dcg", FAULTY), "hello")
    assert (result.exit_code, result.stdout) == (1, "hello\n")
    assert "undefined-nonterminal" in result.stderr


def test_a_sentence_is_required():
    assert lrgen("parse", BASIC).exit_code == 2


def test_two_grammars_translate_through_a_pipe():
    parsed = lrgen("parse", GRAMMARS / "geoquery.dcg", "How many rivers are in Utah?")
    german = lrgen("generate", GRAMMARS / "geoquery_de.dcg", "--input", "-", stdin=parsed.stdout)
    assert german.exit_code == 0
    assert german.stdout.splitlines()[0] == "wie viele Flüsse liegen in Utah ?"
