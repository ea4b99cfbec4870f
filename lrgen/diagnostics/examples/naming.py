"""Authors tend to give one argument of a nonterminal the same variable in every rule."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrgen.engine.rules import Predicate, Rule
from lrgen.terms import TermPath, Var, positions

DEPTH = 6
_CUSTOMARY = 2
_STRONG = 4

Place = tuple[Predicate, TermPath]


class Naming:
    """The names of the variables at each place in heads and calls."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._names: dict[Place, Counter[str]] = {}
        for rule in rules:
            for place, name in _occurrences(rule):
                self._names.setdefault(place, Counter())[name] += 1

    def at(self, place: Place) -> Counter[str]:
        return self._names.get(place) or Counter()

    def gain(self, place: Place, old: str, new: str) -> int:
        """Positive if other rules have the new name there, and negative if they have the old."""
        names = self.at(place)
        if self._is_stray(place, old, new):
            return _STRONG
        if names[old] > _CUSTOMARY and not names[new]:
            return -_STRONG
        return (names[new] > 0) - (names[old] > 1)

    def _is_stray(self, place: Place, name: str, rival: str) -> bool:
        """Whether the name stands there in no other rule, while the rival is customary."""
        names = self.at(place)
        return "_" not in (name, rival) and names[name] == 1 and names[rival] >= _CUSTOMARY

    def has_strays(self, rule: Rule) -> bool:
        """Whether one of its variables stands where other rules have another of them."""
        found = list(_occurrences(rule))
        names = {name for _, name in found}
        return any(self._is_stray(place, name, rival) for place, name in found for rival in names)


def _occurrences(rule: Rule) -> Iterator[tuple[Place, str]]:
    for literal in (rule.head, *rule.body):
        for path, part in positions(literal.term, DEPTH) if literal.is_call else ():
            if type(part) is Var:
                yield (literal.predicate, path), part.name
