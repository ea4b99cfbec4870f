import pytest

from lrgen.diagnostics.checking import CHECKS, run
from tests.diagnostics.correct_grammars import CORRECT
from tests.helpers import GRAMMARS, bundled, compilation, sentences

_SLOW = ("reduce-conflict", "limit-exceeded", "example-skipped", "example-failed")
WITHOUT_TABLES = [check for check in CHECKS if check.code not in _SLOW]


def alarms(compiled):
    return [
        f"{diagnostic.span.line}: {diagnostic.message}"
        for diagnostic in run(WITHOUT_TABLES, compiled)
    ]


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_grammar_gets_no_diagnostic(tmp_path, name):
    assert alarms(compilation(tmp_path, CORRECT[name][2])) == []


@pytest.mark.parametrize("name", CORRECT)
def test_a_correct_grammar_does_generate(tmp_path, name):
    lf, sentence, text = CORRECT[name]
    assert sentence in sentences(compilation(tmp_path, text), lf)


@pytest.mark.parametrize("name", sorted(path.stem for path in GRAMMARS.glob("*.dcg")))
def test_a_bundled_grammar_gets_no_diagnostic(name):
    assert alarms(bundled(name)) == []
