import pytest

from lrgen.diagnostics.examples.comparison import check_inline_examples
from lrgen.support import limits
from lrgen.support.cancellation import UNBOUNDED, Budget
from tests.helpers import compilation

GRAMMAR = """\
s(ask(X)) --> [is, it], n(X), [?].
s(tell(X)) --> [it, is], n(X) ; n(X), [it, is].
s(z) --> [].
s(s(X)) --> ([a] ; [b]), s(X).
s(odd(X)) --> [X], { X > _ }.
n(tea) --> [tea].
n(coffee) --> [café].
"""
HUGE = "s(" * 80 + "z" + ")" * 80


def outcomes(tmp_path, examples):
    return check_inline_examples(compilation(tmp_path, GRAMMAR + examples))


def test_a_missing_sentence_is_given_by_its_place(tmp_path):
    (outcome,) = outcomes(tmp_path, "%? tell(tea)\n%= tea it is\n%= it was tea\n")
    assert outcome.found.sentences == ("it is tea", "tea it is")
    assert outcome.found.missing == ("it was tea",)
    assert outcome.example.span_of("it was tea").line == 10
    assert outcome.found.problem is None


@pytest.mark.parametrize("sentence", ["is it café ?", "Is it café?", "is\xa0it cafe\u0301 ?"])
def test_prose_and_pasted_text_count_as_the_sentence(tmp_path, sentence):
    assert outcomes(tmp_path, f"%? ask(coffee)\n%= {sentence}\n")[0].found.missing == ()


@pytest.mark.parametrize(
    ("lf", "problem"),
    [
        ("ask(tee", "cannot read the logical form: column"),
        ("ask(cofee)", "no sentence: unknown atom `cofee` as argument 1 of `ask/1`"),
        ("odd(1)", "`1 > _` cannot be decided"),
    ],
)
def test_problems(tmp_path, lf, problem):
    assert outcomes(tmp_path, f"%? {lf}\n")[0].found.problem.startswith(problem)


def test_one_sentence_among_astronomically_many(tmp_path):
    expected = ["b " * 80, "B " + "b a " * 39 + "b", "b " * 79, "b " * 79 + "c", "bb" + " b" * 78]
    lines = [f"%? {HUGE}", *(f"%= {text.strip()}" for text in expected)]
    (outcome,) = outcomes(tmp_path, "\n".join(lines) + "\n")
    assert list(outcome.found.missing) == [text.strip() for text in expected[2:]]
    assert outcome.found.has_more


def test_a_grammar_without_a_start_goal(tmp_path):
    (outcome,) = check_inline_examples(compilation(tmp_path, "%? a\n"))
    assert outcome.found.problem == "no sentence: the grammar has no start goal"


def test_a_search_that_stops_in_one_example_leaves_the_next_its_steps(tmp_path):
    text = """
    s(count(N)) --> k(N).
    s(long(N))  --> [long], { down(N) }.
    k(0) --> [].
    k(N) --> [k], k(M), { up(M, N) }.
    up(M, N) :- N is M + 1.
    down(0).
    down(N) :- N > 0, M is N - 1, down(M).
    %? count(1)
    %= k
    %? count(2)
    %= k k
    %? long(5000)
    %= long
    """
    found = [outcome.found for outcome in check_inline_examples(compilation(tmp_path, text))]
    assert [one.has_held for one in found] == [True, True, True]
    assert [one.has_run_away for one in found] == [True, True, False]


ENDLESS = """
    s(hi(X))   --> [hi], ([a] ; [b]), ([a] ; [b]), ([a] ; [b]), ([a] ; [b]), { atom(X) }.
    s(hi(X))   --> [ho], { atom_length(X, N), down(-N) }.
    s(long(N)) --> [long], { down(N) }.
    s(long(N)) --> [longer], { down(-N) }.
    down(N) :- N =:= 0.
    down(N) :- N =\\= 0, M is N - 1, down(M).
"""


@pytest.mark.parametrize(
    "example",
    ["%? hi(n{})\n%= hi a a a a\n", "%? long(100{})\n%= long\n"],
    ids=["behind many sentences", "beside a slow rule"],
)
def test_examples_that_hold_pay_once_for_a_rule_that_runs_away(tmp_path, example):
    grammar = compilation(tmp_path, ENDLESS + "".join(map(example.format, range(6))))
    budget = Budget(UNBOUNDED)
    outcomes = budget.run(UNBOUNDED, lambda: check_inline_examples(grammar))
    assert budget.spent < 2.5 * limits.GOAL_STEPS
    assert [outcome.found.has_held for outcome in outcomes] == [True] * 6
