from click.testing import CliRunner

from lrgen.cli import main
from lrgen.diagnostics.checking import EXPLANATIONS


def run(*arguments):
    return CliRunner().invoke(main, ["help", *arguments])


def test_without_a_code_it_lists_them_all():
    lines = run().output.splitlines()
    assert [line.split()[0] for line in lines[: len(EXPLANATIONS)]] == list(EXPLANATIONS)


def test_a_code_is_explained_with_both_examples():
    result = run("no-start")
    assert result.exit_code == 0
    assert result.output.endswith(
        "Faulty:\n\n    s --> [it, rains].\n\nMended:\n\n    s(rain) --> [it, rains].\n"
    )


def test_a_command_gets_its_usage():
    assert "check [OPTIONS]" in run("check").output


def test_an_unknown_code_is_wrong_usage_with_a_suggestion():
    result = run("lost-meening")
    assert result.exit_code == 2
    assert "Did you mean lost-meaning?" in result.output
