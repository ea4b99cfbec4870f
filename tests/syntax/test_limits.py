import pytest

from lrgen.support import limits
from lrgen.support.errors import ReadError
from lrgen.syntax import read_lf
from lrgen.syntax.prolog import logical_forms
from lrgen.terms import depth
from tests.syntax.programs import program_of, written


def quote_of(lines, quote="'"):
    return "text(" + quote + "\n".join(["A line. Or two"] * lines) + quote + ")"


def test_a_quote_may_reach_the_limit():
    assert program_of(quote_of(limits.QUOTE_LINES) + ".").errors == ()


@pytest.mark.parametrize("quote", "'\"`")
def test_a_longer_quote_gets_one_error_that_names_the_limit(quote):
    term = quote_of(limits.QUOTE_LINES + 1, quote)
    program = program_of(f"a.\n{term}.\nb.")
    [error] = program.errors
    assert (error.span.text, error.span.line) == (quote, 2)
    assert "limit of 1,000 lines" in error.message
    assert written(program) == ["a", "b"]
    with pytest.raises(ReadError, match=r"column 6: .*limit of 1,000 lines"):
        read_lf(term)


def test_a_forgotten_quote_far_from_the_next_is_still_unclosed():
    program = program_of("w('a).\n" + "w(b).\n" * limits.QUOTE_LINES + "w('c').")
    [error] = program.errors
    assert "never closed" in error.message
    assert len(program.clauses) == limits.QUOTE_LINES + 1


def test_a_deep_plain_form_does_not_need_the_full_reader(monkeypatch):
    monkeypatch.delattr(logical_forms, "read_term")
    assert depth(read_lf("mod(" * 90_000 + "a" + ")" * 90_000)) == 90_000


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("NESTING", "f(" * 51 + "a" + ")" * 51),
        ("CLAUSE_TOKENS", "f(" + "a," * 25 + "a)"),
        ("LINE_CHARACTERS", "a" * 51),
    ],
)
def test_a_plain_form_keeps_to_the_limits(monkeypatch, limit, text):
    monkeypatch.setattr(limits, "NESTING", 50)
    monkeypatch.setattr(limits, limit, 50)
    with pytest.raises(ReadError, match="limit of 50"):
        read_lf(text)
