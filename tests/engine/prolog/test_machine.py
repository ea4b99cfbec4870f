"""Each goal's expected answers are SWI-Prolog's, which one test confirms where it is installed."""

import shutil
import subprocess

import pytest

from lrgen.engine.prolog.database import Database, indicator_of
from lrgen.engine.prolog.machine import Prolog
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError
from lrgen.syntax import read_term
from lrgen.terms import variant_key
from lrgen.terms.operators import STANDARD_OPERATORS

PROGRAM = """
first([X|_], X) :- !.
p(1).
p(2).
p(3).
upto(X) :- p(X), ( X >= 2, ! ; true ).
never(a) :- !, fail.
never(_).
age(ann, 7).
age(bo, 9).
age(cy, 7).
greeting --> [hello], !, who.
greeting --> [hello, there].
who --> [there] ; [world].
peek(X), [X] --> [X].
swap, [b] --> [a].
word(W) --> \\+ [stop], [W].
sign(S) --> ( [not] -> { S = neg } ; { S = pos } ).
""".strip().splitlines()

ANSWERS = {
    "upto(X)": "[1, 2]",
    "member(X, [a, b]), never(X)": "[b]",
    "p(X), call(!)": "[1, 2, 3]",
    "( p(X) -> true ; X = 0 )": "[1]",
    "( p(X) *-> true ; X = 0 )": "[1, 2, 3]",
    "( p(4) *-> X = 1 ; X = 0 )": "[0]",
    "once(p(X)) ; ignore(p(4)), X = none": "[1, none]",
    "\\+ \\+ Y = a, ( var(Y) -> X = free ; X = bound )": "[free]",
    "Y \\== Z, Y \\= a ; X = unifiable": "[unifiable]",
    "dif(X, 2), p(X)": "[1, 3]",
    "findall(N-M, (p(N), p(M), N < M, !), X)": "[[1-2]]",
    "bagof(N, age(N, A), Ns), X = A-Ns": "[7-[ann, cy], 9-[bo]]",
    "setof(A, N^age(N, A), X)": "[[7, 9]]",
    "bagof(N, age(N, 1), X)": "[]",
    "aggregate_all(count, p(_), X) ; aggregate_all(max(A, N), age(N, A), X)": "[3, max(9, bo)]",
    "aggregate_all(sum(N), p(N), X) ; aggregate_all(min(N), p(N), X)": "[6, 1]",
    "foldl([N, A, B]>>(B is A * 10 + N), [1, 2], 0, X)": "[12]",
    "maplist({X}/[N]>>(X = N), [a, a])": "[a]",
    "catch(_ is foo + 1, error(X, _), true)": "[type_error(evaluable, foo/0)]",
    "catch(_ is 1 / 0, error(X, _), true)": "[evaluation_error(zero_divisor)]",
    "catch(3 is _ + 1, error(X, _), true)": "[instantiation_error]",
    "catch(catch(throw(b), a, X = inner), b, X = outer)": "[outer]",
    "catch(p(X), _, true), catch((X > 1, throw(up)), up, true)": "[2, 3]",
    "b_setval(k, 1), ( b_setval(k, 2), fail ; b_getval(k, X) )": "[1]",
    "phrase(greeting, X)": "[[hello, there], [hello, world]]",
    "phrase((peek(A), word(B), swap), [c, a], Rest), X = t(A, B, Rest)": "[t(c, c, [b])]",
    "phrase(word(X), [stop]) ; phrase((sign(X), [_]), [not])": "[]",
    "delete([a, _, b], a, X)": "[[b]]",
    "memberchk(X, [a, b]) ; length(X, _), !": "[a, []]",
    "msort([b, 1, V, a], [W|X]), V == W": "[[1, a, b]]",
    "predsort([O, A, B]>>compare(O, A, B), [c, a, c], X)": "[[a, c]]",
    "atom_concat(X, s, '12s') ; atom_chars(X, ['1'])": "['12', '1']",
    "copy_term(f(A, A), f(x, X)), var(A)": "[x]",
    "phrase((integer(A), blanks, number(B)), `-12  2.5e1`), X = A-B": "[-12-25.0]",
    "phrase((digits(_), string(S)), `12a`), atom_codes(X, S)": "[a]",
    "phrase((xinteger(X), prolog_var_name(_)), `1f_a`)": "[31]",
    "phrase(sequence(integer, `,`, X), `1,2`)": "[[1, 2]]",
    "format(atom(X), '~w-~a ~q~n', [f('A b', \"s\"), 'C', 'D'])": "['f(A b,s)-C \\'D\\'\\n']",
    "format(atom(X), '~2f ~D ~2d', [2.5, 1234567, 314])": "['2.50 1,234,567 3.14']",
    "format(atom(X), '~8r ~c~~', [8, 65])": "['10 A~']",
    "format(atom(X), '~`0t~d~4|~w~t~3+|', [42, a])": "['0042a  |']",
}


def answers(goal):
    clauses = {}
    for clause in map(read_term, PROGRAM):
        clauses.setdefault(indicator_of(clause), []).append(clause)
    prolog = Prolog(Database(clauses, False), STANDARD_OPERATORS, Budget(100_000))
    query = read_term(f"findall(X, ({goal}), _)")
    assert any(prolog.solve(query))
    return prolog.resolved(query[3])


@pytest.mark.parametrize("goal", ANSWERS)
def test_answers(goal):
    assert variant_key(answers(goal)) == variant_key(read_term(ANSWERS[goal]))


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_swi_prolog_gives_those_answers(tmp_path):
    lines = [":- use_module(library(dcg/basics)), use_module(library(dcg/high_order)).", *PROGRAM]
    lines += [
        f"case({number}, X, ({goal}), {expected})."
        for number, (goal, expected) in enumerate(ANSWERS.items())
    ]
    (path := tmp_path / "cases.pl").write_text("\n".join(lines))
    main = "forall((case(N, X, G, E), findall(X, G, E)), writeln(N))"
    done = subprocess.run(["swipl", "-q", "-g", main, "-t", "halt", path], capture_output=True)
    assert {goal for n, goal in enumerate(ANSWERS) if b"%d" % n not in done.stdout.split()} == set()


@pytest.mark.parametrize(
    ("goal", "message"),
    [
        ("p(X), X > a", "`type_error\\(evaluable, a/0\\)` in `1 > a`"),
        ("catch(p(X), _, true), throw(late)", "`late` in `throw\\(late\\)`"),
        ("absent(X)", "existence_error.*absent/1"),
        ("catch(shell(X), _, true)", "shell/1 is not supported"),
    ],
)
def test_an_exception_names_its_goal(goal, message):
    with pytest.raises(GoalError, match=message):
        answers(goal)


def test_output_is_silent(capsys):
    assert answers("write(a), nl, format('~w', [b]), format(user_error, c, []), X = 1")[1] == 1
    assert capsys.readouterr() == ("", "")


def test_nothing_recurses_on_a_long_list():
    assert answers("numlist(1, 5000, L), foldl([A, _, A]>>true, [L], 0, M), last(M, X)")[1] == 5000
