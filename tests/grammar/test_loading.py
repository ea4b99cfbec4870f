"""The clauses that a program has once it is loaded. Each is what SWI-Prolog lists."""

import pytest

from lrgen.diagnostics.checking import check
from lrgen.grammar.loading import load
from lrgen.terms.writing import write_term
from tests.helpers import compilation, sentences
from tests.syntax.programs import program_of


def clauses_of(name, text, **other_files):
    loaded = load(program_of(text, **other_files))
    assert loaded.problems == ()
    written = (write_term(clause.term) for clause in loaded.clauses)
    return [clause for clause in written if clause.startswith(f"{name}(")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("term_expansion(w(X), p(X)). w(1). p(2). w(3).", "p(1) p(2) p(3)"),
        ("term_expansion(w(X), [p(X), p(f(X))]). w(1).", "p(1) p(f(1))"),
        ("term_expansion(p(1), []). p(1). p(2).", "p(2)"),
        ("p(1). term_expansion(p(X), p(new(X))). p(2).", "p(1) p(new(2))"),
        (
            "term_expansion(w(X), p(X)) :- X > 1. term_expansion(w(_), p(0)). w(1). w(2).",
            "p(0) p(2)",
        ),
        ("term_expansion(w(X), _, p(X), _). w(1).", "p(1)"),
        ("user:term_expansion(w(X), p(X)). w(1).", "p(1)"),
        ("term_expansion((:- say(X)), p(X)). :- say(1).", "p(1)"),
        ("term_expansion(w(X), (:- assertz(p(X)))). w(1).", "p(1)"),
        ("q(1). term_expansion(w, Ps) :- findall(p(X), q(X), Ps). q(2). w. q(3).", "p(1) p(2)"),
        (
            "term_expansion(w(X), []) :- assertz(seen(X)). "
            "term_expansion(end_of_file, [p(Xs), end_of_file]) :- findall(X, seen(X), Xs). "
            "w(1). w(2).",
            "p([1, 2])",
        ),
        (":- assertz(p(1)), asserta(p(2)), assert(p(3)), asserta(p(4)).", "p(4) p(2) p(1) p(3)"),
        (":- dynamic p/1. p(1). :- asserta(p(2)). p(3).", "p(2) p(1) p(3)"),
        (":- dynamic([p/1]). p(1). p(2). p(1). :- retract(p(1)).", "p(2) p(1)"),
        (":- dynamic q/0, p/1. p(1). p(2). p(1) :- q. :- retractall(p(1)).", "p(2)"),
        (
            ":- dynamic p/1. p(1). p(2). :- forall(p(X), (Y is X + 2, assertz(p(Y)))).",
            "p(1) p(2) p(3) p(4)",
        ),
        (
            "add(X) :- p(X), !. add(X) :- assertz(p(X)). "
            ":- dynamic p/1. :- maplist(add, [1, 1, 2]).",
            "p(1) p(2)",
        ),
        (
            ":- initialization(fill). fill :- q(X), assertz(p(X)), fail. fill. q(1). q(2).",
            "p(1) p(2)",
        ),
        (":- initialization(assertz(p(1))). :- initialization(assertz(p(2)), now).", "p(2) p(1)"),
        (":- initialization(main, main). main :- assertz(p(1)).", ""),
        (":- initialization(main). main :- read(X), halt(X). other :- assertz(p(1)).", ""),
        (":- discontiguous add/1. :- serve(add). add(X) :- assertz(p(X)).", ""),
        (":- writeln(hello), assertz(p(1)).", "p(1)"),
        ("q(1) :- r. :- forall(clause(q(X), B), assertz(p(X-B))).", "p(1 - r)"),
        (":- if(current_prolog_flag(dialect, swi)). p(1). :- else. p(2). :- endif.", "p(1)"),
        (
            ":- if(fail). :- if(true). p(1). :- else. p(2). :- endif. "
            ":- elif(true). p(3). :- else. p(4). :- endif.",
            "p(3)",
        ),
    ],
)
def test_the_clauses_after_loading(text, expected):
    assert " ".join(clauses_of("p", text)) == expected


def test_a_translated_rule_has_its_two_word_lists():
    made = "term_expansion(w(W), C) :- dcg_translate_rule((p(W) --> [W]), C). w(a)."
    asserted = ":- expand_term((p(a) --> [a]), C), assertz(C)."
    assert clauses_of("p", made) == clauses_of("p", asserted) == ["p(a, [a | S], S)"]


