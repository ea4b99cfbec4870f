from itertools import islice

import pytest

from lrgen.parser import Parser
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LimitError
from lrgen.terms import depth
from lrgen.terms.writing import write_term
from tests.helpers import CASES, GRAMMARS, bundled, cases, compilation, lf_of
from tests.parser.readings import readings


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.jsonl")))
def test_every_conformance_sentence_parses_to_forms_that_generate_it(name):
    grammar = bundled(name)
    parser = Parser(grammar.normal)
    for sentence in {said for case in cases(name) for said in case["sentences"]}:
        for lf in islice(parser.parse(sentence), 20):
            assert lf_of(grammar, write_term(lf, grammar.program.operators)) == lf
            assert sentence in grammar.generator.sentences(lf)


@pytest.mark.parametrize("name", ["geoquery", "geoquery_de"])
def test_geoquery_questions_parse_back_to_their_queries(name):
    grammar = bundled(name)
    parser = Parser(grammar.normal)
    lines = (GRAMMARS / "geoquery.lf").read_text("utf-8").splitlines()
    for lf in (lf_of(grammar, line) for line in lines[::3] if line.startswith("answer")):
        assert lf in parser.parse(grammar.generator.first(lf))


def test_each_form_comes_once_in_the_order_of_the_rules(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        s(X) --> long(X).
        s(short) --> [a, b].
        s(first) --> [a, b].
        long(first) --> [a], rest.
        long(second) --> [a], rest.
        rest --> [b].
        """,
    )
    assert readings(grammar, "a b") == ["first", "second", "short"]


def test_all_bracketings_of_a_compound_are_found():
    assert len(readings(bundled("compounds"), "the" + " car" * 7)) == 132


def test_the_first_of_very_many_readings_takes_little_work(monkeypatch):
    monkeypatch.setattr(limits, "PARSE_STEPS", 20_000)
    assert len(readings(bundled("compounds"), "the" + " car" * 25, limit=3)) == 3


def test_very_many_derivations_of_one_form_stay_packed(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        s(L) --> s(A), s(B), { append(A, B, L) }.
        s([a]) --> [a].
        """,
    )
    assert readings(grammar, "a " * 18) == [f"[{', '.join('a' * 18)}]"]


def test_a_form_may_nest_deeper_than_the_recursion_limit(tmp_path):
    grammar = compilation(tmp_path, f"s({'f(' * 500}X{')' * 500}) --> s(X), [b].\ns(a) --> [a].")
    (lf,) = Parser(grammar.normal).parse("a" + " b" * 20)
    assert depth(lf) == 10_000


def test_too_much_work_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "PARSE_STEPS", 2_000)
    monkeypatch.setattr(limits, "PARSE_STEPS_A_CHARACTER", 0)
    with pytest.raises(LimitError, match="limit of 2,000 steps"):
        readings(bundled("compounds"), "the" + " car" * 25)


def test_endless_readings_stream_until_a_limit(tmp_path):
    grammar = compilation(tmp_path, "s(a) --> [a].\ns(f(X)) --> s(X).")
    assert readings(grammar, "a", limit=3) == ["a", "f(a)", "f(f(a))"]
    with pytest.raises(LimitError, match="add meaning but no word"):
        readings(grammar, "a")


def test_a_cycle_that_a_goal_ends_gives_all_its_readings(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        n(N) --> n(M), { M < 3, N is M + 1 }.
        n(0) --> [a].
        """,
    )
    assert sorted(readings(grammar, "a")) == ["0", "1", "2", "3"]


def test_redundant_brackets_still_parse():
    assert readings(bundled("arithmetic"), "((x)) + (y * x)") == ["x + y * x"]


def test_a_reading_that_would_not_generate_the_sentence_gives_way(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        e(E) --> ['('], e(E), [')'].
        e(tuple(E)) --> ['('], e(E), [')'].
        e(x) --> [x].
        """,
    )
    assert readings(grammar, "( x )") == ["tuple(x)"]


def test_free_variables_are_frozen_before_the_last_goals_are_decided(tmp_path):
    grammar = compilation(
        tmp_path,
        r"""
        s(p(X, Y, Z, Y, X)) --> [a], { \+ atom(Z), X \= Y }.
        s(q(Z)) --> [a], { atom(Z) }.
        """,
    )
    assert readings(grammar, "a") == ["p(A, B, _, B, A)", "q(alder)"]


