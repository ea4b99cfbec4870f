"""Grammars that depend on Prolog's order. The stored answers are SWI-Prolog's."""

import json
import pickle
from itertools import islice

import pytest

import lrgen
from lrgen.diagnostics.checking import check
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Predicate
from lrgen.tools.sampling import phrases_of, sentences_using
from tests.cli.running import lrgen as command
from tests.helpers import ROOT, bundled, compilation, lf_of, sentences

PROLOG = ROOT / "tests/conformance/prolog"
NAMES = sorted(path.stem for path in (PROLOG / "grammars").glob("*.dcg"))

NAMES_FIRST = """
    s(X) --> name(X).
    name(ann) --> [ann], !.
    name(other) --> [ann] ; [bob].
"""


@pytest.mark.parametrize("name", NAMES)
def test_source_tables_and_pickles_all_give_prologs_answers(name, tmp_path):
    path = PROLOG / f"grammars/{name}.dcg"
    loaded = lrgen.load(path)
    assert command("compile", path, "-o", tmp_path / "tables.json").exit_code == 0
    others = (
        lrgen.load(path, lookahead=0),
        lrgen.load(tmp_path / "tables.json"),
        pickle.loads(pickle.dumps(loaded)),
    )
    for line in (PROLOG / f"cases/{name}.jsonl").read_text("utf-8").splitlines():
        case = json.loads(line)
        for grammar in (loaded, loaded, *others):
            assert sorted(grammar.paraphrases(case["lf"])) == sorted(case["sentences"]), case["lf"]


@pytest.mark.parametrize("name", NAMES)
def test_every_sampled_pair_is_one_that_the_grammar_says(name):
    grammar = lrgen.load(PROLOG / f"grammars/{name}.dcg")
    pairs = list(grammar.sample(3))
    assert len(pairs) == 3
    for lf, sentence in pairs:
        assert sentence in grammar.paraphrases(lf)


@pytest.mark.parametrize(
    ("text", "direction"),
    [
        (NAMES_FIRST, Direction.PARSE),
        ("s(1) --> !, [one].\ns(_) --> [many].", Direction.GENERATE),
        ("s(N) --> { N > 1 }, [many], !.\ns(_) --> [one].", Direction.GENERATE),
        ("s(X) --> [X], \\+ [not].", Direction.PARSE),
        ("s(X) --> [X], { \\+ X = a }.", Direction.PURE),
        ("s(X) --> { f(X, W) }, [W].\nf(a, b) :- !.\nf(_, c).", Direction.PURE),
        ("s(f(X)) --> s(X), [f], !.\ns(a) --> [a].", Direction.PURE),
        ("% lrgen: direction pure\n" + NAMES_FIRST, Direction.PURE),
        ("% lrgen: direction generate\n" + NAMES_FIRST, Direction.GENERATE),
    ],
)
def test_the_direction_is_inferred_unless_a_hint_gives_it(tmp_path, text, direction):
    assert compilation(tmp_path, text).grammar.reading.direction is direction


@pytest.mark.parametrize("path", sorted((ROOT / "grammars").glob("*.dcg")), ids=lambda p: p.stem)
def test_bundled_grammars_are_pure(path):
    assert bundled(path.stem).grammar.reading.direction is Direction.PURE


@pytest.mark.parametrize(
    ("direction", "said"),
    [("parse", ["bob"]), ("generate", ["ann", "bob"]), ("pure", ["ann", "bob"])],
)
def test_the_direction_decides_what_a_cut_shuts_out(tmp_path, direction, said):
    compiled = compilation(tmp_path, f"% lrgen: direction {direction}\n{NAMES_FIRST}")
    assert sentences(compiled, "other") == said


def test_an_honoured_cut_gets_no_warning_and_an_ignored_one_does(tmp_path):
    assert not check(compilation(tmp_path, NAMES_FIRST))
    ignored = compilation(tmp_path, "s(f(X)) --> s(X), [f], !.\ns(a) --> [a].")
    assert [found.code for found in check(ignored)] == ["unsupported-goal"]


