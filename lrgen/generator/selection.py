"""Picks the literal to solve next. Goal order is immaterial: each runs when it can."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from lrgen.compiler.tables.model import StartState
from lrgen.engine.goals import builtin_of, is_determinate, solutions
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.generator.probes import Probe, revealed
from lrgen.generator.ranges import Range, narrowed
from lrgen.generator.runtime import ResidualProgram
from lrgen.generator.tasks import DeferredChild, Task
from lrgen.support import limits
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    is_ground,
    rename,
    resolve,
    subterms,
    unify,
    variables,
)

_INEQUALITIES = (("dif", 2), ("\\=", 2), ("\\==", 2))


class Urgency(IntEnum):
    """Lower goes first."""

    DETERMINATE = 0
    MEANING_KNOWN = 1
    NARROWED = 2
    FINITE = 3
    DEFERRED = 4
    MEANING_PARTLY_KNOWN = 5
    BLIND = 6
    """It may have endlessly many solutions, or a whole lexicon of them."""
    WAITING = 7

    @property
    def is_guess(self) -> bool:
        return Urgency.DEFERRED < self < Urgency.WAITING


class Solved(NamedTuple):
    """A goal's solutions: each is to be unified with `term`."""

    term: Term
    solutions: Iterable[Term]
    is_partial: bool = False
    """Whether the goal is still to be run afterwards."""


class Reentry(NamedTuple):
    entrance: StartState
    focus: Term
    exports: Compound


class Option(NamedTuple):
    urgency: Urgency
    how: Solved | Reentry | None = None
    """None if the task is to be unfolded, resumed or left."""


def _verdict(holds: bool) -> Option:
    return Option(Urgency.DETERMINATE, Solved((), [()] if holds else []))


