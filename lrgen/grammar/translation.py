"""From a clause as it was read to rules whose bodies are flat conjunctions."""

from collections.abc import Container
from dataclasses import dataclass

from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar import refusals
from lrgen.grammar.bodies import Bodies
from lrgen.grammar.clause_parts import Part
from lrgen.grammar.simple_parts import SimpleParts, is_callable, with_arguments
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Clause
from lrgen.terms import Term, TermPath, functor
from lrgen.terms.operators import Operators

_NECKS = {(":-", 2): Kind.PREDICATE, ("-->", 2): Kind.NONTERMINAL, ("--->", 2): Kind.NONTERMINAL}
_DIRECTIVES = ((":-", 1), ("?-", 1))


@dataclass(frozen=True)
class Translation:
    rules: tuple[Rule, ...]
    """The clause's alternatives in order, then the auxiliary rules that they call."""
    problems: tuple[Diagnostic, ...]


def translate(
    clause: Clause, term: Term, defined: Container[Predicate], operators: Operators
) -> Translation:
    """Translates `term`, which is `clause.term` with perhaps some constants left open.

    A term that defines nothing, such as a directive, gives no rules.
    """
    whole = _unqualified(Part(term, (), False, clause.shape.head_marks))
    head = _head(whole)
    if head is None:
        return Translation((), ())
    neck = functor(whole.term)
    if neck not in _NECKS:
        return Translation((Rule(head, (), clause),), ())
    simple = SimpleParts(clause, defined, operators)
    rules: tuple[Rule, ...]
    if _has_pushback(whole):
        refusal = simple.refuse(whole.argument(1).argument(2), refusals.PUSHBACK)
        rules = (Rule(head, (refusal,), clause),)
    else:
        body = whole.argument(2)._replace(is_goal=head.kind is Kind.PREDICATE)
        rules = Bodies(clause, simple, colon_adds_meaning=neck == ("--->", 2)).rules(head, body)
    # A condition is translated twice, once for each branch.
    problems = {(each.span.start, each.message): each for each in simple.problems}
    return Translation(rules, tuple(problems[key] for key in sorted(problems)))


def head_of(term: Term) -> tuple[Predicate, TermPath] | None:
    """What a clause defines, and where its head is. None for a directive or a non-callable head."""
    head = _head(_unqualified(Part(term, (), False, frozenset())))
    return None if head is None else (head.predicate, head.path)


def nonterminal_term(term: Term) -> Term:
    """Reads `np(N) : Sem`, the notation of `--->` rules, as `np(N, Sem)`."""
    if type(term) is tuple and functor(term) == (":", 2) and is_callable(term[1]):
        return with_arguments(term[1], (term[2],))
    return term


def _head(whole: Part) -> Literal | None:
    neck = functor(whole.term)
    if neck in _DIRECTIVES:
        return None
    head = whole.argument(1) if neck in _NECKS else whole
    if _has_pushback(whole):
        head = head.argument(1)
    if neck == ("--->", 2):
        head = head.standing_for(nonterminal_term(head.term))
    else:
        head = _unqualified(head)
    if not is_callable(head.term):
        return None
    return Literal(_NECKS.get(neck, Kind.PREDICATE), head.term, head.path)


def _has_pushback(whole: Part) -> bool:
    is_grammar_rule = _NECKS.get(functor(whole.term)) is Kind.NONTERMINAL
    return is_grammar_rule and functor(whole.argument(1).term) == (",", 2)


def _unqualified(part: Part) -> Part:
    while functor(part.term) == (":", 2):
        part = part.argument(2)
    return part
