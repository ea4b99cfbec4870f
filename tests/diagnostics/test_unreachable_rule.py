import pytest

from lrgen.support.diagnostic import Severity
from tests.diagnostics.marking import assert_marks, diagnose, edited, unmarked

S = "s(w(H)) --> h(N, H), be(N).\nh(sg, fog) --> [fog].\nbe(sg) --> [is].\nbe(pl) --> [are].\n"


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (S + "h(«unreachable-rule:sing», ice) --> [ice].", "Change sing to sg"),
        (S + "h(pl, a) --> [a].\nh(«unreachable-rule:lp», b) --> [b].", "Change lp to pl"),
        (
            S + "h(«unreachable-rule:sing», a) --> [a].\nh(N, big(H)) --> [big], h(N, H).",
            "Change sing to sg",
        ),
        (
            "s(X) --> np(agr(3, sg), X).\nnp(A, X) --> n(A, X).\nn(agr(3, sg), a) --> [a].\n"
            "n(agr(3, «unreachable-rule:sng»), b) --> [b].",
            "Change sng to sg",
        ),
        (
            "s(X) --> n(sing, X).\nn(«unreachable-rule:sg», a) --> [a].\nn(sg, b) --> [b, b].",
            "Change sing to sg",
        ),
        (
            "s(w(H)) --> h(N, H), be(N).\nh(«unreachable-rule:plur», a) --> [a].\n"
            "be(pl) --> [are].",
            "Change plur to pl",
        ),
    ],
)
def test_a_misspelt_feature_gets_one_hint_whose_first_fix_mends_it(tmp_path, text, title):
    [found] = assert_marks(tmp_path, text)
    assert (found.severity, found.fixes[0].title) == (Severity.HINT, title)
    assert diagnose(tmp_path, edited(unmarked(text), found.fixes[0].edits)) == []


def test_a_meaning_that_cannot_be_said_is_marked_without_a_guess(tmp_path):
    [found] = assert_marks(tmp_path, S + "h(«unreachable-rule:mass», ice) --> [ice].")
    assert "`mass`, the calls of h//2 allow only `sg` and `pl`" in found.message
    assert found.fixes == ()


def test_a_lexical_class_gets_one_hint(tmp_path):
    [found] = diagnose(tmp_path, S + "".join(f"h(sing, n{i}) --> [n{i}].\n" for i in range(500)))
    assert "all 500 entries" in found.message


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "h(pl, fog) --> [fogs].\nh(dual, fog) --> [fogs, both].",
        "h(sing, ice) --> [ice].\nbe(_) --> [be].",
        "h(sing, ice) --> [ice].\ns(H) --> h(_, H).",
        "h(sing, ice) --> [ice].\nbe(N) --> [be], { atom(N) }.",
        "h(pl, gales).\nh(N, w(H)) --> [H], { h(N, H) }.",
        "h(pl, gales).\nall(L) :- findall(H, h(_, H), L).",
        "h(pl, gales).\n:- dynamic h/2.",
        "h(H, Words) :- phrase(h(_, H), Words).",
    ],
)
def test_spare_forms_and_namesakes_in_use_are_left_alone(tmp_path, rest):
    assert diagnose(tmp_path, S + rest) == []


@pytest.mark.parametrize(
    ("clause", "severity"),
    [
        ("h(pl, gales) :- [gales].", Severity.WARNING),
        ("h(N, it) :- be(N).", Severity.WARNING),
        ("h(pl, gales).", Severity.HINT),
    ],
)
def test_a_lost_arrow_is_a_warning_only_if_the_body_shows_it(tmp_path, clause, severity):
    [found] = diagnose(tmp_path, S + clause)
    assert found.severity is severity
    assert "`-->`" in found.message


BOTTOM_UP = "n(cat) --> [cat].\nv(runs) --> [runs].\ns(s(A, B)) --> n(A), v(B).\n"


def test_a_rule_above_the_default_start_is_offered_as_the_start(tmp_path):
    below, above = diagnose(tmp_path, BOTTOM_UP)
    assert not below.fixes
    assert "`% lrgen: start s(LF)`" in above.message
    assert diagnose(tmp_path, edited(BOTTOM_UP, above.fixes[0].edits)) == []


def test_a_start_that_was_chosen_is_not_questioned(tmp_path):
    found = diagnose(tmp_path, "% lrgen: start n(LF)\n" + BOTTOM_UP)
    assert [diagnostic.fixes for diagnostic in found] == [(), ()]
