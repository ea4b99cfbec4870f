"""Which goals of a rule can never run, even when all of the head's arguments are known.

What it finds stops generation, so wherever it is unsure it takes a variable to be known.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lrgen.engine.builtins import builtin_of
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    arguments,
    functor,
    identical,
    rename,
    resolve,
    unify,
    variables,
)

EQUATIONS = ("is", "=:=", "plus")
_BOUNDS = ("<", ">", "=<", ">=", "=\\=", "between")
_SOLVABLE = ("+", "-", "*", *EQUATIONS)
_JOINS = ("atomic_list_concat", "concat_atom")
_ONE_WAY = frozenset(
    {*EQUATIONS, "sum_list", "sumlist", "max_list", "min_list", "max_member", "min_member"}
    | {"flatten", "sort", "list_to_ord_set", "list_to_set", "union", "intersection", "subtract"}
    | {"delete", "atom_length", "string_length", *_JOINS}
)
"""Built-ins whose result says too little of their inputs. Others can do more than their modes."""

_MAX_VISITS = 1_000
_MAX_DEPTH = 30
_MAX_BODY = 100


class Stuck(NamedTuple):
    literal: Literal
    """A goal of the rule."""
    builtin: Literal
    """That goal, or the one that it waits for in another predicate."""
    unknown: list[Var]
    lacks_only_a_bound: bool


class _Call(NamedTuple):
    rule: int
    term: Term


def is_computation(literal: Literal) -> bool:
    return literal.kind is Kind.BUILTIN and not builtin_of(literal.term).is_test


class Modes:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._visits = 0
        self._reachable: dict[Predicate, set[Predicate]] = {}

    def stuck_goals(self, rule: Rule) -> list[Stuck]:
        self._visits = 0
        return self._run(rule, set(variables(rule.head.term)), set(), ())

    def _run(
        self, rule: Rule, known: set[Var], counted: set[Var], above: Sequence[_Call]
    ) -> list[Stuck]:
        """Adds to `known`. Solving an equation for a `counted` variable would never end."""
        if len(rule.body) > _MAX_BODY or any(each.kind is Kind.UNSUPPORTED for each in rule.body):
            known.update(variables((rule.head.term, *(each.term for each in rule.body))))
            return []
        counted = counted | self._in_recursive_calls(rule)
        bounds = [each for each in rule.body if _is_bound(each)]
        bounded = set(variables(tuple(each.term for each in bounds)))
        goals = [each for each in rule.body if is_computation(each) or each.kind is Kind.ENTRY]
        goals += [each for each in rule.body if each.is_call]
        tried: dict[int, tuple[int, Stuck | None]] = {}
        size = -1
        while size < len(known):
            size = len(known)
            for index, goal in enumerate(goals):
                own = variables(goal.term)
                unknown = [each for each in own if each not in known]
                if index in tried and tried[index][0] == len(unknown):
                    continue
                endless = counted if bounded.isdisjoint(own) else set()
                stuck = self._try(goal, unknown, known, endless, above) if unknown else None
                tried[index] = sum(each not in known for each in own), stuck
        return [stuck for _, stuck in tried.values() if stuck and not known >= set(stuck.unknown)]

    def _try(
        self,
        goal: Literal,
        unknown: list[Var],
        known: set[Var],
        counted: set[Var],
        above: Sequence[_Call],
    ) -> Stuck | None:
        if goal.is_call:
            inner = self._call(goal, unknown, known, counted, above)
            is_goal = goal.kind is Kind.PREDICATE
            return inner._replace(literal=goal, unknown=unknown) if inner and is_goal else None
        if goal.kind is Kind.BUILTIN:
            is_solvable = _is_solvable(goal.term, unknown)
            if not (counted.isdisjoint(unknown) if is_solvable else _can_run(goal.term, known)):
                is_to_blame = functor(goal.term)[0] in _ONE_WAY
                return Stuck(goal, goal, unknown, is_solvable) if is_to_blame else None
        known.update(unknown)
        return None

    def _call(
        self,
        call: Literal,
        unknown: list[Var],
        known: set[Var],
        counted: set[Var],
        above: Sequence[_Call],
    ) -> Stuck | None:
        """Adds to `known` what every rule of the callee gives a finite choice of values."""
        given = tuple(each for each in variables(call.term) if each in known)
        found, cause = set(unknown), None
        for number in self._definitions.candidates(call.predicate, call.term):
            checkpoint()
            self._visits += 1
            if self._visits > _MAX_VISITS or len(above) > _MAX_DEPTH:
                found, cause = set(unknown), None
                break
            bindings: Bindings = {}
            rule = _instance(self._definitions.rules[number], call.term, bindings)
            if rule is None:
                continue
            if earlier := [each.term for each in above if each.rule == number]:
                if not _makes_progress(call.term, earlier[-1], known):
                    found.clear()
                continue
            inside = set(variables(resolve(given, bindings)))
            endless = set(variables(resolve(tuple(counted.intersection(unknown)), bindings)))
            stuck = self._run(rule, inside, endless, (*above, _Call(number, call.term)))
            found = {
                each for each in found if inside.issuperset(variables(resolve(each, bindings)))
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
                    found.update(variables(call.term))
        return found


def _instance(rule: Rule, call: Term, bindings: Bindings) -> Rule | None:
    fresh: dict[Var, Term] = {}
    if not unify(call, rename(rule.head.term, fresh), bindings):
        return None
    head, *body = (
        each.with_term(resolve(rename(each.term, fresh), bindings))
        for each in (rule.head, *rule.body)
    )
    return Rule(head, tuple(body), rule.clause)


def _makes_progress(call: Term, earlier: Term, known: set[Var]) -> bool:
    """Whether a recursive call has something new to go by, such as the rest of a known list."""
    return any(
        not identical(now, before) and (not variables(now) or not known.isdisjoint(variables(now)))
        for now, before in zip(arguments(call), arguments(earlier), strict=True)
    )


def _is_bound(literal: Literal) -> bool:
    is_comparison = literal.kind is Kind.BUILTIN and functor(literal.term)[0] in _BOUNDS
    return is_comparison or literal.kind is Kind.NEGATION


def _can_run(goal: Term, known: set[Var]) -> bool:
    name, parts = functor(goal)[0], arguments(goal)
    if name not in _ONE_WAY:
        return any(type(each) is not Var or each in known for each in parts)
    given = {place for place, each in enumerate(parts, 1) if known.issuperset(variables(each))}
    if name in _JOINS and type(parts[0]) is not Var and len(parts) in given:
        return True
    return any(mode <= given for mode in builtin_of(goal).modes)


def _is_solvable(goal: Term, unknown: Sequence[Var]) -> bool:
    """Whether it is an equation that must run backwards, and can: for one linear unknown."""
    name, sides = functor(goal)[0], arguments(goal)
    if name not in EQUATIONS or len(unknown) != 1:
        return False
    if name != "=:=" and sides[0 if name == "is" else 2] is unknown[0]:
        return False
    occurrences = []
    stack = [(goal, True)]
    while stack:
        term, is_linear = stack.pop()
        if term is unknown[0]:
            occurrences.append(is_linear)
        stack += [(each, is_linear and functor(term)[0] in _SOLVABLE) for each in arguments(term)]
    return occurrences == [True]
