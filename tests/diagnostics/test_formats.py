from pathlib import Path

import pytest

from lrgen.diagnostics.formats import as_annotation, as_sarif, as_text, summary
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Source, Span


def span(text, path="g.dcg"):
    """The part of the text that the angle quotes mark."""
    source = Source(Path(path), text.replace("‹", "").replace("›", ""))
    return Span(source, text.index("‹"), text.index("›") - 1)


def diagnostic(text, message="wrong", severity=Severity.ERROR, path="g.dcg", **rest):
    return Diagnostic("some-code", severity, span(text, path), message, **rest)


def test_a_whole_diagnostic():
    related = (Related(span("‹np›(a).", "words.pl"), "the other rule"),)
    shown = diagnostic(
        "a.\ns --> ‹pn›.", "wrong\nbecause", related=related, fixes=(Fix("Mend", ()),)
    )
    assert list(as_text(shown)) == [
        "g.dcg:2:7: error: wrong [some-code]",
        "   2 | s --> pn.",
        "     |       ^^",
        "     | because",
        "  words.pl:1:1: the other rule",
        "   1 | np(a).",
        "     | --",
        "  fix: Mend",
    ]


@pytest.mark.parametrize(
    ("text", "line", "underline"),
    [
        ("\ta ‹b›", "    a b", "      ^"),
        ("猫 ‹犬›", "猫 犬", "   ^^"),
        ("e\u0301 ‹b›", "e\u0301 b", "  ^"),
        ("\x1b[2J ‹b›", "\\x1b[2J b", "        ^"),
        ("\u202e‹b›", "\\u202eb", "      ^"),
        ("a ‹b\r\nc›", "a b", "  ^"),
        ("ab‹›", "ab", "  ^"),
    ],
)
def test_the_underline_stands_under_its_place(text, line, underline):
    assert [line[7:] for line in as_text(diagnostic(text))][1:] == [line, underline]


def test_a_long_line_is_cut_around_the_place():
    _, line, underline = as_text(diagnostic("a" * 5000 + "‹B›" + "c" * 5000))
    assert len(line) < 140
    assert line[underline.index("^")] == "B"
    assert line.count("...") == 2


def test_an_empty_file_has_no_excerpt():
    assert len(list(as_text(diagnostic("‹›")))) == 1


def test_a_message_cannot_control_the_terminal():
    assert "\x1b" not in "".join(as_text(diagnostic("‹a›", "\x1b[2J", path="\x1b.dcg")))


def test_summary():
    severities = Severity.HINT, Severity.ERROR, Severity.INFO, Severity.ERROR
    found = [diagnostic("‹a›", severity=severity) for severity in severities]
    assert summary(found, 2) == "2 errors, 1 note and 1 hint in 2 grammars."


def test_an_annotation():
    assert as_annotation(diagnostic("a ‹bc›")) == (
        "::error file=g.dcg,line=1,endLine=1,col=3,endColumn=4,title=lrgen some-code::wrong"
    )


def test_several_lines_have_no_columns():
    shown = as_annotation(diagnostic("‹a\nb›", severity=Severity.HINT))
    assert shown.startswith("::notice file=g.dcg,line=1,endLine=2,title=")


def test_users_text_cannot_become_a_command():
    related = (Related(span("‹a›"), "also\n::warning::x"),)
    shown = diagnostic("‹a›", "100%0A\n::error::x\r", path="a,b::c\n.dcg", related=related)
    properties, message = as_annotation(shown).removeprefix("::").split("::", 1)
    assert properties.startswith("error file=a%2Cb%3A%3Ac%0A.dcg,line=1,")
    assert message == "100%250A%0A::error::x\\r%0Ag.dcg:1:1: also\\n::warning::x"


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
    assert [place["id"] for place in result["relatedLocations"]] == [1, 2]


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


def test_a_sarif_rule_has_the_full_description_that_github_requires():
    log = as_sarif([diagnostic("‹a›")], {"some-code": "A summary.\n\nAdvice."}, "1.0")
    (rule,) = log["runs"][0]["tool"]["driver"]["rules"]
    assert rule["fullDescription"] == {"text": "A summary."}
