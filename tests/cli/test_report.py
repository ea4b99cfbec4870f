import pytest
from click.testing import CliRunner

from lrgen.cli import main
from tests.helpers import GRAMMARS

BASIC = GRAMMARS / "basic.dcg"


def report(*arguments):
    return CliRunner().invoke(main, ["report", *map(str, arguments)])


def test_the_same_page_goes_to_a_file_or_to_stdout(tmp_path):
    page = tmp_path / "report.html"
    assert report(BASIC, "-o", page).exit_code == 0
    assert page.read_bytes().startswith(b"<!DOCTYPE html>")
    assert report(BASIC, "-o", "-").stdout_bytes == page.read_bytes()


def test_the_options_reach_the_tables(tmp_path):
    examples = tmp_path / "train.lf"
    examples.write_text("in(paris)\n")
    result = report(BASIC, "-o-", "--start", "pp(LF)", "--lookahead", 0, "--examples", examples)
    assert "at lookahead 0, and trained on 1 example." in result.stdout
    assert "&lt;pp(LF)&gt;" in result.stdout


def test_a_grammar_with_errors_gets_its_page_and_status_1(tmp_path):
    grammar = tmp_path / "faulty.dcg"
    grammar.write_text("s(X) --> nowhere(X).\n")
    result = report(grammar, "-o", "-")
    assert result.exit_code == 1
    assert "undefined-nonterminal" in result.stdout
    assert "has errors" in result.stderr


@pytest.mark.parametrize("name", ["main.dcg", "words.pl", "train.lf"])
def test_an_input_is_never_replaced(tmp_path, name):
    files = {
        "main.dcg": "% lrgen: examples train.lf\n:- include(words).\ns(X) --> w(X).\n",
        "words.pl": "w(a) --> [a].\n",
        "train.lf": "a\n",
    }
    for file, text in files.items():
        (tmp_path / file).write_text(text)
    result = report(tmp_path / "main.dcg", "-o", tmp_path / name)
    assert result.exit_code == 2
    assert (tmp_path / name).read_text() == files[name]


def test_a_file_that_cannot_be_used_is_named(tmp_path):
    unreadable = report(tmp_path / "missing.dcg", "-o", "-")
    unwritable = report(BASIC, "-o", tmp_path / "missing" / "report.html")
    assert (unreadable.exit_code, unwritable.exit_code) == (2, 2)
    assert "missing.dcg" in unreadable.stderr
    assert "report.html" in unwritable.stderr
