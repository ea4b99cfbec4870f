import random
import re

import pytest

from lrgen.diagnostics.checking import check, errors_in
from lrgen.support import limits
from lrgen.support.diagnostic import Severity
from tests.diagnostics.correct_grammars import CORRECT
from tests.diagnostics.marking import assert_marks, compiled, diagnose, unmarked
from tests.helpers import DIAGNOSTICS, GRAMMARS


def test_errors_in_builds_no_tables_and_runs_no_examples(tmp_path):
    grammar = compiled(tmp_path, "%? b\ns(a) --> [a], { nl }.")
    assert errors_in(grammar) == []
    assert "inverted" not in vars(grammar)
    assert [diagnostic.code for diagnostic in check(grammar)] == [
        "example-failed",
        "unsupported-goal",
    ]


def test_a_lexicon_is_checked_without_building_its_entries(tmp_path):
    entries = (f"np(n{i}) --> [n{i}].\nvt(X^Y^t{i}(X, Y)) --> [t{i}].\n" for i in range(500))
    grammar = compiled(tmp_path, (GRAMMARS / "basic.dcg").read_text("utf-8") + "".join(entries))
    assert check(grammar) == []
    assert sum(hasattr(clause, "_term") for clause in grammar.program.clauses) < 50


def test_an_undefined_call_out_of_reach_does_not_stop_generation(tmp_path):
    text = "s(a) --> [a].\n«unreachable-rule:page» --> «undefined-nonterminal:html»(p)."
    assert {diagnostic.severity for diagnostic in assert_marks(tmp_path, text)} == {Severity.HINT}


def test_skipped_training_examples_are_listed_by_line(tmp_path):
    (tmp_path / "train.lf").write_text("a\nb\na\nf(\n")
    [found] = diagnose(tmp_path, "% lrgen: examples train.lf\ns(a) --> [a].")
    assert found.message.startswith("Training skips 2 examples in train.lf.")
    assert re.findall(r"Line (\d)", found.message) == ["2", "4"]


def test_a_passed_limit_names_its_rules_by_their_places_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "INVERTED_RULES", 5)
    text = "s(X) --> ([a] ; [b] ; [c]), t(X).\nt(x) --> [a] ; [b] ; [c]."
    [found] = diagnose(tmp_path, text)
    assert (found.code, len(found.related)) == ("limit-exceeded", 1)
    assert "limit of 5" in found.message
    assert "grammar.dcg" not in found.message


def test_deep_terms_and_long_bodies_are_checked(tmp_path):
    deep = "f(" * 10_000 + "Deep" + ")" * 10_000
    text = f"s(a) --> [a].\nt({deep}) --> {', '.join(['s(a)'] * 2_000)}, u."
    assert len(diagnose(tmp_path, text)) == 3


def test_a_long_sum_is_checked(tmp_path):
    text = f"s(N) --> [M], {{ N is {' + '.join(['M'] * 10_000)} }}."
    assert [found.code for found in check(compiled(tmp_path, text))] == ["not-invertible"]


SEEDS = [
    *(path.read_text("utf-8") for path in sorted(DIAGNOSTICS.glob("*.dcg"))),
    *(unmarked(text) for _, _, text in CORRECT.values()),
]
TOKEN = re.compile(r"\w+|-->|\s+|.")
INSERTED = [*"()[]{},.;|!^'\"%_X0", "-->", ":-", "\\+", "/*head*/", " is ", "call", "\r\n"]


def mutated(chance):
    tokens = TOKEN.findall(chance.choice(SEEDS))
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(tokens))
        # Swapping a name for another keeps the text readable, and so reaches the later checks.
        alike = [
            token
            for token in tokens
            if token[:1].isalnum() and token.islower() == tokens[at].islower()
        ]
        if tokens[at][:1].isalnum() and alike:
            tokens[at] = chance.choice(alike)
        elif chance.random() < 0.3:
            tokens[at] = chance.choice(["", tokens[at] * 2, chance.choice(INSERTED)])
    return "".join(tokens)


@pytest.mark.parametrize("seed", range(8))
def test_no_mutation_of_a_grammar_makes_a_check_raise(tmp_path, seed):
    chance = random.Random(seed)
    for _ in range(15):
        text = mutated(chance)
        for found in check(compiled(tmp_path, text)):
            assert 0 <= found.span.start <= found.span.end <= len(text), text
            assert found.span.source.text == text
