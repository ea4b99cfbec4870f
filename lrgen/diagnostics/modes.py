"""Which goals of a rule can never run, even when all of the head's arguments are known.

What it finds is a warning, so wherever it is unsure it takes a variable to be known.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lrgen.engine.builtins import builtin_of
from lrgen.engine.builtins.model import Trait
from lrgen.engine.procedural import NO_PROPOSER, PROCEDURAL
from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    arguments,
    functor,
    identical,
    resolve,
    variables,
)

_LINEAR = ("+", "-", "*")
_JOINS = ("atomic_list_concat", "concat_atom")

_MAX_VISITS = 1_000
_MAX_DEPTH = 30
_MAX_BODY = 100


class StuckGoal(NamedTuple):
    literal: Literal
    """A goal of the rule."""
    builtin: Literal
    """That goal, or the one that it waits for in another predicate."""
    unknown: list[Var]
    lacks_only_a_bound: bool


class _ActiveCall(NamedTuple):
    rule: int
    term: Term


def is_computation(literal: Literal) -> bool:
    return literal.kind is Kind.BUILTIN and not builtin_of(literal.term).is_test


class Modes:
    def __init__(self, program: LinkedProgram) -> None:
        self._program = program
        self._definitions = program.definitions
        self._visits = 0
        self._reachable: dict[Predicate, set[Predicate]] = {}

    def stuck_goals(self, rule: Rule) -> list[StuckGoal]:
        self._visits = 0
        return self._run(rule, set(variables(rule.head.term)), set(), ())

    def _run(
        self, rule: Rule, known: set[Var], counted: set[Var], above: Sequence[_ActiveCall]
    ) -> list[StuckGoal]:
        """Adds to `known`. Solving an equation for a `counted` variable would never end."""
        if len(rule.body) > _MAX_BODY or any(
            literal.kind is Kind.UNSUPPORTED for literal in rule.body
        ):
            known.update(variables((rule.head.term, *(literal.term for literal in rule.body))))
            return []
        counted = counted | self._in_recursive_calls(rule)
        bounds = [literal for literal in rule.body if _is_bound(literal)]
        bounded = set(variables(tuple(bound.term for bound in bounds)))
        goals = [
            literal
            for literal in rule.body
            if is_computation(literal) or literal.kind is Kind.ENTRY
        ]
        goals += [literal for literal in rule.body if literal.is_call]
        tried: dict[int, tuple[int, StuckGoal | None]] = {}
        size = -1
        while size < len(known):
            size = len(known)
            for index, goal in enumerate(goals):
                own = variables(goal.term)
                unknown = [variable for variable in own if variable not in known]
                if index in tried and tried[index][0] == len(unknown):
                    continue
                endless = counted if bounded.isdisjoint(own) else set()
                stuck = self._try(goal, unknown, known, endless, above) if unknown else None
                tried[index] = sum(variable not in known for variable in own), stuck
        return [stuck for _, stuck in tried.values() if stuck and not known >= set(stuck.unknown)]

    def _try(
        self,
        goal: Literal,
        unknown: list[Var],
        known: set[Var],
        counted: set[Var],
        above: Sequence[_ActiveCall],
    ) -> StuckGoal | None:
        if goal.is_call:
            inner = self._call(goal, unknown, known, counted, above)
            is_goal = goal.kind is Kind.PREDICATE
            return inner._replace(literal=goal, unknown=unknown) if inner and is_goal else None
        if goal.kind is Kind.BUILTIN:
            is_solvable = _is_solvable(goal.term, unknown)
            if not (counted.isdisjoint(unknown) if is_solvable else _can_run(goal.term, known)):
                is_to_blame = _is_one_way(goal.term)
                return StuckGoal(goal, goal, unknown, is_solvable) if is_to_blame else None
        known.update(unknown)
        return None

    def _call(
        self,
        call: Literal,
        unknown: list[Var],
        known: set[Var],
        counted: set[Var],
        above: Sequence[_ActiveCall],
    ) -> StuckGoal | None:
        """Adds to `known` what every rule of the callee gives a finite choice of values."""
        given = tuple(variable for variable in variables(call.term) if variable in known)
        found, cause = set(unknown), None
        for number in self._definitions.candidates(call.predicate, call.term):
            checkpoint()
            self._visits += 1
            if self._visits > _MAX_VISITS or len(above) > _MAX_DEPTH:
                found, cause = set(unknown), None
                break
            bindings: Bindings = {}
            if (body := self._definitions.unfold(number, call.term, bindings)) is None:
                continue
            head, *body = (part.with_term(resolve(part.term, bindings)) for part in (call, *body))
            rule = Rule(head, tuple(body))
            if earlier := [active.term for active in above if active.rule == number]:
                if not _makes_progress(call.term, earlier[-1], known):
                    found.clear()
                continue
            inside = set(variables(resolve(given, bindings)))
            endless = set(variables(resolve(tuple(counted.intersection(unknown)), bindings)))
            stuck = self._run(rule, inside, endless, (*above, _ActiveCall(number, call.term)))
            found = {
                variable
                for variable in found
                if inside.issuperset(variables(resolve(variable, bindings)))
            }
            cause = cause or next(iter(stuck), None)
        known.update(found)
        return cause

    def _in_recursive_calls(self, rule: Rule) -> set[Var]:
        head, found = rule.head.predicate, set()
        for call in rule.body if head in self._definitions.recursive else ():
            if call.is_call:
                if call.predicate not in self._reachable:
                    reached = self._definitions.reachable([call.predicate])
                    self._reachable[call.predicate] = set(reached)
                if head in self._reachable[call.predicate]:
                    # Counting down ends at zero, if the count is never negative.
                    for place, argument in enumerate(arguments(call.term)):
                        if (call.predicate, place) not in self._program.never_negative:
                            found.update(variables(argument))
        return found


def _makes_progress(call: Term, earlier: Term, known: set[Var]) -> bool:
    """Whether a recursive call has something new to go by, such as the rest of a known list."""
    return any(
        not identical(now, before) and (not variables(now) or not known.isdisjoint(variables(now)))
        for now, before in zip(arguments(call), arguments(earlier), strict=True)
    )


def is_equation(goal: Term) -> bool:
    return Trait.EQUATION in builtin_of(goal).traits


def _is_one_way(goal: Term) -> bool:
    return Trait.ONE_WAY in builtin_of(goal).traits


def _is_bound(literal: Literal) -> bool:
    is_comparison = literal.kind is Kind.BUILTIN and Trait.BOUND in builtin_of(literal.term).traits
    return is_comparison or literal.kind is Kind.NEGATION


def _can_run(goal: Term, known: set[Var]) -> bool:
    name, parts = functor(goal)[0], arguments(goal)
    if (name, len(parts)) == PROCEDURAL and parts[3] != NO_PROPOSER:
        return True
    if not _is_one_way(goal):
        return any(type(part) is not Var or part in known for part in parts)
    given = {place for place, part in enumerate(parts, 1) if known.issuperset(variables(part))}
    if name in _JOINS and type(parts[0]) is not Var and len(parts) in given:
        return True
    return any(mode <= given for mode in builtin_of(goal).modes)


def _is_solvable(goal: Term, unknown: Sequence[Var]) -> bool:
    """Whether it is an equation that must run backwards, and can: for one linear unknown."""
    name, sides = functor(goal)[0], arguments(goal)
    if not is_equation(goal) or len(unknown) != 1:
        return False
    if name != "=:=" and sides[0 if name == "is" else 2] is unknown[0]:
        return False
    occurrences = []
    stack = [(goal, True)]
    while stack:
        term, is_linear = stack.pop()
        if term is unknown[0]:
            occurrences.append(is_linear)
        is_linear &= term is goal or functor(term)[0] in _LINEAR
        stack += [(operand, is_linear) for operand in arguments(term)]
    return occurrences == [True]
