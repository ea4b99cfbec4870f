"""The calls that a clause makes, as they are written, in code that lrgen never runs too."""

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.engine.rules import Predicate
from lrgen.grammar.library import LIBRARY_PREDICATES
from lrgen.grammar.model import Grammar
from lrgen.grammar.simple_parts import is_callable
from lrgen.grammar.translation import head_of
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, TermPath, Var, arguments, functor, subterm_at


class Call(NamedTuple):
    predicate: Predicate
    path: TermPath


class _Use(NamedTuple):
    """How a term is called: as a nonterminal or a goal, and with how many more arguments."""

    is_nonterminal: bool
    extra: int = 0


_GOAL, _NONTERMINAL = _Use(False), _Use(True)
_BODIES = {(":-", 1): _GOAL, (":-", 2): _GOAL, ("-->", 2): _NONTERMINAL, ("--->", 2): _NONTERMINAL}
_CONTROL = {(",", 2), (";", 2), ("|", 2), ("->", 2), ("*->", 2), ("\\+", 1)}
_CALLED_ARGUMENTS = {
    Predicate("{}", 1, True): {1: _GOAL},
    Predicate("phrase", 1, True): {1: _NONTERMINAL},
    Predicate("phrase", 2, False): {1: _NONTERMINAL},
    Predicate("phrase", 3, False): {1: _NONTERMINAL},
    Predicate("forall", 2, False): {1: _GOAL, 2: _GOAL},
    Predicate("catch", 3, False): {1: _GOAL, 3: _GOAL},
    Predicate("^", 2, False): {2: _GOAL},
    **{Predicate(name, 1, False): {1: _GOAL} for name in ("once", "ignore", "not")},
    **{Predicate(name, 3, False): {2: _GOAL} for name in ("findall", "bagof", "setof")},
}


class Calls:
    """Knows which arguments a grammar's predicates call, as `many(word, Words)` calls `word`."""

    def __init__(self, grammar: Grammar) -> None:
        self._called = dict(_CALLED_ARGUMENTS)
        samples = [
            (predicate, family.clauses[0].term)
            for predicate in (*LIBRARY_PREDICATES, *grammar.definitions)
            for family in grammar.families(predicate)
        ]
        while sum(self._learn(predicate, clause) for predicate, clause in samples):
            checkpoint()

    def made_by(self, clause: Term) -> Iterator[Call]:
        """In the order of the text."""
        for term, path, use in self._called_terms(clause):
            if is_callable(term) and term not in ("!", "{}"):
                name, arity = functor(term)
                yield Call(Predicate(name, arity + use.extra, use.is_nonterminal), path)

    def _learn(self, predicate: Predicate, clause: Term) -> bool:
        """Notes the head's arguments that the body calls, and tells whether any is new."""
        called = {term: use for term, _, use in self._called_terms(clause) if type(term) is Var}
        head = head_of(clause) if called else None
        if head is None:
            return False
        given = enumerate(arguments(subterm_at(clause, head[1]) or ()), 1)
        found = {
            place: called[each] for place, each in given if type(each) is Var and each in called
        }
        known = self._called.get(predicate, {})
        self._called[predicate] = found | known
        return not found.keys() <= known.keys()

    def _called_terms(self, clause: Term) -> Iterator[tuple[Term, TermPath, _Use]]:
        neck = functor(clause)
        if neck not in _BODIES:
            return
        stack: list[tuple[Term, TermPath, _Use]]
        stack = [(arguments(clause)[-1], (neck[1],), _BODIES[neck])]
        while stack:
            term, path, use = stack.pop()
            name, arity = shape = functor(term)
            if shape in _CONTROL:
                inner = dict.fromkeys(range(1, arity + 1), use)
            elif shape == (":", 2):
                adds_meaning = neck[0] == "--->" and use.is_nonterminal
                inner = {1: _Use(True, 1)} if adds_meaning else {2: use}
            elif name == "call" and arity:
                inner = {1: _Use(use.is_nonterminal, use.extra + arity - 1)}
            else:
                if shape != ("{}", 1):
                    yield term, path, use
                inner = self._called.get(Predicate(name, arity + use.extra, use.is_nonterminal), {})
            for place in sorted(inner, reverse=True):
                if place <= arity:
                    stack.append((arguments(term)[place - 1], (*path, place), inner[place]))
