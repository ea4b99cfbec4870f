from collections import Counter

import pytest

from lrgen.compiler.display.rules import normal_rules
from lrgen.compiler.inversion.inverter import invert
from lrgen.compiler.normal_form import flow
from tests.helpers import bundled, compilation, sentences


def role(compiled, start):
    [rule] = [
        found for found in normal_rules(compiled.normal) if found.as_written.startswith(start)
    ]
    return rule.kind, rule.core, rule.semantic_head


@pytest.mark.parametrize(
    ("name", "start", "expected"),
    [
        ("quantifiers", "s(S, Gap)", ("argument-filling", "S", "np(VP^S, none)")),
        ("quantifiers", "np((X^S)^S, none)", ("argument-filling", "S", None)),
        ("subcat", "vp(often(S)", ("functor-introducing", "often(S)", None)),
        ("lexicon", "object(Case", ("argument-filling", "S", "np(Case, Y, P, S)")),
        ("commands", "kind(pl", ("functor-introducing", "all(cup)", None)),
        ("agreement", "be(sg)", ("without meaning", None, None)),
    ],
)
def test_flow_is_inferred_wherever_the_meaning_sits(name, start, expected):
    assert role(bundled(name), start) == expected


@pytest.mark.parametrize(("marks", "head"), [(("", ""), "a(S)"), (("", "/*head*/"), "b(S)")])
def test_a_mark_chooses_between_two_heads(marks, head, tmp_path):
    text = "s(S) --> {} a(S), {} b(S).\na(x) --> [a].\nb(x) --> [b].".format(*marks)
    compiled = compilation(tmp_path, text)
    assert role(compiled, "s(S)") == ("argument-filling", "S", head)
    assert sentences(compiled, "x") == ["a b"]


def test_entries_that_differ_only_in_name_and_words_form_a_class(tmp_path):
    text = """
        s(S) --> n(_, S).
        n(sg, cat) --> [cat].
        n(sg, 'Dog')   -->   ['the dog'].
        n(pl, mice) --> [mice].
        n(pl, lice) --> [lice].
        n(du, eyes) --> [eyes].
    """
    assert compilation(tmp_path, text).normal.lexicon.classes == [
        {"cat": ("cat",), "Dog": ("the dog",)},
        {"mice": ("mice",), "lice": ("lice",)},
    ]


def test_a_rule_may_name_one_member_of_a_class(tmp_path):
    text = """
        s(hums(X)) --> n(X), [hums].
        s(hums(cat)) --> n(cat), [purrs].
        s(both(X, Y)) --> n(X), n(Y), { X \\= dog }.
        n(cat) --> [kitty].
        n(dog) --> [doggy].
    """
    compiled = compilation(tmp_path, text)
    assert sentences(compiled, "hums(cat)") == ["kitty hums", "kitty purrs"]
    assert sentences(compiled, "hums(dog)") == ["doggy hums"]
    assert sentences(compiled, "both(cat, dog)") == ["kitty doggy"]
    assert sentences(compiled, "both(dog, cat)") == []


def test_places_that_lead_to_no_word_are_searched_once(tmp_path, monkeypatch):
    text = """
    s(S) --> manner(stir, S).
    manner(A, A) --> [].
    manner(A, S) --> [gently], manner(_, A), manner(how(A, S), S).
    manner(A, S) --> [for], manner(during(A, _, _), S).
    """
    visits, descend = Counter(), flow.descend
    normal = compilation(tmp_path, text).normal
    monkeypatch.setattr(
        flow,
        "descend",
        lambda term, steps: visits.update([(id(term), steps)]) or descend(term, steps),
    )
    invert(normal)
    assert len(visits) > 1000
    assert visits.total() < 3 * len(visits)
