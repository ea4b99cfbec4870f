from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from math import inf

import pytest

from lrgen.engine.solver import lowered_goal_steps
from lrgen.generator import cache
from lrgen.generator.generator import Generator
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError
from tests.helpers import bundled, cases, compilation, lf_of, sentences


def modified(times, inner=("sleep", "john"), modifier="today"):
    for _ in range(times):
        inner = ("mod", inner, modifier)
    return inner


def test_work_is_linear_in_the_modifiers_even_without_lookahead():
    generator = bundled("basic", lookahead=0).generator
    few, many = (generator.forest(modified(times)).work().reductions for times in (100, 200))
    assert many <= 2 * few


def test_a_logical_form_may_nest_past_the_recursion_limit():
    generator = bundled("basic").generator
    for _ in ("by the walk", "after the fast path gives up"):
        assert generator.first(modified(10_000)) == "John sleeps" + " today" * 10_000


def test_a_list_may_be_longer_than_the_recursion_limit():
    items = ", ".join(["1*lamp"] * 10_000)
    [sentence] = sentences(bundled("data"), f"order(name(bo), [{items}])")
    assert sentence.count("one lamp") == 10_000


@pytest.mark.parametrize("first", ["term(T)", "[T], { atom(T) }"])
def test_an_accumulator_over_an_open_class_keeps_one_answer_a_node(first, tmp_path):
    text = f"""
        sum(E) --> {first}, rest(T, E).
        rest(A, E) --> [+], term(T), rest(A + T, E).
        rest(E, E) --> [].
        term(X) --> [X], {{ atom(X) }}.
    """
    compiled = compilation(tmp_path, text)
    lf = lf_of(compiled, " + ".join("a" * 40))
    forest = compiled.generator.forest(lf)
    assert max(len(node.signature.answers) for node in forest.reduced) == 1
    assert list(forest.sentences()) == [" + ".join("a" * 40)]


def test_a_grammar_may_hold_deep_terms(tmp_path):
    deep = "f(" * 10_000 + "X" + ")" * 10_000
    words = ", ".join(["w"] * 10_000)
    text = f"s({deep}) --> n(X), [{words}], {{ member(X, [{words}, a]) }}.\nn(a) --> [a]."
    assert sentences(compilation(tmp_path, text), deep.replace("X", "a")) == ["a" + " w" * 10_000]


def test_paraphrases_stream_in_the_order_of_the_rules(tmp_path):
    text = "s(z) --> [].\ns(mod(S, _)) --> s(S), ( [a] ; [b] )."
    found = compilation(tmp_path, text).generator.sentences(modified(200, "z"))
    assert [sentence[:5] for sentence in islice(found, 3)] == ["a a a", "b a a", "a b a"]


def test_optional_words_stay_packed(tmp_path):
    text = f"s(a) --> [go], fillers.\nfillers --> {', '.join('o' * 40)}.\no --> [] ; [x] ; [y]."
    found = compilation(tmp_path, text).generator.sentences("a")
    assert list(islice(found, 4)) == ["go", "go x", "go y", "go x x"]


def test_many_derivations_of_one_sentence_are_not_enumerated(tmp_path):
    text = "s(z) --> [].\ns(mod(S, _)) --> s(S), ( [a, b] ; ['a b'] )."
    assert len(list(compilation(tmp_path, text).generator.sentences(modified(200, "z")))) == 1


def test_entries_keep_their_order_against_the_rules_between_them(tmp_path):
    text = """
        s(a) --> [early].
        s(b) --> [soon].
        s(X) --> [X], { atom(X) }.
        s(c) --> [late].
        s(d) --> [last].
    """
    compiled = compilation(tmp_path, text)
    assert [sentences(compiled, lf) for lf in "bc"] == [["soon", "b"], ["c", "late"]]


def test_an_integer_and_a_float_of_one_value_do_not_share_a_cache_entry(tmp_path):
    compiled = compilation(tmp_path, "s(n(N)) --> [M], { M is N * 2 }.")
    assert [sentences(compiled, lf) for lf in ("n(1)", "n(1.0)")] == [["2"], ["2.0"]]


def test_a_deferred_constituent_is_cached_for_values_that_it_has_not_seen(monkeypatch):
    generator = bundled("restaurants").generator

    def said(name, near):
        fields = "pub", "Thai", "cheap", "4 out of 5", "riverside", "no", near
        return generator.first(("restaurant", name, *fields))

    for number in range(3):
        said(f"A{number}", f"B{number}")
    monkeypatch.setattr(Generator, "forest", None)
    assert said("C", "D") == (
        "C is a pub by the river , near D . It serves Thai food at low prices "
        "and is rated 4 out of 5 . It is not family-friendly ."
    )


def test_words_are_data_to_the_fast_path(tmp_path):
    word = "{__import__('os')}\"\\"
    quoted = word.replace("\\", "\\\\").replace("'", "''")
    compiled = compilation(tmp_path, f"s(f(X)) --> ['{quoted}', X].")
    for _ in range(2):
        assert sentences(compiled, "f('{x}')") == [word + " {x}"]


def test_characters_among_words_run_together(tmp_path):
    compiled = compilation(tmp_path, 's(hi) --> [hello], "b", "ob", [!].')
    assert sentences(compiled, "hi") == ["hello bob !"]


