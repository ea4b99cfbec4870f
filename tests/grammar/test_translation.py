import re
from pathlib import Path

import pytest

from lrgen.engine.rules import Kind, Predicate
from lrgen.grammar.model import build_grammar
from lrgen.grammar.translation import head_of, nonterminal_term
from lrgen.syntax import read_program, read_term
from lrgen.terms import Var, functor, replace_leaves
from lrgen.terms.operators import STANDARD_OPERATORS
from lrgen.terms.writing import write_term

PATH = Path("grammar.dcg").resolve()
PREAMBLE = """% lrgen: direction pure
:- op(1200, xfx, --->).
p(_). q(_, _). noun(_). last(_, _).
"""


def read_grammar(text):
    return build_grammar(read_program(PATH, buffers={PATH: PREAMBLE + text}))


def read_clause(text):
    return read_grammar(text).program.clauses[-1]


def translated(text):
    grammar = read_grammar(text)
    return grammar.translate(grammar.program.clauses[-1])


def shown(literal):
    if literal.kind is Kind.UNSUPPORTED:
        return "unsupported"
    term = replace_leaves(literal.term, lambda leaf: leaf.name if type(leaf) is Var else leaf)
    text = re.sub(r"@grammar[^']*|[ ']", "", write_term(term, STANDARD_OPERATORS))
    return text if literal.kind is Kind.NONTERMINAL else f"{literal.kind.value}:{text}"


def check(text, *expected):
    rules = translated(text).rules
    assert [" ".join(map(shown, (rule.head, *rule.body))) for rule in rules] == list(expected)


def problems(text):
    return [(problem.severity, problem.span.text) for problem in translated(text).problems]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("p(a).", "predicate:p(a)"),
        ("m:p(X) :- true, m:q(X, a), atom(X).", "predicate:p(X) predicate:q(X,a) builtin:atom(X)"),
        ('s --> [], {}, "", m:np.', "s np"),
        ('s --> [a, 1, b-c, W, "d"].', 's word:a word:1 word:b-c word:W word:"d"'),
        ("s --> [a|T], Ws.", "s word:a words:T words:Ws"),
        (
            's --> "ab", `c`, [0\'d, 101].',
            's characters:"ab" characters:99 characters:100 word:101',
        ),
        ("s(X) --> '$characters'(X).", "s(X) characters:X"),
        ("s --> { last(a, b), reverse(a, b) }.", "s predicate:last(a,b) builtin:reverse(a,b)"),
        ("s:S ---> np(N):X, [a], vp:S, { m:p(N) }.", "s(S) np(N,X) word:a vp(S) predicate:p(N)"),
        ("s --> call(np(sg), X), phrase((a, [b])).", "s np(sg,X) a word:b"),
        ("s --> { call(q(a), b), call(atom, c) }.", "s predicate:q(a,b) builtin:atom(c)"),
        ("s(G) --> call(G, a), { G }.", "s(G) $call(G,a) predicate:$call(G)"),
        ("s(G) --> { call(G, a) }.", "s(G) predicate:$call(G,a)"),
        (r"s(X) --> { \+ X = a }, \+ { X \== b }.", r"s(X) builtin:X\=a builtin:X==b"),
        ("s --> not(a), once(b).", "s not(a) once(b)"),
    ],
)
def test_a_conjunction_is_one_rule(text, rule):
    check(text, rule)
    assert problems(text) == []


def test_disjunctions_are_multiplied_out_in_source_order():
    check("s --> (a ; b), (c | []).", "s a c", "s a", "s b c", "s b")


def test_disjunctions_past_the_budget_become_auxiliary_rules():
    rules = translated(f"s(X) --> {'(a ; b), ' * 6}(c(X, Y) ; d), {{ p(X) ; p(Z) }}.").rules
    assert [shown(rule.head) for rule in rules] == (
        ["s(X)"] * 64 + ["$or1(X)"] * 2 + ["predicate:$or2(X)"] * 2
    )
    assert {rule.body[6].term for rule in rules[:64]} == {rules[64].head.term}


def test_auxiliary_names_are_stable_and_differ_between_clauses():
    def name(text):
        return functor(translated(text).rules[-1].head.term)[0]

    assert name(r"a :- \+ p(1).") == name(r"a :- \+ p(1).") != name(r"b :- \+ p(1).")
    assert str(PATH.parent) not in name(r"a :- \+ p(1).")


@pytest.mark.parametrize(
    ("goal", "inside"),
    [
        (r"\+ q(X, L)", "predicate:q(X,L)"),
        ("not(q(X, L))", "predicate:q(X,L)"),
        (r"X \= f(L)", "builtin:X=f(L)"),
        (r"\+ X < 1", "builtin:X<1"),
    ],
)
def test_a_negation_takes_only_the_shared_variables(goal, inside):
    check(f"s(X) --> {{ {goal} }}.", "s(X) negation:$not1(X)", f"predicate:$not1(X) {inside}")


def test_other_branches_and_other_negations_share_nothing():
    rules = translated(r"s --> { \+ p(X), \+ q(X, Y) }, np(Y) ; np(X).").rules
    assert [shown(literal) for literal in rules[0].body[:2]] == [
        "negation:$not1",
        "negation:$not2(Y)",
    ]


def test_forall_is_a_double_negation():
    check(
        "s(L) --> { forall(member(X, L), q(X, Y)) }.",
        "s(L) negation:$not2(L)",
        "predicate:$not1(X) predicate:q(X,Y)",
        "predicate:$not2(L) builtin:member(X,L) negation:$not1(X)",
    )


