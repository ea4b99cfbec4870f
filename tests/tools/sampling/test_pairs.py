import pytest

from lrgen.support import limits
from lrgen.terms import depth, subterms
from lrgen.terms.writing import write_term
from lrgen.tools.sampling import sample
from tests.helpers import CASES, bundled, compilation, lf_of


def sentences_in(drawn):
    return [pair.sentence for pair in drawn]


@pytest.mark.parametrize("exhaustive", [False, True])
@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.jsonl")))
def test_pairs_are_distinct_and_generate(name, exhaustive):
    grammar = bundled(name)
    drawn = list(sample(grammar, 12, exhaustive=exhaustive))
    assert len(set(drawn)) == 12
    for lf, sentence in drawn:
        reread = lf_of(grammar, write_term(lf, grammar.program.operators))
        assert sentence in grammar.generator.sentences(reread)


def test_the_seed_decides_and_the_jobs_do_not():
    grammar = bundled("agreement")
    drawn = list(sample(grammar, 30, seed=4))
    assert list(sample(grammar, 30, seed=4, jobs=2)) == drawn
    assert list(sample(grammar, 30, seed=5)) != drawn


def test_sizes_and_rules_are_spread():
    drawn = list(sample(bundled("agreement"), 100))
    words = {word for sentence in sentences_in(drawn) for word in sentence.split()}
    assert {"by", "not", "and", "to", "these", "her", "gives"} <= words
    assert len({depth(lf) for lf, _ in drawn}) >= 4


@pytest.mark.parametrize("seed", range(3))
def test_large_and_outnumbered_rules_come_up_early(seed):
    text = " ".join(sentences_in(sample(bundled("weather"), 60, seed=seed)))
    for words in ("light wind", "moderate wind", "strong wind", "no wind", "below", "tonight"):
        assert words in text


def test_exhaustive_goes_smallest_first_and_says_that_it_stopped():
    drawn = sample(bundled("arithmetic"), 40, exhaustive=True)
    assert [len(list(subterms(lf))) for lf, _ in drawn] == [1] * 2 + [3] * 12 + [5] * 26
    assert drawn.notes == ["stopped at 40 pairs; the grammar has more"]


@pytest.mark.parametrize("exhaustive", [False, True])
def test_a_small_language_is_given_whole(exhaustive):
    drawn = sample(bundled("copula"), 500, exhaustive=exhaustive)
    assert len(list(drawn)) == 12
    assert drawn.notes == ["that is the whole language: it has 12 pairs"]


@pytest.mark.parametrize("exhaustive", [False, True])
def test_the_depth_bound_is_kept_and_named(exhaustive):
    drawn = sample(bundled("arithmetic"), 500, max_depth=1, exhaustive=exhaustive)
    assert sorted(depth(lf) for lf, _ in drawn) == [0] * 2 + [1] * 12
    assert drawn.notes == ["stopped at 14 pairs: any more are deeper than 1"]


def test_a_search_that_finds_no_more_gives_up(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SAMPLE_STEPS", 2_000)
    grammar = compilation(
        tmp_path,
        """
        s(X) --> t(Depth, X), { Depth < 1 }.
        t(0, a) --> [a].
        t(Depth, f(X)) --> [f], t(Below, X), { Depth is Below + 1 }.
        """,
    )
    drawn = sample(grammar, 5, exhaustive=True)
    assert sentences_in(drawn) == ["a"]
    assert "within the limit of 2,000 steps" in drawn.notes[0]


def test_a_grammar_without_sentences(tmp_path):
    drawn = sample(compilation(tmp_path, "s(f(X)) --> [a], s(X)."), 5)
    assert list(drawn) == []
    assert drawn.notes == ["the grammar has no sentence"]


@pytest.mark.parametrize(
    ("body", "is_plausible"),
    [
        ("[X], { atom(X) }", str.isalpha),
        ("[X]", str.isalpha),
        ("[X], { integer(X), X > 1999, X < 2030 }", lambda text: 1999 < int(text) < 2030),
        ("[X], { float(X) }", lambda text: not float(text).is_integer()),
        ("[Y], { integer(X), Y is 2 * X }", lambda text: int(text) % 2 == 0),
        ("digits(X)", str.isdigit),
        ("[ok], { natural(X) }", "ok".__eq__),
    ],
)
def test_open_classes_get_plausible_values(tmp_path, body, is_plausible):
    rules = f"s(v(X)) --> {body}.\nnatural(z).\nnatural(s(N)) :- natural(N)."
    drawn = sentences_in(sample(compilation(tmp_path, rules), 2))
    assert len(drawn) == 2
    assert all(map(is_plausible, drawn))


def test_invented_values_are_not_called_the_whole_language(tmp_path):
    drawn = sample(compilation(tmp_path, "s(X) --> [X], { atom(X) }."), 50, exhaustive=True)
    assert sentences_in(drawn) == ["alder", "birch"]
    assert drawn.notes == ["found 2 pairs, with only a few values for open names and numbers"]


def test_a_large_lexicon_is_drawn_from_end_to_end(tmp_path):
    entries = "\n".join(f"n(m{number}) --> [w{number}]." for number in range(10_000))
    drawn = sentences_in(sample(compilation(tmp_path, f"s(f(X)) --> n(X).\n{entries}"), 100))
    assert {int(word[1:]) // 2_500 for word in drawn} == {0, 1, 2, 3}


def test_a_goal_that_never_ends_stops_the_sample_at_its_limit(tmp_path):
    text = "s(X) --> { grows(X) }, [x].\ngrows(X) :- grows(f(X))."
    pairs = sample(compilation(tmp_path, text), 3)
    assert list(pairs) == []
    assert "within the limit" in pairs.notes[0]
