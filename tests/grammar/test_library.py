import pytest

from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind
from lrgen.grammar.library import COMMON, LIBRARY_PREDICATES
from tests.helpers import compilation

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
