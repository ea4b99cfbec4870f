"""The functors that tables know, and the nearest to one that they do not."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain

from lrgen.compiler.inversion.model import Label
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.explaining.near_names import NearNames
from lrgen.diagnostics.explaining.wording import Functor
from lrgen.terms import Term, Var, functor, subterms

_REMEMBERED = 16


class Vocabulary:
    def __init__(self, tables: Tables) -> None:
        self._classes = tables.alphabet.lexicon.classes
        self._labels: dict[int, dict[Label, None]] = {}
        for item in tables.items:
            self._labels.setdefault(item.goal, {})[item.label] = None
        self._said = dict.fromkeys(self.accepted_by(self._labels))
        self._names = lru_cache(_REMEMBERED)(lambda goals: NearNames(self.accepted_by(goals)))
        literals = chain(
            (each for rule in tables.reductions for each in rule.residual),
            (
                each
                for rule in tables.residual_rules.rules.values()
                for each in (rule.head, *rule.body)
            ),
        )
        terms = chain(
            (each.term for each in literals if each.is_call or not each.has_words),
            (term for rule in tables.reductions for _, term in rule.matches),
            *(rule.exports for rule in tables.reductions),
            *(each.values for rule in tables.reductions for each in rule.arguments if each),
        )
        self._mentioned = {each for term in terms for each in functors_in(term)}

    def knows(self, symbol: Functor) -> bool:
        name, arity = symbol
        is_member = not arity and any(name in each for each in self._classes)
        return symbol in self._said or symbol in self._mentioned or is_member

    def accepted_by(self, goals: Iterable[int]) -> Iterator[Functor]:
        """Each functor that a rule of the goals names, once."""
        labels = dict.fromkeys(each for goal in goals for each in self._labels.get(goal, ()))
        seen = set()
        for name, lexical_class, arity, _ in labels:
            names = [name] if lexical_class is None else self._classes[lexical_class]
            for each in names:
                if each is not None and arity is not None and (each, arity) not in seen:
                    seen.add((each, arity))
                    yield each, arity

    def namesakes(self, name: Term, goals: tuple[int, ...]) -> list[Functor]:
        """Those that the goals accept, with any number of arguments."""
        return sorted(each for each in self.accepted_by(goals) if each[0] == name)

    def nearest(self, symbol: Functor, goals: tuple[int, ...] | None) -> list[Functor]:
        """The one that it likely misspells, if any, of those that the goals accept, or of all."""
        found = self._names(tuple(self._labels) if goals is None else goals).nearest(symbol)
        return [found] if found else []


def functors_in(term: Term) -> Iterator[Functor]:
    return (each for each in map(functor, subterms(term)) if type(each[0]) is not Var)
