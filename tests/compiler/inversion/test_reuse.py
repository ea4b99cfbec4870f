"""Inverting again after an edit to a rule: the same result, from less work."""

import random

import pytest

from lrgen.compiler.inversion.chains import ChainFinder
from lrgen.compiler.inversion.inverter import TooManyRules, invert
from lrgen.compiler.inversion.rewording import outline
from lrgen.pipeline import Compilation
from lrgen.support import limits
from tests.helpers import GRAMMARS, compilation, sentences

LETTERS = """
    s(send(X, Y)) --> [send], np(sg, X), [to], name(Y).
    s(count(X)) --> [count], np(pl, X).
    np(Num, new(X)) --> [new], np(Num, X).
    np(sg, card) --> [card], mood.
    np(pl, card) --> [cards].
    name(boss(X)) --> name(X), ['''s', boss].
    name(me) --> [me].
    mood --> [please].
    mood --> [now].
"""


def described(inverted):
    goals = [
        outline((goal.focus, *(call.term for call in goal.pending))) for goal in inverted.goals
    ]
    rules = [
        (
            (rule.goal, rule.label, rule.strings, rule.sources),
            [argument and argument.goal for argument in rule.arguments],
            outline((rule.focus, rule.values, *(literal.term for literal in rule.residual))),
        )
        for rule in inverted.rules
    ]
    return goals, rules, inverted.cycles, inverted.reentries


@pytest.mark.parametrize(
    ("old", "new", "redone"),
    [
        ("    s(send", "    s(stop) --> [stop].\n    s(send", ["s"]),
        ("    s(send", "    s(call(Y)) --> [call], name(Y).\n    s(send", ["s"]),
        ("    s(send", "    s(lose(X)) --> [lose], np(_, X).\n    s(send", ["s", "np"]),
        ("name(X), ['''s', boss]", "[the, boss, of], name(X)", ["name"]),
        ("[cards].", "[cards], mood.", ["np"]),
        ("mood --> [now].", "mood --> [now], [please].", []),
        # What a pattern matches matters, even where it is never unfolded.
        ("mood --> [please].\n    mood --> [now].", "", ["np"]),
    ],
)
def test_only_the_goals_that_an_edit_bears_on_are_redone(tmp_path, monkeypatch, old, new, redone):
    earlier = compilation(tmp_path, LETTERS).inverted
    normal = compilation(tmp_path, LETTERS.replace(old, new)).normal
    afresh = described(invert(normal))
    goals, chains = [], ChainFinder.chains
    monkeypatch.setattr(
        ChainFinder, "chains", lambda *given: goals.append(given[1]) or chains(*given)
    )
    assert described(invert(normal, earlier)) == afresh
    assert [goal.pending[0].predicate.name for goal in goals] == redone


def test_a_word_can_be_changed_in_a_rule_that_was_carried_over(tmp_path):
    path, edited = tmp_path.resolve() / "letters.dcg", None
    longer = f"s(stop) --> [stop].\n{LETTERS}"
    for text in LETTERS, longer, longer.replace("[new]", "[fresh]"):
        edited = Compilation(path, buffers={path: text}, earlier=edited)
        said = sentences(edited, "count(new(card))")
    assert said == ["count fresh cards"]


def test_carried_goals_count_against_the_limit(tmp_path, monkeypatch):
    earlier = compilation(tmp_path, LETTERS).inverted
    monkeypatch.setattr(limits, "INVERTED_RULES", len(earlier.rules))
    with pytest.raises(TooManyRules):
        invert(compilation(tmp_path, f"s(stop) --> [stop].\n{LETTERS}").normal, earlier)


@pytest.mark.parametrize("name", ["agreement", "commands", "data", "numerals", "subcat"])
def test_any_run_of_edits_to_rules_gives_the_inversion_of_a_fresh_start(name):
    path = (GRAMMARS / f"{name}.dcg").resolve()
    lines, pick = path.read_text("utf-8").splitlines(), random.Random(name)
    edited = Compilation(path)
    _ = edited.inverted
    for _ in range(12):
        rules = [at for at, line in enumerate(lines) if "-->" in line and line.endswith(".")]
        source, target = pick.choice(rules[1:]), pick.choice(rules[1:])
        lines[target : target + pick.randrange(2)] = [lines[source]] * pick.randrange(2)
        edited = Compilation(path, buffers={path: "\n".join(lines)}, earlier=edited)
        assert described(edited.inverted) == described(invert(edited.normal)), lines
