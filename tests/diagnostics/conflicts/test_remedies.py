"""The lookahead that a spurious conflict names must remove it."""

import pytest

from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics
from lrgen.diagnostics.conflicts.tracing import count_conflicts
from lrgen.pipeline import Compilation, Options

# The first symbol settles f(x) and f(y), but g(g(g(_))) takes four.
RULES = """\
s(f(X)) --> [one], a(X).
s(f(X)) --> [other], b(X).
a(x) --> [x].
a(g(g(g(x)))) --> [deep, x].
b(y) --> [y].
b(g(g(g(y)))) --> [deep, y].
"""


def compiled(tmp_path, text, **options):
    path = tmp_path / "grammar.dcg"
    path.write_bytes(text.encode())
    return Compilation(path, Options(**options))


def fixed(grammar):
    (found,) = conflict_diagnostics(grammar)
    ((span, replacement),) = found.fixes[0].edits
    return span.source.text[: span.start] + replacement + span.source.text[span.end :]


def test_names_the_least_lookahead_that_removes_the_whole_conflict(tmp_path):
    (found,) = conflict_diagnostics(compiled(tmp_path, RULES, lookahead=0))
    counts = [count_conflicts(compiled(tmp_path, RULES, lookahead=n).tables) for n in range(5)]
    assert found.details["resolved_at"] == counts.index(0) == 3


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", "% lrgen: lookahead 3\n"),
        ("% lrgen: lookahead 1\n", "% lrgen: lookahead 3\n"),
        (
            "% A.\r\n% lrgen: start s(LF)\r\n",
            "% A.\r\n% lrgen: lookahead 3\r\n% lrgen: start s(LF)\r\n",
        ),
    ],
)
def test_the_fix_sets_the_hint(tmp_path, before, after):
    text = fixed(compiled(tmp_path, before + RULES))
    assert text == after + RULES
    assert conflict_diagnostics(compiled(tmp_path, text)) == []


def test_no_fix_where_only_an_option_lowered_the_lookahead(tmp_path):
    grammar = compiled(tmp_path, "% lrgen: lookahead 4\n" + RULES, lookahead=0)
    (found,) = conflict_diagnostics(grammar)
    assert found.fixes == ()
    assert "use a lookahead of 3" in found.message
