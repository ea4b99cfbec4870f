from lrgen.compiler.display.rules import InvertedDisplay
from tests.helpers import DIAGNOSTICS, bundled, compilation, sentences


def goals(compiled):
    display = InvertedDisplay(compiled.normal, compiled.inverted)
    return {display.goal(rule.goal) for rule in compiled.inverted.rules}


def test_a_constituent_follows_its_meaning_and_not_what_it_agrees_with():
    assert "S: np(Num, nom, X), vp(base, X^S)" in goals(bundled("agreement"))


def test_a_constituent_goes_to_the_subterm_that_is_its_core():
    assert "[B, C | Rest]: items([B, C | Rest])" in goals(bundled("data"))


def test_a_complement_list_is_no_cycle():
    inverted = bundled("subcat").inverted
    assert (inverted.cycles, inverted.reentries) == ([], {})


def test_a_cycle_is_cut_and_noted(tmp_path):
    compiled = compilation(tmp_path, (DIAGNOSTICS / "cycle_through_nothing.dcg").read_text())
    assert compiled.inverted.cycles == [(0,)]
    assert sentences(compiled, "rain") == ["it rains"]


def test_a_recursion_that_only_a_sister_makes_a_cycle_is_cut_when_reducing(tmp_path):
    text = """
        s(f(X, Y)) --> a(Num, X), b(Num, Y).
        a(_, X) --> [again], a(sg, X).
        a(sg, x) --> [x].
        b(sg, one) --> [one].
        b(pl, two) --> [two].
    """
    compiled = compilation(tmp_path, text)
    assert sentences(compiled, "f(x, one)") == ["x one"]
    assert sentences(compiled, "f(x, two)") == ["again x two"]


def test_goals_whose_features_keep_growing_are_generalised(tmp_path):
    text = """
        s(X) --> p(z, X).
        p(Path, l(X)) --> p(l(Path), X).
        p(Path, r(X)) --> p(r(Path), X).
        p(Path, end) --> [Path].
    """
    compiled = compilation(tmp_path, text)
    assert len(compiled.inverted.goals) < 400
    assert sentences(compiled, "l(" * 20 + "r(end" + ")" * 21) == [
        "r(" + "l(" * 20 + "z" + ")" * 21
    ]