@pytest.mark.parametrize(
    "goals",
    [
        "P >= 70",
        "integer(P), P > 5000, P mod 10 =:= 4",
        "P > 0.6, P < 0.7",
        "P > 70, Q > P",
        "R is P - 1000, R > 0",
        "string(P), atom(Q)",
    ],
)
def test_a_value_that_the_words_only_constrain_gets_an_example(tmp_path, goals):
    grammar = compilation(tmp_path, f"s(p(P, Q)) --> l(P, Q).\nl(P, Q) --> {{ {goals} }}, [so].")
    (lf,) = readings(grammar, "so")
    assert grammar.generator.first(lf_of(grammar, lf)) == "so"


def test_a_goal_waits_for_what_lies_above_or_below(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        s(twice(N, M)) --> double(N, M), count(N).
        double(N, M) --> [twice], { M is 2 * N }.
        count(0) --> [].
        count(N) --> { N > 0, M is N - 1 }, [a], count(M).
        """,
    )
    assert readings(grammar, "twice a a a") == ["twice(3, 6)"]


def test_entries_without_words_give_a_reading_each(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        s(S) --> tense(go^S), [go].
        tense(X^past(X)) --> [].
        tense(X^future(X)) --> [].
        """,
    )
    assert readings(grammar, "go") == ["past(go)", "future(go)"]


def test_a_left_recursion_that_counts_its_calls_ends(tmp_path):
    grammar = compilation(
        tmp_path,
        """
        s(X) --> row(zero, X).
        row(Depth, more(X)) --> row(succ(Depth), X), [b].
        row(Depth, end(Depth)) --> [a].
        """,
    )
    assert readings(grammar, "a b b") == ["more(more(end(succ(succ(zero)))))"]


@pytest.mark.parametrize("entry", ["noun(m{0}) --> [w{0}].", "word(w{0}, m{0})."])
def test_a_large_lexicon_is_looked_up_by_word(tmp_path, monkeypatch, entry):
    rules = "s(p(X, Y)) --> noun(X), noun(Y).\nnoun(X) --> { word(W, X) }, [W].\nword(a, b).\n"
    grammar = compilation(tmp_path, rules + "\n".join(map(entry.format, range(10_000))))
    monkeypatch.setattr(limits, "PARSE_STEPS", 200)
    assert readings(grammar, "w9999 w17") == ["p(m9999, m17)"]


@pytest.mark.parametrize(
    ("rules", "unit", "ending"),
    [
        ("s(f(X)) --> [a], s(X).\ns(e) --> [].", "a ", ""),
        ("s([X | T]) --> n(X), [and], s(T).\ns([X]) --> n(X).\nn(a) --> [a].", "a and ", "a"),
        ("s([N | T]) --> [N], { integer(N) }, s(T).\ns([]) --> [].", "7 ", ""),
        ("s(some(X, p(X), T)) --> [a], s(T).\ns(e) --> [].", "a ", ""),
        ("s(L) --> r(L), [a].\nr(f(L)) --> [a], r(L).\nr(e) --> [].", "a ", "a"),
    ],
)
def test_right_recursion_takes_steps_in_proportion(tmp_path, rules, unit, ending):
    parser = Parser(compilation(tmp_path, rules).normal)

    def steps(length):
        budget = Budget(10**7)
        (lf,) = budget.run(10**7, lambda: list(parser.parse(unit * length + ending)))
        assert depth(lf) >= length
        return 10**7 - budget.left

    steps(5)
    assert steps(800) < 4.2 * steps(200)


def test_attributes_selected_in_any_order_come_first_in_the_order_of_the_text(
    tmp_path, monkeypatch
):
    grammar = compilation(
        tmp_path,
        """
        s([]) --> [].
        s(All) --> { select(One, All, Rest) }, attribute(One), s(Rest).
        attribute(is(Name, Value)) --> [Name, is, Value, ';'].
        """,
    )
    monkeypatch.setattr(limits, "PARSE_STEPS", 20_000)
    (first,) = readings(grammar, " ".join(f"a{n} is {n};" for n in range(12)), limit=1)
    assert first == f"[{', '.join(f'is(a{n}, {n})' for n in range(12))}]"


def test_the_rules_of_a_parse_or_of_the_furthest_attempt(tmp_path):
    normal = compilation(
        tmp_path, "s(p(X)) --> [a], n(X), [z].\ns(q) --> [b].\nn(x) --> [c, d].\nn(y) --> [e]."
    ).normal

    def lines(sentence):
        numbers, is_parsed = Parser(normal).rules_in(sentence)
        return sorted(normal.definitions.rules[n].clause.span.line for n in numbers), is_parsed

    assert lines("a e z") == ([1, 4], True)
    assert lines("a c z") == ([1, 3], False)
