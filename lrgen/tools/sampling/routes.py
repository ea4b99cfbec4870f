"""Steers each draw through one rule of the grammar, so that rare rules get their turn."""

from collections.abc import Sequence
from math import inf
from random import Random

from lrgen.engine.rules import Predicate
from lrgen.tools.sampling.sizes import SizedRules

Route = tuple[int, ...]
"""Rules from the start goal down, each for a constituent of the one before."""


class Routes:
    def __init__(
        self, rules: SizedRules, sources: Sequence[Sequence[int]], start: Predicate, seed: int
    ) -> None:
        """`sources` has, for each of the rules, those of the normal form that it stands for."""
        self._rules = rules.definitions.rules
        self._depths = {start: 0}
        self._callers: dict[Predicate, list[int]] = {}
        carriers: dict[int, list[int]] = {}
        reached = [start]
        for predicate in reached:
            for number in rules.definitions.numbers.get(predicate, ()):
                if rules.least_by_rule[number] == inf:
                    continue
                for source in sources[number]:
                    carriers.setdefault(source, []).append(number)
                for call in filter(rules.is_expanded, self._rules[number].body):
                    self._callers.setdefault(call.predicate, []).append(number)
                    if call.predicate not in self._depths:
                        self._depths[call.predicate] = self._depths[predicate] + 1
                        reached.append(call.predicate)
        self._turns = list(carriers.values())
        Random(str(seed)).shuffle(self._turns)

    def route(self, turn: int, detours: int, random: Random) -> Route:
        """To the rule whose turn it is. After so many steps at random, it is a shortest one."""
        if not self._turns:
            return ()
        upwards = [random.choice(self._turns[turn % len(self._turns)])]
        while depth := self._depth(upwards[-1]):
            callers = self._callers[self._rules[upwards[-1]].head.predicate]
            if len(upwards) > detours:
                callers = [caller for caller in callers if self._depth(caller) < depth]
            upwards.append(random.choice(callers))
        return tuple(reversed(upwards))

    def _depth(self, rule: int) -> int:
        return self._depths[self._rules[rule].head.predicate]
