import shutil
import subprocess

import pytest

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind
from lrgen.grammar.library import COMMON, LIBRARY_PREDICATES
from tests.helpers import compilation, sentences

IMPORT = ":- use_module(library(lrgen/english)).\n"


@pytest.fixture
def translations(tmp_path):
    grammar = compilation(tmp_path, IMPORT).grammar
    return [
        (predicate, grammar.translate(clause))
        for library in grammar.libraries
        for predicate in library.predicates
        for clause in library.clauses[predicate]
    ]


def test_the_list_of_predicates_matches_the_file():
    assert set(COMMON.clauses) == LIBRARY_PREDICATES


def test_no_predicate_hides_a_built_in(translations):
    goals = {(name, arity) for (name, arity, has_words), _ in translations if not has_words}
    assert goals.isdisjoint(BUILTINS)


def test_the_libraries_are_pure(translations):
    assert [problem for _, translation in translations for problem in translation.problems] == []


def test_replacing_one_predicate_changes_no_other(translations):
    for predicate, translation in translations:
        for rule in translation.rules:
            for literal in rule.body:
                if literal.is_call or literal.kind is Kind.NEGATION:
                    assert literal.predicate == predicate or literal.predicate.name[0] == "$"


def test_a_library_that_lrgen_does_not_have_is_an_error(tmp_path):
    text = ":- use_module(library(lrgen/englsh)).\ns(a) --> [a]."
    [error] = compilation(tmp_path, text).grammar.errors
    assert (error.code, error.span.text) == ("missing-file", "library(lrgen/englsh)")


WORDS = {
    "ord_union([a, c], [b, c], W)": "a b c",
    "ord_intersection([a, c], [b, c], W), ord_subset(W, [c, d]), ord_memberchk(c, W)": "c",
    "ord_subtract([a, c], [b, c], S), ord_add_element(S, b, W)": "a b",
    "ord_del_element([a, b], a, W), \\+ ord_subset([a], W)": "b",
    "divmod(-7, 2, Q, R), atomic_list_concat([Q, R], /, A), W = [A]": "-4/1",
    "to_lower(0'A, L), to_upper(0'b, U), atom_codes(A, [L, U]), W = [A]": "aB",
    "include(is_upper, `aB1 .`, Cs), atom_codes(A, Cs), W = [A]": "B",
    "exclude(is_alnum, `aB1.`, Cs), maplist(is_punct, Cs), atom_codes(A, Cs), W = [A]": ".",
    "maplist(is_lower, `a`), maplist(is_white, ` `), is_space(10), is_digit(0'1), W = [ok]": "ok",
    "maplist(select, [a], [[a, b]], [W]), \\+ is_alpha(0'1)": "b",
    "maplist(nth0, [0], [[a, b]], [a], [W]), foldl(nth0, [0], [[a, b]], a, W)": "b",
}


@pytest.mark.parametrize("cut", ["", ", !"])
@pytest.mark.parametrize("goal", WORDS)
def test_a_library_predicate_gives_its_words_with_or_without_a_cut(tmp_path, goal, cut):
    text = f"s(a) --> {{ words(W) }}, W.\nwords(W) :- {goal}{cut}."
    assert sentences(compilation(tmp_path, text), "a") == [WORDS[goal]]


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_swi_prolog_gives_those_words():
    goals = (f"{goal}, atomic_list_concat(W, ' ', Text), writeln(Text)" for goal in WORDS)
    options = [part for goal in goals for part in ("-g", goal)]
    done = subprocess.run(["swipl", "-q", *options, "-t", "halt"], capture_output=True, text=True)
    assert done.stdout.splitlines() == list(WORDS.values())
