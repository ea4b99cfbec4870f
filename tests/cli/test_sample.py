from tests.cli.running import BASIC, json_lines, lrgen, script, write
from tests.helpers import GRAMMARS


def test_prints_an_example_file_that_training_and_test_accept(tmp_path):
    grammar = GRAMMARS / "quantifiers.dcg"
    result = lrgen("sample", grammar, "-n", "15")
    assert (result.exit_code, result.stderr) == (0, "")
    assert [line.count("\t") for line in result.stdout.splitlines()] == [1] * 15
    examples = write(tmp_path / "examples.lf", result.stdout)
    trained = lrgen("generate", grammar, "--examples", examples, "--input", examples)
    assert (trained.exit_code, trained.stderr) == (0, "")
    assert lrgen("test", grammar, examples).exit_code == 0


def test_the_output_depends_on_neither_jobs_nor_hashing():
    grammar = GRAMMARS / "data.dcg"
    one = script("sample", grammar, PYTHONHASHSEED="1")
    other = script("sample", grammar, "--jobs", "2", PYTHONHASHSEED="2")
    assert len(one.stdout.splitlines()) == 20
    assert other.stdout == one.stdout


def test_a_bound_is_reported_on_stderr():
    result = lrgen("sample", BASIC, "--exhaustive", "-n", "2")
    assert result.stdout == "sleep(john)\tJohn sleeps\nsleep(mary)\tMary sleeps\n"
    assert result.stderr == f"{BASIC}: stopped at 2 pairs; the grammar has more\n"


def test_prose_and_json(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(ask) --> [well, ?].")
    result = lrgen("sample", grammar, "--prose", "--format", "json")
    assert json_lines(result.stdout) == [{"lf": "ask", "sentences": ["Well?"]}]


def test_a_sentence_that_no_column_can_hold_is_written_as_json(tmp_path):
    grammar = write(tmp_path / "g.dcg", r's(a) --> "x\ty". s(b) --> "x\ny". s(c) --> "x".')
    assert lrgen("sample", grammar, "--exhaustive").stdout.splitlines() == [
        r'{"lf": "a", "sentences": ["x\ty"]}',
        r'{"lf": "b", "sentences": ["x\ny"]}',
        "c\tx",
    ]


def test_a_grammar_without_sentences_fails(tmp_path):
    result = lrgen("sample", write(tmp_path / "g.dcg", "s(f(X)) --> [a], s(X)."))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "has no sentence" in result.stderr
