"""Follows which variables Prolog would have bound, running a predicate from left to right.

It needs no values: a call's pattern only says of each place whether it is bound or free.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lrgen.engine.builtins import BUILTINS, Trait
from lrgen.engine.prolog.database import in_library
from lrgen.engine.rules import Predicate
from lrgen.grammar.calls import is_call, predicate_of
from lrgen.grammar.clause_parts import Part, conjuncts, may_have_words
from lrgen.grammar.translation import body_of, head_literal
from lrgen.support.cancellation import checkpoint
from lrgen.syntax import Clause
from lrgen.terms import Term, TermPath, Var, arguments, functor, variables
from lrgen.terms.control import CONDITIONALS, DISJUNCTIONS, NEGATION

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar

_PATTERN_DEPTH = 3
_PATTERNS_A_PREDICATE = 32
_BRANCH_DEPTH = 50


class Place(NamedTuple):
    clause: Clause
    path: TermPath


class _Progress(NamedTuple):
    """How far Prolog has come in a clause."""

    bound: frozenset[Var]
    tested: frozenset[Hashable]
    """The free places of the call that the head or a goal has looked at."""
    has_words: bool = False
    has_failed: bool = False
    """True after a test of what is bound, such as `nonvar(X)`, that Prolog would not get past."""


class DryRun:
    """What would go wrong on the way, if a call were run with just some of its variables bound."""

    def __init__(
        self,
        grammar: "Grammar",
        call: Term,
        predicate: Predicate,
        bound: Sequence[Var],
        has_words: bool,
    ) -> None:
        self.raising: dict[Place, None] = {}
        """The goals that would raise an exception for want of a value."""
        self.failing: dict[Place, None] = {}
        """The tests that would fail for want of one, and the clauses that would shut out all."""
        self.blind_cuts: dict[tuple[Place, Hashable], None] = {}
        """The cuts of grammar rules that commit on a free argument, before any word."""
        self._grammar = grammar
        self._has_words = has_words
        self._patterns: dict[Predicate, set[Any]] = {}
        self._todo: list[tuple[Predicate, Any]] = []
        self._call(predicate, call, frozenset(bound))
        for called, pattern in self._todo:
            families = grammar.definitions.get(called, ())
            last = max((family.numbers[-1] for family in families), default=0)
            for family in families:
                self._clause(family.clauses[0], pattern, family.numbers[0] < last)

    def bound_in(self, predicate: Predicate, head: Term) -> set[Var]:
        """The variables of a clause's head for which every call has a value."""
        given = [
            {
                variable
                for _, term, is_bound in _matched(arguments(head), pattern, ())
                for variable in (variables(term) if is_bound else ())
            }
            for pattern in self._patterns.get(predicate, ())
        ]
        return set.intersection(*given) if given else set()

    def _call(self, predicate: Predicate, call: Term, bound: frozenset[Var]) -> None:
        known = self._patterns.setdefault(predicate, set())
        pattern = tuple([_pattern(part, bound, _PATTERN_DEPTH) for part in arguments(call)])
        if pattern not in known and len(known) < _PATTERNS_A_PREDICATE:
            known.add(pattern)
            self._todo.append((predicate, pattern))

    def _clause(self, clause: Clause, pattern: Any, has_rivals: bool) -> None:
        checkpoint()
        if (body := body_of(clause.term)) is None:
            return
        head = head_literal(clause.term)
        assert head is not None
        matched = list(_matched(arguments(head.term), pattern, ()))
        bound = frozenset(
            part for _, term, is_bound in matched if is_bound for part in variables(term)
        )
        tested = frozenset(
            path for path, term, is_bound in matched if not is_bound and type(term) is not Var
        )
        parts = conjuncts(body)
        shuts_out = [part.term for part in parts[-2:]] in (["!", "fail"], ["!", "false"])
        if tested and shuts_out and not may_have_words(body):
            self.failing[Place(clause, ())] = None
        self._sequence(clause, parts, _Progress(bound, tested, body.is_goal), has_rivals, 0)

    def _sequence(
        self,
        clause: Clause,
        parts: Sequence[Part],
        progress: _Progress,
        has_rivals: bool,
        depth: int,
    ) -> _Progress:
        def through(branch: Part, has_rivals: bool = has_rivals) -> _Progress:
            return self._sequence(clause, conjuncts(branch), progress, has_rivals, depth + 1)

        for part in parts if depth < _BRANCH_DEPTH else ():
            shape, place = functor(part.term), Place(clause, part.path)
            if progress.has_failed:
                break
            if shape in DISJUNCTIONS:
                one, other = through(part.argument(1), True), through(part.argument(2))
                has_words = one.has_words or other.has_words
                live = [branch.bound for branch in (one, other) if not branch.has_failed]
                progress = _Progress(
                    progress.bound.union(*live), progress.tested, has_words, not live
                )
            elif shape in CONDITIONALS:
                progress = through(part.argument(1))
                progress = through(part.argument(2))
            elif shape == NEGATION:
                failing = self.failing.copy()
                has_words = through(part.argument(1)).has_words
                self.failing, progress = failing, progress._replace(has_words=has_words)
            elif shape == ("!", 0):
                tested = progress.tested if has_rivals and not progress.has_words else ()
                self.blind_cuts |= {(place, what): None for what in tested}
            else:
                progress = self._simple(place, part, progress)
        return progress

    def _simple(self, place: Place, part: Part, progress: _Progress) -> _Progress:
        bound, own = progress.bound, frozenset(variables(part.term))
        predicate = predicate_of(part)
        if is_call(part) and predicate in self._grammar.definitions:
            self._call(predicate, part.term, bound)
        elif part.is_goal and predicate[:2] in BUILTINS:
            own = own if self._builtin(place, part.term, bound) else frozenset()
        elif not (part.is_goal or is_call(part) or self._has_words):
            own = frozenset()
        tested = progress.tested | (set(variables(part.term)) - bound)
        has_words = progress.has_words or may_have_words(part)
        return _Progress(bound | own, tested, has_words, _fails_at_once(part, bound))

    def _builtin(self, place: Place, goal: Term, bound: frozenset[Var]) -> bool:
        """Notes a goal that lacks a value. True if it binds its variables."""
        indicator, parts = functor(goal), arguments(goal)
        builtin = BUILTINS[indicator]
        needs_all = builtin.traits & (Trait.NUMERIC | Trait.ONE_WAY)
        given = {
            number
            for number, part in enumerate(parts, 1)
            if (bound.issuperset(variables(part)) if needs_all or type(part) is Var else True)
        }
        if any(mode <= given for mode in builtin.modes):
            return not builtin.is_test
        if builtin.holds_when_open is False or indicator == ("\\=", 2):
            self.failing[place] = None
        elif builtin.holds_when_open is None and indicator != ("=", 2):
            if builtin.traits & Trait.NUMERIC or not in_library(indicator):
                self.raising[place] = None
            return not builtin.is_test
        return False


