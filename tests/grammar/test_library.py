from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind
from lrgen.grammar.library import LIBRARY_PREDICATES, library_clauses
from lrgen.grammar.translation import translate
from lrgen.terms.operators import STANDARD_OPERATORS


def translations():
    for predicate, clauses in library_clauses().items():
        for clause in clauses:
            yield predicate, translate(clause, clause.term, LIBRARY_PREDICATES, STANDARD_OPERATORS)


def test_the_list_of_predicates_matches_the_file():
    assert set(library_clauses()) == LIBRARY_PREDICATES


def test_no_predicate_hides_a_built_in():
    assert not [each for each in LIBRARY_PREDICATES if each[:2] in BUILTINS and not each[2]]


def test_the_library_is_pure():
    assert [problem for _, each in translations() for problem in each.problems] == []


def test_replacing_one_predicate_changes_no_other():
    for predicate, translation in translations():
        for rule in translation.rules:
            for literal in rule.body:
                if literal.is_call or literal.kind is Kind.NEGATION:
                    assert literal.predicate == predicate or literal.predicate.name[0] == "$"
