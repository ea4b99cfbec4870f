"""Cuts terms short (Shieber's restriction), so that the chart stays finite and packed.

Whatever is cut here is unified when the readings are built, so a bad cut costs only time.
"""

from collections.abc import Hashable
from typing import TypeAlias

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Predicate
from lrgen.terms import Term, Var, arguments, functor

_CALL_DEPTH = 5
_ANSWER_DEPTH = 9

_Places: TypeAlias = dict[Hashable, "_Places | None"]
"""The steps that lead to a predicate's meanings. None is a meaning."""


class Restrictor:
    def __init__(self, normal: NormalForm) -> None:
        self._places: dict[tuple[str, int], _Places] = {}
        for predicate in normal.definitions.numbers:
            if predicate.is_nonterminal:
                self._places[predicate.name, predicate.arity] = _places(predicate, normal)

    def call(self, term: Term) -> Term:
        """What is predicted: the features, and nothing of the meaning."""
        return _cut(term, self._places.get(functor(term), {}), _CALL_DEPTH, keeps_functor=False)

    def answer(self, term: Term) -> Term:
        """What is found: the features, and the outermost functor of each meaning."""
        places = self._places.get(functor(term))
        return bare(term) if places is None else _cut(term, places, _ANSWER_DEPTH, True)

    def constants(self, term: Term) -> Term:
        """Only those features that are constants."""
        call = self.call(term)
        if type(call) is not tuple:
            return call
        return (call[0], *[Var() if type(each) is tuple else each for each in call[1:]])


def bare(term: Term) -> Term:
    return (term[0], *[Var() for _ in arguments(term)]) if type(term) is tuple else term


def _places(predicate: Predicate, normal: NormalForm) -> _Places:
    root: _Places = {}
    for position in normal.flow.meaning_positions(predicate):
        places: _Places | None = root
        for step in position.steps[:-1]:
            places = None if places is None else places.setdefault(step, {})
        if places is not None and position.steps:
            places[position.steps[-1]] = None
    return root


def _cut(term: Term, places: _Places | None, depth: int, keeps_functor: bool) -> Term:
    if type(term) is not tuple:
        return Var() if places is None and not keeps_functor else term
    if depth == 0:
        return Var()
    name, arity = term[0], len(term) - 1
    if places is None and (name, arity) != ("^", 2):
        return bare(term) if keeps_functor else Var()
    parts = [name]
    for index in range(1, arity + 1):
        below = None if places is None else places.get((name, arity, index), {})
        parts.append(_cut(term[index], below, depth - 1, keeps_functor))
    return tuple(parts)
