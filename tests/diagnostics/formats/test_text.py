import pytest

from lrgen.diagnostics.formats.text import as_text, summary
from lrgen.support.diagnostic import Fix, Related, Severity
from tests.diagnostics.formats.marked import diagnostic, span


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
    assert [each[7:] for each in as_text(diagnostic(text))][1:] == [line, underline]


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
    found = [diagnostic("‹a›", severity=each) for each in severities]
    assert summary(found, 2) == "2 errors, 1 note and 1 hint in 2 grammars."