def test_each_branch_of_a_conditional_excludes_those_before_it():
    check(
        "s(X) --> ( { X = a } -> a ; { q(X, W) } *-> [W] ; c ).",
        "s(X) builtin:X=a a",
        r"s(X) builtin:X\=a predicate:q(X,W) word:W",
        r"s(X) builtin:X\=a negation:$not1(X) c",
        "predicate:$not1(X) predicate:q(X,W)",
    )


def test_a_default_applies_only_where_the_lookup_finds_nothing():
    rules = translated("s(N) --> { q(N, P) -> true ; atom_concat(N, s, P) }, [P].").rules
    assert shown(rules[1].body[0]) == "negation:$not1(N)"


def test_a_condition_may_test_what_a_later_constituent_binds():
    rules = translated("s --> { N = sg -> true ; N = pl }, np(N).").rules
    assert shown(rules[1].body[0]) == r"builtin:N\=sg"


@pytest.mark.parametrize(
    ("text", "place", "rules"),
    [
        ("s --> a, !, b.", "!", ["s a b"]),
        ("s --> ( [a] -> b ; c ).", "[a]", ["s word:a b", "s c"]),
    ],
)
def test_a_commitment_is_dropped_with_a_warning(text, place, rules):
    check(text, *rules)
    assert problems(text) == [("warning", place)]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("s --> { assertz(a) }.", "assertz(a)", "assertz/1 is not supported"),
        ("s --> { nuon(a) }.", "nuon(a)", "Did you mean noun/1?"),
        ("s --> { noun(a, b) -> true ; true }.", "noun(a, b)", "Did you mean noun/1?"),
        (r"s --> \+ [a].", r"\+ [a]", "looks ahead"),
        (r"s --> \+ ({ true }, np).", r"\+ ({ true }, np)", "looks ahead"),
        ("s, [a] --> b.", "[a]", "Pushback"),
        ("s --> !, { fail }.", "!", "negation"),
        ("s --> 12.", "12", "12 is not a nonterminal"),
        ("s --> [a|b].", "b", "b is not a list"),
        ("s :- [a].", "[a]", "[a] is not a goal"),
        ("s --> call(1, a).", "1", "cannot be added"),
    ],
)
def test_what_has_no_pure_reading_is_refused(text, place, words):
    translation = translated(text)
    (problem,) = translation.problems
    assert (problem.code, problem.severity) == ("unsupported-goal", "error")
    assert problem.span.text == place
    assert words in problem.message
    refusal = translation.rules[0].body[-1]
    assert (refusal.kind, refusal.term) == (
        Kind.UNSUPPORTED,
        f"grammar.dcg:{problem.span.line}: {problem.message}".replace("\n", " "),
    )


@pytest.mark.parametrize(
    "text",
    [
        "s(S) --> a(S), /*head*/ b(S), c.",
        "s(S) --> a(S), /*head*/ m:b(S).",
        "s(S) --> a(S), /*head*/ call(b, S).",
        "s(S) --> a(S), /*head*/ { p(S) }.",
        "s:S ---> a:S, /*head*/ b:S.",
    ],
)
def test_the_head_mark_stays_on_its_constituent(text):
    (rule,) = translated(text).rules
    assert [at for at, literal in enumerate(rule.body) if literal.is_marked_head] == [1]


def test_literals_know_their_places():
    (rule,) = translated("s(X) --> [a, b], { p(X) }, np(X).").rules
    places = [rule.clause.span_at(literal.path).text for literal in (rule.head, *rule.body)]
    assert places == ["s(X)", "a", "b", "p(X)", "np(X)"]


def test_constants_may_be_left_open():
    clause = read_clause("n(cat(X)) --> [cat, 0's].")
    term = replace_leaves(clause.term, lambda leaf: Var("V") if leaf in ("cat", 115) else leaf)
    (rule,) = read_grammar("").translate(clause, term).rules
    assert [shown(literal) for literal in rule.body] == ["word:V", "characters:V"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(a).", (Predicate("p", 1, False), ())),
        ("m:s(a), [b] --> c.", (Predicate("s", 1, True), (1, 1, 2))),
        ("np(N):S ---> a.", (Predicate("np", 2, True), (1,))),
        ("X --> a.", None),
        ("1.", None),
    ],
)
def test_head_of(text, expected):
    assert head_of(read_clause(text).term) == expected


def test_a_directive_defines_nothing():
    assert head_of(read_term(":- dynamic p/1")) is None


def test_a_start_goal_takes_its_meaning_last():
    assert nonterminal_term(read_term("s(a):b", STANDARD_OPERATORS)) == ("s", "a", "b")


def test_long_bodies():
    assert len(translated(f"s --> {'a, ' * 9_999}a.").rules[0].body) == 10_000
    assert len(translated(f"s --> [{'a, ' * 9_999}a].").rules[0].body) == 10_000
    assert len(translated(f"s --> {'a ; ' * 9_999}a.").rules) == 10_001


def test_a_long_chain_of_conditions_keeps_every_branch():
    chain = "".join(f"{{ X = {number} }} -> [{number}] ; " for number in range(500))
    rules = translated(f"s(X) --> {chain}[].").rules
    said = [literal.term for rule in rules for literal in rule.body if literal.kind is Kind.WORD]
    assert sorted(said) == list(range(500))


def test_endless_nesting_meets_a_limit():
    (problem,) = translated("s :- " + "\\+ " * 1_100 + "true.").problems
    assert "limit" in problem.message
