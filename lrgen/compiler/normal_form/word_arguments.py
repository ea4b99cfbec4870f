"""Which arguments hold words, as the last two do in `agree(Num, river, rivers)`."""

from collections.abc import Iterable

from lrgen.engine.rules import TERMINALS, Kind, Predicate, Rule
from lrgen.terms import Var, arguments, variables


class WordArguments:
    def __init__(self, rules: Iterable[Rule]) -> None:
        self.places: set[tuple[Predicate, int]] = set()
        """Each with the number of the argument, from 0."""
        users: dict[Predicate, list[Rule]] = {}
        todo = list(rules)
        for rule in todo:
            for literal in (rule.head, *rule.body):
                if literal.is_call:
                    users.setdefault(literal.predicate, []).append(rule)
        for rule in todo:
            for predicate, place in self._places_in(rule) - self.places:
                self.places.add((predicate, place))
                todo += users[predicate]

    def variables_in(self, rule: Rule) -> set[Var]:
        """The variables that end up as words, perhaps after inflection in a goal."""
        found: set[Var] = set()
        for literal in (rule.head, *rule.body):
            if literal.kind in TERMINALS:
                found.update(variables(literal.term))
            elif literal.is_call:
                predicate = literal.predicate
                for place, argument in enumerate(arguments(literal.term)):
                    if (predicate, place) in self.places:
                        found.update(variables(argument))
        for literal in reversed(rule.body) if found else ():
            if literal.kind is Kind.BUILTIN and found.intersection(variables(literal.term)):
                found.update(variables(literal.term))
        return found

    def _places_in(self, rule: Rule) -> set[tuple[Predicate, int]]:
        words = self.variables_in(rule)
        return {
            (literal.predicate, place)
            for literal in ((rule.head, *rule.body) if words else ())
            if literal.is_call
            for place, argument in enumerate(arguments(literal.term))
            if type(argument) is Var and argument in words
        }
