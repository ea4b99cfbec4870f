import pytest

from lrgen.diagnostics.allowing import allow_fixes
from lrgen.diagnostics.checking import check, errors_in
from tests.diagnostics.marking import assert_marks, compiled, diagnose, edited


@pytest.mark.parametrize(
    "text",
    [
        "s(f(A)) --> [a].\n% lrgen: allow singleton-variable\ns(g(B)) --> [b].",
        "s(f(A)) --> [a]. % lrgen: allow singleton-variable\ns(g(«singleton-variable:B»)) --> [b].",
        "s(f(A)) --> % lrgen: allow unsupported-goal,singleton-variable % on purpose\n  [a], !.",
        "s(f(A)) --> [a], { «unsupported-goal:nl» }. % lrgen: allow singleton-variable",
        "a(X) --> b(X). % lrgen: allow argument-cycle\nb(X) --> a(X).\nb(x) --> [x].",
        "s(a) --> [a].\nx(b. % lrgen: allow syntax-error\ny«syntax-error:(»c.",
    ],
)
def test_a_hint_silences_its_codes_in_its_scope(tmp_path, text):
    assert_marks(tmp_path, text)


def test_a_hint_holds_for_its_own_file(tmp_path):
    (tmp_path / "more.pl").write_text("s(g(B)) --> [b].")
    text = "% lrgen: allow singleton-variable\ns(f(A)) --> [a].\n:- include(more)."
    assert [diagnostic.span.text for diagnostic in diagnose(tmp_path, text)] == ["B"]


def test_an_allowed_error_does_not_stop_generation(tmp_path):
    text = "s(a) --> [a].\ns(b) --> later."
    assert len(errors_in(compiled(tmp_path, text))) == 1
    assert errors_in(compiled(tmp_path, text + " % lrgen: allow undefined-nonterminal")) == []


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ("", "  % lrgen: allow singleton-variable"),
        (" % why", "  % lrgen: allow singleton-variable % why"),
        (" % lrgen: allow lost-meaning", " % lrgen: allow lost-meaning, singleton-variable"),
        (" s(c) --> [c].", "  % lrgen: allow singleton-variable\n s(c) --> [c]."),
        (" %? b", "  % lrgen: allow singleton-variable\n %? b"),
    ],
)
def test_fixes_allow_a_code_in_the_clause_or_the_file(tmp_path, newline, after, expected):
    def grammar(rest, top=""):
        return f"{top}s(b) --> [b].\ns(f(A)) --> [a].{rest}\n".replace("\n", newline)

    faulty = compiled(tmp_path, grammar(after))
    [found] = check(faulty)
    mended = [edited(grammar(after), fix.edits) for fix in allow_fixes(found, faulty.program)]
    assert mended == [grammar(expected), grammar(after, "% lrgen: allow singleton-variable\n")]
    assert [check(compiled(tmp_path, diagnostic)) for diagnostic in mended] == [[], []]


def test_no_fix_allows_what_cannot_be_allowed(tmp_path):
    faulty = compiled(tmp_path, "s --> [a].")
    [found] = check(faulty)
    assert allow_fixes(found, faulty.program) == []
