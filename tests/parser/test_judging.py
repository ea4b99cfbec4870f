"""Parsing follows Prolog where the rules depend on its order."""

import json
from itertools import islice

import pytest

import lrgen
from lrgen.support.errors import GoalError, NoParse
from lrgen.syntax import read_term
from lrgen.terms import variant_key
from tests.helpers import ROOT, compilation
from tests.parser.readings import readings

FOLDER = ROOT / "tests/conformance/prolog"


def thawed(text):
    return variant_key(read_term(text))


def loaded(name):
    return lrgen.load(FOLDER / f"grammars/{name}.dcg")


@pytest.mark.parametrize("name", sorted(path.stem for path in FOLDER.glob("cases/*.jsonl")))
def test_every_sentence_parses_to_its_logical_form(name):
    grammar = loaded(name)
    for line in (FOLDER / f"cases/{name}.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        if case["lf"].startswith("doubled"):
            continue  # Its lambda computes the words from the meaning, and cannot run backwards.
        for sentence in case["sentences"][:4]:
            found = islice(grammar.parse(sentence), 50)
            assert thawed(case["lf"]) in (thawed(str(lf)) for lf in found), sentence


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("cut_picks_the_exception", "1 mouses"),
        ("cut_picks_the_exception", "2 mouses"),
        ("cut_fail_clause", "mule to lake"),
        ("pushback", "walk del the park"),
    ],
)
def test_a_sentence_that_prolog_rules_out_has_no_parse(name, sentence):
    with pytest.raises(NoParse):
        loaded(name).parse(sentence)


@pytest.mark.parametrize(
    ("name", "sentence", "lfs"),
    [
        ("cut_commits_to_reading", "Mill lane.", ["[mill_lane]"]),
        ("words_decide_the_branch", "not cold", ["neg(cold)"]),
        ("negated_words", "let end be x", ['bind("end", x)', 'bind("end", "x")']),
        ("negated_words", "let Big Ben be 3", ["bind('Big Ben', 3)", "bind('Big Ben', '3')"]),
    ],
)
def test_the_readings_are_prologs(name, sentence, lfs):
    assert list(map(str, loaded(name).parse(sentence))) == lfs


DIGITS = """
s(n(Ds)) --> "#", digits(Ds).
digits([D | Ds]) --> [D], { code_type(D, digit) }, !, digits(Ds).
digits([]) --> [].
"""
PEEK = "s(p(A, B)) --> peek(A), [_, near, B].\npeek(X), [X] --> [X]."
SIZES = "s(size(N)) --> { N < 10 }, !, [small].\ns(size(_)) --> [big]."


@pytest.mark.parametrize(
    ("rules", "sentence", "lf"),
    [
        (DIGITS, "#12", "n([49, 50])"),
        (PEEK, "Old Mill near us", "p('Old Mill', us)"),
        (SIZES, "big", "size(11)"),
    ],
)
def test_characters_lookahead_and_values_that_a_cut_leaves(tmp_path, rules, sentence, lf):
    assert readings(compilation(tmp_path, rules), sentence) == [lf]


def test_an_exception_names_the_goal(tmp_path):
    rules = "% lrgen: direction parse\ns(X) --> [a], !, { X > 1 }, [X]."
    with pytest.raises(GoalError, match="> 1"):
        readings(compilation(tmp_path, rules), "a 2")