def test_files_load_where_their_directives_stand():
    main = "term_expansion(w(X), p(X)). :- dynamic p/1. w(1). :- [lex]. w(4)."
    assert clauses_of("p", main, lex=":- initialization(assertz(p(3))). w(2).") == [
        f"p({number})" for number in (1, 2, 3, 4)
    ]


def test_a_modules_own_expansion_holds_in_that_module_alone():
    lex = ":- module(lex, [p/1]). term_expansion(w(X), p(X)). w(1)."
    assert clauses_of("p", ":- use_module(lex). w(2).", lex=lex) == ["p(1)"]


@pytest.mark.parametrize(
    ("culprit", "cause"),
    [
        (":- assertz(r(1)), fail.", "this directive fails"),
        (":- X is 1 / 0, assertz(r(X)).", "zero_divisor"),
        (":- later(X), assertz(r(X)).", "later/1"),
        (":- open(f, write, S), assertz(r(S)).", "open/3 is not supported"),
        (":- shell(ls), assertz(r(1)).", "shell/1 is not supported"),
        (":- assertz(static(2)).", "static/1 cannot be changed"),
        (":- assertz(_).", "instantiation_error"),
        (":- assertz(7).", "callable"),
        (":- assertz((r --> [a])).", "expand_term/2"),
        (":- between(1, inf, N), assertz(r(N)), fail.", "passes the limit"),
        ("w(a).", "term_expansion of this clause stops"),
        ("number.", "makes `7`, which is no clause"),
        (":- endif.", "no `:- if`"),
    ],
)
def test_a_fault_is_reported_at_its_place_and_the_rest_still_loads(culprit, cause, monkeypatch):
    monkeypatch.setattr("lrgen.support.limits.LOAD_STEPS", 2_000)
    before = "static(1). term_expansion(w(X), r(Y)) :- Y is X + 1. term_expansion(number, 7)."
    loaded = load(program_of(f"{before}\n{culprit}\n:- assertz(p(1)). later(1)."))
    [problem] = loaded.problems
    assert (problem.span.text, cause in problem.message) == (culprit, True), problem.message
    terms = [clause.term for clause in loaded.clauses if clause.term[0] != ":-"]
    assert terms[-2:] == [("p", 1), ("later", 1)]
    assert len(terms) < 7


def test_a_file_replaces_what_was_asserted_without_a_declaration():
    loaded = load(program_of(":- assertz(p(1)). p(2)."))
    assert [clause.term for clause in loaded.clauses] == [("p", 2)]
    assert ":- dynamic p/1." in loaded.problems[0].message


def test_the_budget_grows_with_the_lexicon(monkeypatch):
    monkeypatch.setattr("lrgen.support.limits.LOAD_STEPS", 100)
    words = " ".join(f"w(w{number})." for number in range(300))
    assert (
        len(clauses_of("p", f"term_expansion(w(X), p(Y)) :- atom_concat(X, s, Y). {words}")) == 300
    )


def test_a_dynamic_predicate_without_clauses_is_defined_and_fails(tmp_path):
    text = """
        :- dynamic known/1, user:extra//1, [loud/0].
        s(a) --> [a], { \\+ known(a), \\+ loud }.
        s(X) --> extra(X).
        s(X) --> [X], { known(X) }.
    """
    compiled = compilation(tmp_path, text)
    assert check(compiled) == []
    assert (sentences(compiled, "a"), sentences(compiled, "b")) == (["a"], [])


MADE = """
    term_expansion(noun(W), (n(W, Unused) --> [W], ending)).
    noun(cat).
    :- forall(member(W, [big, old]), assertz(adj(W, [W|Rest], Rest))).
    s(f(A, N)) --> adj(A), n(N, _).
    ending --> [].
"""


def test_made_rules_generate_and_the_first_written_rule_is_the_start(tmp_path):
    compiled = compilation(tmp_path, MADE)
    assert sentences(compiled, "f(old, cat)") == ["old cat"]
    assert check(compiled) == []


def test_no_fix_overwrites_what_makes_a_clause(tmp_path):
    [error] = check(compilation(tmp_path, MADE.replace("[W], ending", "[W], endnig")))
    assert (error.span.text, error.fixes) == ("noun(cat).", ())
    assert "Did you mean ending//0?" in error.message


def test_a_main_program_is_reported_only_if_it_may_change_what_rules_call(tmp_path):
    main = ":- dynamic seen/1. :- initialization(main). main :- read(X), assertz(seen(X)).\n"
    assert check(compilation(tmp_path, main + "s(a) --> [b].")) == []
    [warning] = check(compilation(tmp_path, main + "s(a) --> [b], { \\+ seen(b) }."))
    assert (warning.code, warning.span.text) == ("load-failed", ":- initialization(main).")
