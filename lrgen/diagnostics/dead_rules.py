"""Rules that no call matches, because of a feature value in their heads, such as `sg`.

One value is followed at a time, and wherever that is unsure the value is taken to be possible.
"""

import re
from collections.abc import Hashable, Iterable, Iterator
from string import digits
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import Position, descend, sites
from lrgen.diagnostics.context import CheckContext, is_internal
from lrgen.engine.definitions import callee
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Span
from lrgen.support.spelling import slip_for
from lrgen.syntax import Clause
from lrgen.terms import NIL, Term, Var, functor, positions, subterm_at, variant_key

_MAX_NEEDS = 300
_MAX_STEPS = 100_000


class ValueUse(NamedTuple):
    """Where a value is written."""

    rule: Rule
    literal: Literal


class _Need(NamedTuple):
    position: Position
    is_from_above: bool
    """Whether some call must accept the value there. If not, some rule must give it."""


class Features:
    def __init__(self, normal: NormalForm) -> None:
        self._definitions = normal.definitions
        self._calls: dict[Predicate, list[ValueUse]] = {}
        self._rivals: dict[tuple[Position, Term], dict[str, ValueUse] | None] = {}
        self._steps = 0
        rules = list(normal.definitions.rules.values())
        if start := normal.grammar.start:
            rules.append(Rule(start.goal.with_term("$start"), (start.goal,)))
        for rule in rules:
            for literal in rule.body:
                if called := callee(literal):
                    self._calls.setdefault(called, []).append(ValueUse(rule, literal))

    def rivals(self, position: Position, value: str) -> dict[str, ValueUse] | None:
        """The atoms that stand in the value's way, or None if some call may accept it."""
        if (position, value) not in self._rivals:
            self._rivals[position, value] = self._search(_Need(position, True), value)
        return self._rivals[position, value]

    def _search(self, goal: _Need, value: str) -> dict[str, ValueUse] | None:
        rivals: dict[str, ValueUse] = {}
        users: dict[_Need, list[tuple[_Need, list[_Need]]]] = {goal: []}
        met: set[_Need] = set()
        todo = [goal]
        for need in todo:
            checkpoint()
            if len(users) > _MAX_NEEDS or self._steps > _MAX_STEPS:
                return None
            for way in self._ways(need, value, rivals):
                for part in way:
                    todo += [] if part in users else [part]
                    users.setdefault(part, []).append((need, way))
                newly_met = [need] if met.issuperset(way) else []
                for one in newly_met:
                    if one not in met:
                        met.add(one)
                        newly_met += [user for user, parts in users[one] if met.issuperset(parts)]
                if goal in met:
                    return None
                if not way:
                    break
        return rivals

    def _ways(self, need: _Need, value: str, rivals: dict[str, ValueUse]) -> Iterator[list[_Need]]:
        """For each call or rule that could meet the need, what it needs in turn."""
        predicate, steps = need.position
        if need.is_from_above:
            uses = self._calls.get(predicate, [])
        else:
            uses = [ValueUse(rule, rule.head) for rule in self._definitions.of(predicate)]
        if not uses:
            yield []
        for rule, literal in uses:
            self._steps += 1 + len(rule.body)
            part, rest = descend(literal.term, steps) or (None, ())
            if not literal.is_call or part == value:
                yield []
            elif type(part) is Var:
                yield [
                    _Need(Position(other.predicate, own + rest), other is rule.head)
                    for other in (rule.head, *rule.body)
                    if other.is_call and other is not literal
                    for own, subterm in sites(other.term)
                    if subterm is part
                ]
            elif type(part) is str:
                rivals.setdefault(part, ValueUse(rule, literal))


_MAX_DEPTH = 30


class DeadRule(NamedTuple):
    rule: Rule
    value: str
    allowed: dict[str, ValueUse]
    """Values that calls do accept in its place."""
    nearest: str | None
    is_misspelt_here: bool
    """False if the nearest is written just once, and its own value more often."""


def dead_rules(context: CheckContext) -> Iterator[DeadRule]:
    """Leaves out a form that merely completes a paradigm, as `are` does before any plural noun."""
    features, flow = Features(context.normal), context.normal.flow
    rules = [
        rule
        for rule in context.rules
        if rule.head.kind is Kind.NONTERMINAL and not is_internal(rule.head.predicate)
    ]
    found = {rule: _refused_feature(rule, features, flow) for rule in rules}
    if not any(found.values()):
        return
    live = [rule for rule in rules if not found[rule]]
    said, used = {_meaning(rule, flow) for rule in live}, {rule.clause for rule in live}
    counts: dict[str, int] = {}
    dead = []
    for rule, refused in found.items():
        if refused and rule.clause not in used:
            used.add(rule.clause)
            value, allowed = refused
            near = _nearest_value(value, allowed)
            if near or (allowed and _meaning(rule, flow) not in said):
                for atom in {value, near or value} - counts.keys():
                    counts[atom] = _count(atom, context)
                is_here = counts[value] == 1 or counts[near or value] > 1
                dead.append(DeadRule(rule, value, allowed, near, is_here))
    # A misspelt value also starves the rules that it should have agreed with.
    blamed: set[tuple[str, str | None]] = set()
    for one in sorted(dead, key=lambda dead_rule: not dead_rule.is_misspelt_here):
        pair = one.value, one.nearest
        if pair[::-1] not in blamed and (one.is_misspelt_here or pair not in blamed):
            blamed.add(pair)
            yield one


def value_span(clause: Clause, literal: Literal, value: str) -> Span | None:
    """None unless the value is written just once in the literal."""
    written = subterm_at(clause.term, literal.path) or ""
    paths = [path for path, part in positions(written, _MAX_DEPTH) if part == value]
    return clause.span_at(literal.path + paths[0]) if len(paths) == 1 else None


def _refused_feature(
    rule: Rule, features: Features, flow: Flow
) -> tuple[str, dict[str, ValueUse]] | None:
    for steps, part in sites(rule.head.term):
        position = Position(rule.head.predicate, steps)
        if type(part) is str and part != NIL and not flow.is_within_meaning(position):
            rivals = features.rivals(position, part)
            if rivals is not None:
                allowed = (rival for rival in rivals if features.rivals(position, rival) is None)
                return part, {rival: rivals[rival] for rival in allowed if rival != NIL}
    return None


def _nearest_value(value: str, candidates: Iterable[str]) -> str | None:
    """Feature values are also shortened in many ways: `sg`, `sing`, `singular`."""
    others = [other for other in candidates if other.rstrip(digits) != value.rstrip(digits)]
    alike = (other for other in others if _abbreviates(*sorted((other, value), key=len)))
    return slip_for(value, others) or next(alike, None)


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long)
    return short[:1] == long[:1] and all(letter in letters for letter in short)


def _meaning(rule: Rule, flow: Flow) -> Hashable:
    core = flow.core_of(rule.head)
    classes = [functor(literal.term)[0] for literal in rule.body if literal.kind is Kind.ENTRY]
    return rule.head.predicate, None if core is None else variant_key(("", core, *classes))


def _count(value: str, context: CheckContext) -> int:
    pattern = re.compile(rf"\b{re.escape(value)}\b")
    return sum(len(pattern.findall(source.text)) for source in context.program.sources)