class Selector:
    def __init__(
        self,
        program: ResidualProgram,
        bindings: Bindings,
        is_provable: Callable[[Term], bool],
    ) -> None:
        self._program = program
        self._bindings = bindings
        self._is_provable = is_provable
        self.tasks_weighed = self.symbols_read = 0
        """By the last selection. Both can grow, and the cost of a step with them."""

    def select(self, tasks: list[Task | DeferredChild]) -> tuple[int, Option]:
        """The most urgent task. Those found to be waiting are marked so in the list."""
        best = 0, Option(Urgency.WAITING)
        self.tasks_weighed = self.symbols_read = 0
        is_bound = self._bindings.__contains__
        for index, task in enumerate(tasks):
            if isinstance(task, DeferredChild):
                option = Option(Urgency.DEFERRED)
            elif task.waits_for and not any(map(is_bound, task.waits_for)):
                continue
            else:
                option = self._option(task)
                self.tasks_weighed += 1
                if option.urgency is Urgency.WAITING:
                    open_variables = variables(self._resolved(task.literal.term))
                    tasks[index] = replace(task, waits_for=tuple(open_variables))
            if option.urgency < best[1].urgency:
                best = index, option
                if option.urgency is Urgency.DETERMINATE:
                    break
        if Urgency.MEANING_KNOWN < best[1].urgency < Urgency.WAITING:
            return self._sum_to_split(tasks) or best
        return best

    def _sum_to_split(self, tasks: list[Task | DeferredChild]) -> tuple[int, Option] | None:
        """Guesses a part of a known sum, where that beats searching for the parts."""
        if not self._program.ranges:
            return None
        literals = [each.literal if isinstance(each, Task) else None for each in tasks]
        for index, literal in enumerate(literals):
            if literal and literal.kind is Kind.BUILTIN and functor(literal.term) == ("is", 2):
                if type(dereference(arguments(literal.term)[0], self._bindings)) is Var:
                    continue
                result, expression = arguments(revealed(resolve(literal.term, self._bindings)))
                if type(result) is int:
                    calls = (each for each in literals if each and each.is_call)
                    if guess := narrowed(result, expression, self._ranges_given_by(calls)):
                        split = index, Option(Urgency.NARROWED, Solved(*guess, is_partial=True))
                        return self._guess_to_check(literals) or split
        return None

    def _guess_to_check(self, literals: list[Literal | None]) -> tuple[int, Option] | None:
        """A call whose number is known: most guesses fail there, before they multiply."""
        for index, literal in enumerate(literals):
            if literal and literal.is_call:
                for place, argument in enumerate(arguments(literal.term)):
                    is_known = type(dereference(argument, self._bindings)) is int
                    if is_known and (literal.predicate, place) in self._program.ranges:
                        return index, Option(Urgency.NARROWED)
        return None

    def _ranges_given_by(self, calls: Iterable[Literal]) -> dict[Var, Range]:
        known = self._program.ranges
        return {
            value: known[call.predicate, place]
            for call in calls
            for place, argument in enumerate(arguments(call.term))
            if type(value := dereference(argument, self._bindings)) is Var
            and (call.predicate, place) in known
        }

    def _option(self, task: Task) -> Option:
        literal = task.literal
        if literal.is_call:
            return self._call(literal.predicate, literal.term)
        term = self._resolved(literal.term)
        if literal.kind is Kind.BUILTIN:
            return _builtin(term)
        if literal.kind is Kind.ENTRY:
            return self._entry(term)
        if literal.kind is Kind.NEGATION and is_ground(term):
            if literal.predicate in self._program.definitions.finite:
                return _verdict(not self._is_provable(term))
            # This one may take long, so the quick tests get their chance to fail first.
            holds = (() for goal in [term] if not self._is_provable(goal))
            return Option(Urgency.MEANING_KNOWN, Solved((), holds))
        return Option(Urgency.WAITING)

    def _resolved(self, term: Term) -> Term:
        term = resolve(term, self._bindings)
        self.symbols_read += sum(1 for _ in islice(subterms(term), limits.GOAL_STEPS))
        return term

    def _entry(self, term: Term) -> Option:
        entry = revealed(term)
        assert type(entry) is tuple
        found = Solved(entry, self._program.lexicon.solutions(entry))
        if type(entry[1]) is not Var:
            return Option(Urgency.DETERMINATE, found)
        knows_a_word = any(type(each) is not Var for each in entry[2:])
        return Option(Urgency.NARROWED if knows_a_word else Urgency.BLIND, found)

    def _call(self, predicate: Predicate, term: Term) -> Option:
        for place, argument in enumerate(arguments(term)):
            value = dereference(argument, self._bindings)
            # Taking parts off a sum would otherwise go on below zero.
            is_negative = type(value) is int and value < 0
            if is_negative and (predicate, place) in self._program.never_negative:
                return _verdict(False)
        meanings = []
        for entrance in self._program.reentries.get(predicate, ()):
            call, focus, exports = rename((entrance.call, entrance.focus, entrance.exports))
            matched: Bindings = {}
            given = self._resolved(term)
            if unify(given, call, matched) and matched.keys().isdisjoint(variables(given)):
                focus, exports = resolve((focus, exports), matched)
                if type(focus) is int and predicate in self._program.passing_closures:
                    # The tables would try every closure, on every remainder of the number.
                    return Option(Urgency.MEANING_KNOWN)
                if is_ground(focus):
                    return Option(Urgency.MEANING_KNOWN, Reentry(entrance, focus, exports))
                meanings.append(focus)
        if any(type(each) is not Var for each in meanings):
            return Option(Urgency.MEANING_PARTLY_KNOWN)
        if self._program.reentries.get(predicate):
            return Option(Urgency.BLIND)
        given = tuple([dereference(each, self._bindings) for each in arguments(term)])
        recursion = self._program.recursions.get(predicate)
        if recursion and not recursion.is_ready(
            given if recursion.taken_apart else arguments(self._resolved((predicate.name, *given)))
        ):
            return Option(Urgency.BLIND)
        is_narrowed = any(type(each) is not Var for each in given)
        return Option(Urgency.NARROWED if is_narrowed else Urgency.FINITE)


def _builtin(goal: Term) -> Option:
    """Tests on probes are answered without reading them whole, so that the answer stays general."""
    name, arity = functor(goal)
    given = arguments(goal)
    if (name, arity) in _INEQUALITIES:
        needed: Bindings = {}
        can_be_equal = unify(given[0], given[1], needed)
        return Option(Urgency.WAITING) if can_be_equal and needed else _verdict(not can_be_equal)
    if arity == 1 and type(given[0]) is Probe and builtin_of(goal).is_test:
        return _verdict(given[0].passes(name))
    goal = revealed(goal)
    found = solutions(goal)
    if found is None:
        return Option(Urgency.WAITING)
    urgency = Urgency.DETERMINATE if is_determinate(found) else Urgency.NARROWED
    return Option(urgency, Solved(arguments(goal), found))