def test_a_helper_with_cuts_runs_with_its_outputs_unbound(tmp_path):
    text = """
        s(X) --> [W], { plural(X, W) }, { member(W, [mice, mouses, cats]) }.
        plural(mouse, mice) :- !.
        plural(X, W) :- atom_concat(X, s, W).
    """
    compiled = compilation(tmp_path, text)
    assert sentences(compiled, "mouse") == ["mice"]
    assert sentences(compiled, "cat") == ["cats"]


def test_an_exception_in_the_judging_names_the_goal(tmp_path):
    text = "% lrgen: direction parse\ns(N) --> { N > 0 }, [N], !."
    with pytest.raises(lrgen.GoalError, match=">"):
        sentences(compilation(tmp_path, text), "1")


def test_the_editors_phrases_leave_out_what_a_cut_shuts_out(tmp_path):
    compiled = compilation(tmp_path, NAMES_FIRST)
    last = compiled.program.clauses[-1]
    assert sentences_using(compiled, last, 5) == [("other", "bob")]
    cut_off = compilation(tmp_path, "s(X) --> n(X).\nn(a) --> [a], !.\nn(b) --> [a, b] ; [b].")
    assert phrases_of(cut_off, Predicate("n", 1, True), 5) == ["a", "b"]


COUNTERS = [
    "k(0) --> [].\nk(N) --> [k], k(M), { up(M, N) }.\nup(M, N) :- N is M + 1.",
    "s(N) --> { member(Z, [0, 9]) }, k(Z, N).\n"
    "k(N, N) --> [].\nk(A, N) --> [k], { B is A + 1 }, k(B, N).",
]


@pytest.mark.parametrize("text", COUNTERS)
def test_a_search_that_stops_early_gives_what_it_found_and_says_so(tmp_path, text):
    path = compilation(tmp_path, text).path
    result = command("generate", path, "3", "--all", "--format", "json")
    row = json.loads(result.stdout)
    assert (row["sentences"], row["complete"], result.exit_code) == (["k k k"], False, 0)
    assert "there may be more sentences" in result.stderr
    assert "$" not in result.stderr
    with pytest.warns(UserWarning, match="stopped"):
        assert list(lrgen.load(path).paraphrases("3")) == ["k k k"]


@pytest.mark.parametrize(
    ("goal", "form", "said"),
    [("N =:= 1", "1.0", ["x"]), ("N * 2 =:= 4", "2.0", ["x"]), ("N =:= 1", "1.5", [])],
)
def test_an_arithmetic_comparison_takes_floats(tmp_path, goal, form, said):
    assert sentences(compilation(tmp_path, f"s(N) --> {{ {goal} }}, [x]."), form) == said


def test_sound_rules_speak_before_another_rules_error(tmp_path):
    compiled = compilation(tmp_path, "s(a) --> { shell(x) }, [b].\ns(a) --> [a].")
    said = compiled.generator.sentences("a")
    assert next(said) == "a"
    with pytest.raises(lrgen.GoalError, match="shell"):
        next(said)


def test_a_helper_walks_a_long_list_within_the_limit(tmp_path):
    text = """
        s(L) --> { count(L, 0, N) }, [N].
        count([], N, N).
        count([_ | T], A, N) :- B is A + 1, count(T, B, N).
    """
    assert sentences(compilation(tmp_path, text), f"[{','.join('a' * 10_000)}]") == ["10000"]


def test_a_meaning_that_grows_at_each_call_is_refused_by_its_size(tmp_path):
    text = (
        "s(f(X)) --> t(X).\nt(z) --> [z].\nt(X) --> [t], { wrap(X, Y) }, t(Y).\nwrap(X, g(X, a))."
    )
    with pytest.raises(lrgen.LimitError, match="limit"):
        sentences(compilation(tmp_path, text), "f(a)")


