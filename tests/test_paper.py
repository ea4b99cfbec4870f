"""Pins the figures of Samuelsson's paper, for its sample grammar."""

from lrgen.compiler.display.entries import entries
from lrgen.compiler.display.rules import InvertedDisplay, items_of_state, normal_rules
from tests.helpers import bundled

S_ITEMS = [
    "s(mod(X, Y)) => • <s(X)> <qm(Y)>",
    "s(mod(Y, Z)) => • <np(X), vp(X^Y)> <advp(Z)>",
    "s(mod(Y, Z)) => • <np(X), vp(X^Y)> <pp(Z)>",
]
VP_ITEMS = [
    "np(X) ... vp(X^mod(Y, Z)) => • <np(X), vp(X^Y)> <advp(Z)>",
    "np(X) ... vp(X^mod(Y, Z)) => • <np(X), vp(X^Y)> <pp(Z)>",
]


def items(compiled, state):
    display = InvertedDisplay(compiled.normal, compiled.inverted)
    return items_of_state(compiled.tables, display, state - 1)


def first_entries(compiled):
    found = entries(compiled.tables)
    return {entry.pattern: entry.target + 1 for entry in found if entry[:2] == ("descend", 0)}


def test_figure_5_is_the_normal_form():
    by_kind = {}
    for rule in normal_rules(bundled("basic").normal):
        by_kind.setdefault(rule.kind, set()).add(rule.text)
    assert by_kind == {
        "functor-introducing": {
            "s(mod(X, Y)) --> s(X), qm(Y).",
            "vp(X^mod(Y, Z)) --> vp(X^Y), advp(Z).",
            "vp(X^mod(Y, Z)) --> vp(X^Y), pp(Z).",
            "np(john) --> ['John'].",
            "np(mary) --> ['Mary'].",
            "np(paris) --> ['Paris'].",
            "vi(X^sleep(X)) --> [sleeps].",
            "vt(X^Y^see(X, Y)) --> [sees].",
            "p(X^in(X)) --> [in].",
            "advp(today) --> [today].",
            "qm(ynq) --> [?].",
        },
        "argument-filling": {
            "s(Y) --> vp(X^Y) with np(X).",
            "vp(X) --> vi(X).",
            "vp(Y) --> vt(X^Y) with np(X).",
            "pp(Y) --> p(X^Y) with np(X).",
        },
    }


def test_figure_6_has_fifteen_inverted_rules():
    compiled = bundled("basic")
    assert [rule.text for rule in InvertedDisplay(compiled.normal, compiled.inverted).rules()] == [
        "s(mod(X, Y)) --> s(X), qm(Y).",
        "s(mod(Y, Z)) --> np(X), vp(X^Y), advp(Z).",
        "s(mod(Y, Z)) --> np(X), vp(X^Y), pp(Z).",
        "s(sleep(X)) --> np(X), [sleeps].",
        "s(see(X, X1)) --> np(X1), [sees], np(X).",
        "qm(ynq) --> [?].",
        "np(X) ... vp(X^mod(Y, Z)) --> np(X) ... vp(X^Y), advp(Z).",
        "np(X) ... vp(X^mod(Y, Z)) --> np(X) ... vp(X^Y), pp(Z).",
        "np(X) ... vp(X^sleep(X)) --> np(X) ... [sleeps].",
        "np(X) ... vp(X^see(X1, X)) --> np(X) ... [sees], np(X1).",
        "advp(today) --> [today].",
        "pp(in(X)) --> [in], np(X).",
        "np(john) --> ['John'].",
        "np(mary) --> ['Mary'].",
        "np(paris) --> ['Paris'].",
    ]


def test_figure_7_has_states_of_one_three_and_five_items():
    compiled = bundled("basic", lookahead=0)
    assert items(compiled, 1) == ["top(LF) => • <s(LF)>"]
    assert items(compiled, 2) == S_ITEMS
    assert items(compiled, 3) == S_ITEMS + VP_ITEMS


def test_figure_8_inspects_every_argument():
    compiled = bundled("basic", fixed_depth=1)
    targets = first_entries(compiled)
    for pattern in ("mod(mod(_,_),ynq)", "mod(see(_,_),ynq)", "mod(sleep(_),ynq)"):
        assert items(compiled, targets[pattern]) == S_ITEMS[:1]


def test_figure_9_inspects_only_the_argument_that_helps():
    compiled = bundled("basic", lookahead=1)
    targets = first_entries(compiled)
    assert list(targets) == ["mod(_,ynq)", "mod(_,today)", "mod(_,in(_))", "sleep(_)", "see(_,_)"]
    assert targets["mod(_,ynq)"] == 2
    assert items(compiled, 2) == S_ITEMS[:1]
    assert compiled.tables.conflicts == []
