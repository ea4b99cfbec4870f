import json
import re

import pytest

from lrgen.tools import listings
from tests.cli.running import BASIC, FAULTY, lrgen, write


def shown(*arguments):
    """What follows the legend."""
    legend, _, *lines = lrgen("show", *arguments).stdout.splitlines()
    assert legend == listings.LEGENDS[arguments[0]]
    return [" ".join(line.split()) for line in lines]


def test_the_normal_form_is_grouped_by_kind():
    introducing, filling = "\n".join(shown("normal", BASIC)).split("\n\n")
    assert introducing.splitlines()[:2] == [
        "% Functor-introducing rules",
        "s(mod(X, Y)) --> s(X), qm(Y). % line 4",
    ]
    assert re.findall(r"% line (\d+)", filling) == ["5", "8", "9", "10"]


def test_inverted_rules_are_grouped_by_goal():
    assert shown("inverted", BASIC)[:3] == [
        "% Goal 1 LF: s(LF)",
        "1 s(mod(X, Y)) --> s(X), qm(Y). % line 4",
        "% X: goal 1, Y: goal 2",
    ]
    rules = json.loads(lrgen("show", "inverted", BASIC, "--format", "json").stdout)
    assert len(rules) == 15
    assert rules[0]["arguments"] == [{"lf": "X", "goal": 1}, {"lf": "Y", "goal": 2}]


def test_states():
    result = lrgen("show", "states", BASIC, "--lookahead", 0, "--format", "json")
    assert [len(state["items"]) for state in json.loads(result.stdout)[:3]] == [1, 3, 5]
    assert shown("states", BASIC)[:2] == ["State 1", "top(LF) => • <s(LF)>"]
    assert lrgen("show", "states", BASIC, "--format", "dot").stdout.startswith("digraph")


def test_a_short_item_keeps_its_line_number_within_half_a_window():
    lines = lrgen("show", "states", BASIC).stdout.splitlines()
    assert max(len(line) for line in lines if line.startswith("  s(mod(X, Y))")) < 50


def test_tables_are_printed_as_in_the_paper(tmp_path):
    assert shown("tables", BASIC, "--lookahead", 1)[0] == "descend(1, mod(_,ynq), 2)."
    assert "mod(sleep(_),ynq)" in "".join(shown("tables", BASIC, "--fixed-depth", 1))
    lrgen("compile", BASIC, "-o", tmp_path / "t.lrt")
    assert shown("tables", tmp_path / "t.lrt") == shown("tables", BASIC)


def test_the_form_for_large_tables_expands_to_the_plain_one(monkeypatch):
    def entries():
        result = lrgen("show", "tables", BASIC, "--format", "json")
        return [tuple(entry.values()) for entry in json.loads(result.stdout)]

    plain = entries()
    monkeypatch.setattr(listings, "_MOST_PLAIN_ENTRIES", 0)
    shared = entries()
    goals = {state: f"goals({goals})" for table, state, goals, _ in shared if table == "goals"}
    descend, expanded = {}, []
    for table, state, pattern, target in shared:
        if table == "descend":
            found = descend[int(pattern[5:-1])] if target is None else [(pattern, target)]
            descend.setdefault(state, []).extend(found)
            expanded += [(table, state, *entry) for entry in found]
        elif table == "goto":
            said = [lf for lf, below in descend[state] if goals[below] == pattern]
            expanded += [(table, state, lf, target) for lf in said]
        elif table == "reduce":
            expanded.append((table, state, pattern, target))
    assert len(shared) < len(plain)
    assert sorted(expanded, key=str) == sorted(plain, key=str)


@pytest.mark.parametrize("stage", ["normal", "inverted", "states", "tables"])
@pytest.mark.parametrize("text", [FAULTY, "", "s(("])
def test_a_faulty_grammar_is_shown_as_far_as_it_goes(tmp_path, stage, text):
    result = lrgen("show", stage, write(tmp_path / "g.dcg", text), "--format", "json")
    assert result.exit_code == 1
    assert ": error: " in result.stderr
    assert bool(json.loads(result.stdout)) == (text == FAULTY)


def test_only_states_have_a_graph():
    assert lrgen("show", "normal", BASIC, "--format", "dot").exit_code == 2
