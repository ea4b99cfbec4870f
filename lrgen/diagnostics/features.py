"""Whether a sentence can have a given value at a place in a nonterminal, such as `sg`.

It follows one value at a time, and wherever it is unsure it takes the value to be possible.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import Position, descend, sites
from lrgen.engine.definitions import callee
from lrgen.engine.rules import Literal, Predicate, Rule
from lrgen.support.cancellation import checkpoint
from lrgen.terms import Term, Var

_MAX_NEEDS = 300
_MAX_STEPS = 100_000


class Use(NamedTuple):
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
        self._calls: dict[Predicate, list[Use]] = {}
        self._rivals: dict[tuple[Position, Term], dict[str, Use] | None] = {}
        self._steps = 0
        rules = list(normal.definitions.rules.values())
        if start := normal.grammar.start:
            rules.append(Rule(start.goal.with_term("$start"), (start.goal,)))
        for rule in rules:
            for literal in rule.body:
                if called := callee(literal):
                    self._calls.setdefault(called, []).append(Use(rule, literal))

    def rivals(self, position: Position, value: str) -> dict[str, Use] | None:
        """The atoms that stand in the value's way, or None if some call may accept it."""
        if (position, value) not in self._rivals:
            self._rivals[position, value] = self._search(_Need(position, True), value)
        return self._rivals[position, value]

    def _search(self, goal: _Need, value: str) -> dict[str, Use] | None:
        rivals: dict[str, Use] = {}
        ways: dict[_Need, list[set[_Need]]] = {}
        met: set[_Need] = set()
        todo = [goal]
        for need in todo:
            checkpoint()
            if len(ways) > _MAX_NEEDS or self._steps > _MAX_STEPS:
                return None
            if need not in ways:
                ways[need] = []
                for way in self._ways(need, value, rivals):
                    if not way:
                        ways[need] = [set()]
                        break
                    ways[need].append(set(way))
                    todo += way
        while more := {n for n in ways.keys() - met if any(way <= met for way in ways[n])}:
            met |= more
        return None if goal in met else rivals

    def _ways(self, need: _Need, value: str, rivals: dict[str, Use]) -> Iterator[list[_Need]]:
        """For each call or rule that could meet the need, what it needs in turn."""
        predicate, steps = need.position
        if need.is_from_above:
            uses = self._calls.get(predicate, [])
        else:
            uses = [Use(rule, rule.head) for rule in self._definitions.of(predicate)]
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
                    for own, each in sites(other.term)
                    if each is part
                ]
            elif type(part) is str:
                rivals.setdefault(part, Use(rule, literal))