def needs_argument(grammar: "Grammar", predicate: Predicate, number: int) -> bool:
    """Whether a helper would fail or raise unless that argument is bound, given the others."""
    parts = [Var() for _ in range(predicate.arity)]
    others = parts[: number - 1] + parts[number:]
    with_it, without = (
        DryRun(grammar, (predicate.name, *parts), predicate, bound, True)
        for bound in (parts, others)
    )
    return not {*without.raising, *without.failing} <= {*with_it.raising, *with_it.failing}


def _fails_at_once(part: Part, bound: frozenset[Var]) -> bool:
    name, arity = indicator = functor(part.term)
    if not part.is_goal or arity != 1 or indicator not in BUILTINS:
        return False
    [subject] = arguments(part.term)
    is_free = type(subject) is Var and subject not in bound
    return is_free and name != "var" and Trait.TYPE_TEST in BUILTINS[indicator].traits


def _pattern(term: Term, bound: frozenset[Var], depth: int) -> Any:
    """True where the term is bound, False where it is free, or else a tuple of patterns."""
    if bound.issuperset(variables(term)):
        return True
    if type(term) is not tuple or not depth:
        return type(term) is tuple
    return tuple([_pattern(part, bound, depth - 1) for part in term[1:]])


def _matched(
    terms: Sequence[Term], patterns: Sequence[Any], path: TermPath
) -> Iterator[tuple[TermPath, Term, bool]]:
    """The parts of a head, each with whether the call has a value for it."""
    for number, (term, pattern) in enumerate(zip(terms, patterns, strict=True), 1):
        if type(pattern) is tuple and len(pattern) == len(arguments(term)):
            yield from _matched(arguments(term), pattern, (*path, number))
        else:
            yield (*path, number), term, pattern is not False
