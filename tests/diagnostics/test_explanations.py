import pytest

from lrgen.diagnostics.checking import CHECKS, check
from lrgen.diagnostics.context import unindented
from lrgen.diagnostics.reference import reference
from lrgen.support import limits
from lrgen.support.diagnostic import Severity
from tests.helpers import ROOT, compilation

every_check = pytest.mark.parametrize("explained", CHECKS, ids=lambda check: check.code)


@pytest.fixture(autouse=True)
def low_limit(monkeypatch):
    """Reaching the real limit takes seconds."""
    monkeypatch.setattr(limits, "INVERTED_RULES", 100)


def codes(tmp_path, explained, example):
    for name, text in explained.other_files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    suffix = ".fcfg" if explained.notation == "fcfg" else ".dcg"
    found = check(compilation(tmp_path, unindented(example), suffix=suffix))
    return [diagnostic.code for diagnostic in found if diagnostic.severity is not Severity.INFO]


@every_check
def test_the_faulty_example_gets_just_its_code(tmp_path, explained):
    assert codes(tmp_path, explained, explained.faulty) == [explained.code]


@every_check
def test_the_mended_example_gets_nothing(tmp_path, explained):
    assert codes(tmp_path, explained, explained.mended) == []


def test_every_file_of_a_code_is_registered():
    files = {path.stem for path in (ROOT / "lrgen/diagnostics/codes").glob("[a-z]*.py")}
    assert files == {check.code.replace("-", "_") for check in CHECKS}


def test_the_documentation_is_current():
    """Run `python -m lrgen.diagnostics.reference > docs/diagnostics.md` to make it so."""
    assert (ROOT / "docs/diagnostics.md").read_text("utf-8") == reference() + "\n"
