import pytest

from lrgen.compiler.display.rules import InvertedDisplay
from tests.helpers import DIAGNOSTICS, bundled, compilation, sentences


def goals(compiled):
    display = InvertedDisplay(compiled.normal, compiled.inverted)
    return {display.goal(rule.goal) for rule in compiled.inverted.rules}


def test_a_constituent_follows_its_meaning_and_not_what_it_agrees_with():
    assert "S: np(Num, nom, X), vp(base, X^S)" in goals(bundled("agreement"))


def test_a_subject_follows_its_verb_phrase_though_some_verb_chooses_it(tmp_path):
    text = """
        s(S) --> np(X), vp(X^S).
        vp(X^often(S)) --> [often], vp(X^S).
        vp(X^hum(X)) --> [hums].
        vp(it^rain) --> [rains].
        np(it) --> [it].
        np(ann) --> [ann].
    """
    assert "S: np(X), vp(X^S)" in goals(compilation(tmp_path, text))


def test_words_that_agree_do_not_pile_up_where_one_rule_takes_their_feature_for_meaning(tmp_path):
    text = """
        s(X) --> np(_, X).
        np(Num, of(X)) --> noun(Num), np(Num, X).
        np(Num, by(X)) --> be(Num), np(Num, X).
        np(Num, if(X)) --> do(Num), np(Num, X).
        np(X, one(X)) --> [one].
        np(_, end) --> [end].
        noun(sg) --> [cat].
        be(sg) --> [is].
        do(sg) --> [does].
    """
    compiled = compilation(tmp_path, text)
    assert len(compiled.inverted.goals) < 5
    assert sentences(compiled, "of(by(if(end)))") == ["cat is does end"]


@pytest.mark.parametrize("call", ["p(X, _)", "p(X, X)"], ids=["as it was", "ever deeper"])
def test_a_call_that_keeps_coming_back_is_given_up_after_a_few_laps(tmp_path, call):
    text = f"""
        s(X) --> {call}.
        p(X, f(Y)) --> [a], p(X, Y).
        p(g(_), end) --> [end].
        p(f(end), end) --> [stop].
    """
    (start, *_) = compilation(tmp_path, text).inverted.basis.work
    assert start.steps < 20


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


def test_a_large_lexicon_behind_a_recursion_is_inverted_whole(tmp_path):
    text = """
        s(S) --> vp([], S).
        vp(Rest, S) --> vp([Y | Rest], S), np(Y).
        vp(Frame, S) --> v(Frame, S).
        np(it) --> [it].
    """
    # No two have one shape, so they form no lexical class.
    frames = ((n, ", ".join(["w"] * (n % 50 + 1)), ", _" * (n // 50)) for n in range(900))
    text += "".join(f"v([A, B, C, D], v{n}(A, B, C, D{x})) --> [{w}].\n" for n, w, x in frames)
    (start, *_) = compilation(tmp_path, text).inverted.basis.work
    assert len(start.rules) == 900
