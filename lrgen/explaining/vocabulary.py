"""The functors that tables know, and the nearest to one that they do not."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import chain

from lrgen.explaining.wording import Functor
from lrgen.inversion.model import Label
from lrgen.tables.model import Tables
from lrgen.terms import Term, Var, functor, subterms

_SIMILARITY = 0.7
_MAX_COMPARED = 2000
_MAX_NAME = 100


class Vocabulary:
    def __init__(self, tables: Tables) -> None:
        self._classes = tables.alphabet.lexicon.classes
        self._labels: dict[int, dict[Label, None]] = {}
        for item in tables.items:
            self._labels.setdefault(item.goal, {})[item.label] = None
        self._said = dict.fromkeys(self.accepted_by(self._labels))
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

    def namesakes(self, name: Term) -> list[Functor]:
        arities = sorted({label.arity or 0 for each in self._labels.values() for label in each})
        return [(name, arity) for arity in arities if (name, arity) in self._said]

    def nearest(self, symbol: Functor, goals: Iterable[int]) -> list[Functor]:
        """The one that it likely misspells, if any: for choice, one that the goals accept."""
        return _nearest(symbol, self.accepted_by(goals)) or _nearest(symbol, self._said)


def functors_in(term: Term) -> Iterator[Functor]:
    return (each for each in map(functor, subterms(term)) if type(each[0]) is not Var)


def _nearest(symbol: Functor, known: Iterable[Functor]) -> list[Functor]:
    name, arity = symbol
    if type(name) is not str or len(name) > _MAX_NAME:
        return []
    wanted = name.casefold()
    by_spelling: dict[str, Functor] = {}
    for each in known:
        is_comparable = type(each[0]) is str and abs(len(each[0]) - len(name)) <= 3
        if is_comparable and (each[1] == arity or each[0].casefold() not in by_spelling):
            by_spelling[each[0].casefold()] = each
    spellings = list(by_spelling)
    if len(spellings) > _MAX_COMPARED:
        # One slip leaves one end of a name as it was.
        half = max(1, len(wanted) // 2 - 1)
        start, end = wanted[:half], wanted[-half:]
        spellings = [each for each in spellings if each.startswith(start) or each.endswith(end)]
    found = get_close_matches(wanted, spellings[:_MAX_COMPARED], 1, _SIMILARITY)
    # In a short name, two letters swapped leave too little in common for that.
    swapped = (
        wanted[:at] + wanted[at : at + 2][::-1] + wanted[at + 2 :] for at in range(len(name))
    )
    return [by_spelling[each] for each in chain(found, swapped) if each in by_spelling][:1]
