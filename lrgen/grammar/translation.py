"""From a clause as it was read to rules whose bodies are flat conjunctions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from lrgen.engine.prolog.dcg import with_arguments
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.bodies import Bodies
from lrgen.grammar.clause_parts import Part
from lrgen.grammar.simple_parts import SimpleParts, is_callable
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Clause
from lrgen.terms import Term, TermPath, functor

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar

_NECKS = {(":-", 2): Kind.PREDICATE, ("-->", 2): Kind.NONTERMINAL, ("--->", 2): Kind.NONTERMINAL}
_DIRECTIVES = ((":-", 1), ("?-", 1))


@dataclass(frozen=True)
class Translation:
    rules: tuple[Rule, ...]
    """The clause's alternatives in order, then the auxiliary rules that they call."""
    problems: tuple[Diagnostic, ...]


def translate(clause: Clause, term: Term, grammar: "Grammar") -> Translation:
    """Translates `term`, which is `clause.term` with perhaps some constants left open.

    A term that defines nothing, such as a directive, gives no rules.
    """
    head, body = head_literal(term), body_of(term, clause.shape.head_marks)
    if head is None or body is None:
        return Translation((Rule(head, (), clause),) if head else (), ())
    simple = SimpleParts(clause, grammar.defined, grammar.program.operators)
    rules = Bodies(clause, simple, grammar).rules(head, body, pushback_of(term))
    # A condition is translated twice, once for each branch.
    problems = {(problem.span.start, problem.message): problem for problem in simple.problems}
    return Translation(rules, tuple(problems[key] for key in sorted(problems)))


def head_of(term: Term) -> tuple[Predicate, TermPath] | None:
    """What a clause defines, and where its head is. None for a directive or a non-callable head."""
    head = head_literal(term)
    return None if head is None else (head.predicate, head.path)


def body_of(term: Term, head_marks: frozenset[TermPath] = frozenset()) -> Part | None:
    whole = _unqualified(Part(term, (), False, head_marks))
    if (neck := functor(whole.term)) not in _NECKS:
        return None
    is_goal, colon_adds_meaning = _NECKS[neck] is Kind.PREDICATE, neck == ("--->", 2)
    return whole.argument(2)._replace(is_goal=is_goal, colon_adds_meaning=colon_adds_meaning)


def pushback_of(term: Term) -> Part | None:
    whole = _unqualified(Part(term, (), False, frozenset()))
    return whole.argument(1).argument(2) if _has_pushback(whole) else None


def nonterminal_term(term: Term) -> Term:
    """Reads `np(N) : Sem`, the notation of `--->` rules, as `np(N, Sem)`."""
    if type(term) is tuple and functor(term) == (":", 2) and is_callable(term[1]):
        return with_arguments(term[1], (term[2],))
    return term


def head_literal(term: Term) -> Literal | None:
    whole = _unqualified(Part(term, (), False, frozenset()))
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
