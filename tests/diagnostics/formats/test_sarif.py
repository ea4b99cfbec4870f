import pytest

from lrgen.diagnostics.formats.sarif import as_sarif
from lrgen.support.diagnostic import Related, Severity
from tests.diagnostics.formats.marked import diagnostic, span


def result_of(found):
    (run,) = as_sarif([found], {}, "1.0")["runs"]
    (result,) = run["results"]
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"]
    return result


def test_a_result():
    related = (Related(span("‹a›"), "also"),) * 2
    found = diagnostic("a\n ‹bc›", severity=Severity.INFO, path="my é#.dcg", related=related)
    result = result_of(found)
    assert result["level"] == "note"
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "my%20%C3%A9%23.dcg"},
        "region": {"startLine": 2, "startColumn": 2, "endLine": 2, "endColumn": 4},
    }
    assert [each["id"] for each in result["relatedLocations"]] == [1, 2]


def test_a_file_outside_the_checkout_has_a_file_uri(tmp_path):
    place = result_of(diagnostic("‹a›", path=tmp_path / "g.dcg"))["locations"][0]
    assert place["physicalLocation"]["artifactLocation"]["uri"] == (tmp_path / "g.dcg").as_uri()


@pytest.mark.parametrize(
    ("message", "text"),
    [
        ("[a, b]", "[a, b]"),
        ("{0}", "{{0}}"),
        ("[see](there)", r"\[see\](there)"),
        (r"\[see\](there)", r"\\\[see\\\](there)"),
    ],
)
def test_users_text_is_neither_a_link_nor_a_placeholder(message, text):
    assert result_of(diagnostic("‹a›", message))["message"] == {"text": text}
