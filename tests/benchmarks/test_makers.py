from itertools import islice

import pytest

from benchmarks.editor import LARGE_GRAMMAR_EDITS, MANY_RULES_EDITS
from benchmarks.makers import (
    BASIC,
    distinct,
    grammar_of_many_rules,
    large_grammar,
    large_lexicon,
    modified_clauses,
)
from benchmarks.nodes import Trial, sampled
from lrgen.diagnostics.checking import check
from tests.helpers import bundled, compilation, sentences


def test_the_large_grammar_is_basic_with_more_entries(tmp_path):
    large, basic = compilation(tmp_path, large_grammar(large_lexicon(100))), bundled("basic")
    assert len(large.program.clauses) == len(basic.program.clauses) + 100
    assert sentences(large, "mod(like3(name1, john), soon24)") == ["John likes3 Name1 soon24"]


def test_logical_forms_are_seeded_distinct_and_as_modified_as_asked():
    first, again = (list(islice(distinct(modified_clauses(BASIC, 2)), 50)) for _ in range(2))
    assert first == again
    assert len(set(first)) == 50
    assert {lf.count("mod(") for lf in first} == {2}


def test_the_grammar_of_many_rules_has_them_and_makes_words_agree(tmp_path):
    compiled = compilation(tmp_path, grammar_of_many_rules(30))
    rules = compiled.normal.definitions.rules.values()
    assert sum(any(literal.is_call for literal in rule.body) for rule in rules) >= 30
    lf = "topic0(say0(pro(she), not(like1(q(near, many(thing1)), pro(they)))))"
    assert sentences(compiled, lf) == ["topic0 she says0 that these things1 do not like1 them"]


@pytest.mark.parametrize("kind", ["lexicon", "rule"])
@pytest.mark.parametrize(
    ("text", "edits"),
    [
        (large_grammar(large_lexicon(40)), LARGE_GRAMMAR_EDITS),
        (grammar_of_many_rules(24), MANY_RULES_EDITS),
    ],
    ids=["large", "many rules"],
)
def test_each_edit_gives_a_new_grammar_without_errors(tmp_path, text, edits, kind):
    texts = [text]
    for old, new in islice(edits[kind].replacements(), 3):
        assert texts[-1].count(old) == 1
        texts.append(texts[-1].replace(old, new))
    assert len(set(texts)) == 4
    assert "error" not in {found.severity for found in check(compilation(tmp_path, texts[-1]))}


def test_no_logical_form_that_is_timed_was_used_to_warm_up():
    compiled = bundled("agreement")
    lfs = sampled(compiled, 20)
    trial = Trial(compiled, lfs + lfs)
    assert trial.timed
    assert set(trial.timed).isdisjoint(trial.warming)