WORDS = "\nw(a) --> [a].\nw(b) --> [b]."
WRITTEN_TO_PARSE = {
    "a negation over words as a condition": (
        r"s(F) --> w(X), ( \+ [_] -> { F = X } ; [c], { F = c(X) } ).",
        {"a": ["a"], "c(a)": ["a c"]},
    ),
    "a look ahead by two negations": (
        r"s(p(X, Y)) --> w(X), \+ \+ [a], w(Y).",
        {"p(b, a)": ["b a"], "p(a, b)": []},
    ),
    "a global variable as a condition": (
        "s(N) --> w(X), { b_setval(k, X) }, ( { b_getval(k, a) } -> { N = 1 } ; { N = 2 } ).",
        {"1": ["a"], "2": ["b"]},
    ),
    "a negated helper that compares terms": (
        "s(p(X, Y)) --> w(X), w(Y), !, { \\+ differ(X, Y) }.\ndiffer(X, Y) :- X \\== Y.",
        {"p(a, a)": ["a a"], "p(a, b)": []},
    ),
    "a word that is compared": ("s(x) --> [W], { W == foo }, !.", {"x": ["foo"]}),
    "a state that is handed on": (
        "s(T) --> add([], U), add(U, T).\nadd(S, T) --> w(W), { put(W, S, T) }.\n"
        "put(W, [], [W]) :- !.\nput(W, [V], [V, W]).",
        {"[a, b]": ["a b"]},
    ),
    "a state after a word": (
        "s(T) --> add([], U), add(U, T).\nadd(S, T) --> [W], { put(W, S, T) }.\n"
        "put(W, [], [W]) :- !.\nput(W, [V], [V, W]).",
        {"[a, b]": ["a b"]},
    ),
    "the rest of the words": (
        "s(say(L)) --> [say], rest(L).\nrest(L, L, []).",
        {"say([a, b])": ["say a b"]},
    ),
    "a tree that is evaluated afterwards": (
        "s(V) --> e(T), { V is T }.\ne(A + B) --> n(A), [plus], e(B).\ne(A) --> n(A).\n"
        "n(1) --> [one].\nn(2) --> [two].",
        {"2": ["two", "one plus one"]},
    ),
    "two goals on the same parts": (
        "s(P-N) --> ws(L), { findall(a, member(a, L), P), findall(X, member(X, L), N) }.\n"
        "ws([]) --> [].\nws([X | L]) --> w(X), ws(L).",
        {"[]-[b, b]": ["b b"]},
    ),
}


@pytest.mark.parametrize("name", WRITTEN_TO_PARSE)
def test_no_sentence_that_prolog_parses_is_lost(tmp_path, name):
    text, expected = WRITTEN_TO_PARSE[name]
    compiled = compilation(tmp_path, text + WORDS)
    for form, said in expected.items():
        found = compiled.generator.sentences(lf_of(compiled, form))
        assert list(islice(found, len(said) or 1)) == said


def test_a_sum_over_finitely_many_parts_is_searched_once(tmp_path):
    text = """
    price(euros(N)) --> numeral(N), ( { N =:= 1 }, [euro] | { N =\\= 1 }, [euros] ).
    numeral(N) --> unit(H), [hundred], small(_), { N is 100 * H + _ }.
    small(N) --> ten(T), unit(U), { N is T + U }.
    unit(N) --> [W], { nth1(N, [a, b, c, d, e, f, g, h, i], W) }.
    ten(20) --> [twenty].
    ten(30) --> [thirty].
    ten(40) --> [forty].
    """
    compiled = compilation(tmp_path, text)
    forest = compiled.generator.forest(lf_of(compiled, "euros(603)"))
    assert len(list(forest.sentences())) == 9 * 3 * 9
    assert sum(forest.steps.values()) < 10_000