@pytest.mark.parametrize("name", ["agreement", "quantifiers", "lexicon", "data", "numerals"])
def test_the_fast_path_answers_what_the_walk_has_seen(name, monkeypatch):
    compiled = bundled(name)
    lfs = [lf_of(compiled, case["lf"]) for case in cases(name) if case["sentences"]]
    firsts = [compiled.generator.first(lf) for lf in lfs]
    monkeypatch.delattr(Generator, "forest")
    assert [compiled.generator.first(lf) for lf in lfs] == firsts


def test_threads_share_a_generator_whose_cache_keeps_filling_up(monkeypatch):
    monkeypatch.setattr(cache, "_CAPACITY", 20)
    compiled = bundled("quantifiers")
    work = cases("quantifiers") * 4
    with ThreadPoolExecutor(4) as pool:
        said = pool.map(lambda case: sorted(sentences(compiled, case["lf"])), work)
        assert list(said) == [sorted(case["sentences"]) for case in work]


@pytest.mark.parametrize(
    ("text", "lf", "message"),
    [
        ("s(a) --> [a], { assertz(x) }.", "a", "grammar.dcg:1: .*assertz"),
        ("s(a) --> [Word].", "a", "nothing tells which word `Word` stands for"),
        ("s(a) --> [a], { X > Y }.", "a", "`X > Y` cannot be decided"),
        ("s(V) --> n(A), n(B), { V is A + B }.\nn(N) --> [N], { number(N) }.", "3", "3 is|is\\(3"),
        ("s(a) --> { X = f(b) }, X.", "a", "not a list"),
    ],
)
def test_a_goal_that_cannot_run_is_named(text, lf, message, tmp_path):
    with pytest.raises(GoalError, match=message):
        sentences(compilation(tmp_path, text), lf)


@pytest.mark.parametrize("lookahead", [0, 1])
def test_an_error_in_a_discarded_reduction_does_not_count(lookahead, tmp_path):
    text = """
        s(f(X, a)) --> good(X).
        s(f(X, b)) --> bad(X).
        good(x) --> [x].
        bad(x) --> { assertz(x) }.
    """
    assert sentences(compilation(tmp_path, text, lookahead=lookahead), "f(x, a)") == ["x"]


@pytest.mark.parametrize(
    ("text", "lf", "culprit"),
    [
        ("k(0) --> [].\nk(N) --> [knock], k(M), { N is M - 1 }.", "2", "k//1"),
        ("s(a) --> np(_).\nnp(b) --> [b].\nnp(of(X)) --> [of], np(X).", "a", "np//1"),
        ("s(a) --> { p(z) }.\np(X) :- p(f(X, X)).", "a", "p/1"),
        ("s(a) --> { p }.\np :- \\+ p.", "a", "negations"),
    ],
)
def test_endless_work_is_refused(text, lf, culprit, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "REENTRIES", 300)
    monkeypatch.setattr(limits, "GOAL_STEPS", 10_000)
    with pytest.raises(LimitError, match=f"{culprit}.* limit"):
        sentences(compilation(tmp_path, text), lf)


def test_a_deferred_constituent_that_recurs_with_ever_new_features_is_refused(tmp_path):
    text = """
        s(X) --> tag(T), np(T, Y), { atom_concat(X, '', Y) }.
        tag(one) --> [].
        np(T, cat) --> [T, cat].
        np(T, X) --> [T], np(more(T), Y), { atom_concat(X, '', Y) }.
    """
    generator = compilation(tmp_path, text).generator
    with lowered_goal_steps(5000), pytest.raises(LimitError, match=r"np//2.* limit"):
        Budget(inf).run(50_000, lambda: list(generator.sentences("cat")))


KNOCKING = """
    s(A) --> { N is A + 2 }, k(N).
    s(A) --> [good], { N is A + 0 }, j(N).
    j(0) --> [one].
    k(0) --> [].
    k(N) --> [knock], k(M), { N is M - 1 }.
"""


def test_endless_computed_meanings_do_not_hold_up_the_other_rules(tmp_path):
    with lowered_goal_steps(3000):
        said = compilation(tmp_path, KNOCKING).generator.sentences(0)
        assert next(said) == "good one"
        with pytest.raises(LimitError, match=r"k//1 .* limit of 300 calls"):
            next(said)


def test_a_lower_limit_leaves_no_refusal_in_the_cache(tmp_path):
    text = "k(0) --> [].\nk(N) --> [knock], k(M), { N > 0, M is N - 1 }."
    generator = compilation(tmp_path, text).generator
    with lowered_goal_steps(3000), pytest.raises(LimitError):
        generator.first(400)
    assert generator.first(400).split() == ["knock"] * 400


def test_a_goal_that_runs_away_in_every_computed_constituent_is_not_paid_for_in_each(tmp_path):
    text = """
        k(N) --> { p(N, z) }.
        k(N) --> [knock], k(M), { N is M - 1 }.
        p(N, X) :- N > 0, p(N, f(X)).
    """
    generator = compilation(tmp_path, text).generator
    with lowered_goal_steps(10_000):
        assert sum(generator.forest(1).steps.values()) < 50_000
