"""Earley's algorithm with unification, over restricted terms."""

from collections import Counter, deque
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.parser.scanner import Match, Scanner, Vocabulary
from lrgen.parser.states import State, Stepper
from lrgen.support.cancellation import Budget
from lrgen.terms import Term, Var, arguments, functor, rename, variant_key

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


_DETAILED = 12
_COARSE = 40
"""A recursion gets so many calls at one place, or answers over one span, before terms are cut
shorter. That ends recursions that count, and packs those that build a term beside the meaning."""


@dataclass(eq=False, slots=True)
class Prediction:
    """A call at one position: what it has found, and the items that wait for it."""

    call: Term
    waiting: list["Item"] = field(default_factory=list)
    found: list["Constituent"] = field(default_factory=list)
    by_end: dict[int, dict[Hashable, "Constituent"]] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Constituent:
    term: Term
    end: int
    items: list["Item"] = field(default_factory=list)


class Link(NamedTuple):
    before: "Item"
    child: Constituent | Match


@dataclass(eq=False, slots=True)
class Item:
    prediction: Prediction
    rule: int
    source: State
    """The rule as it is written."""
    state: State
    end: int
    links: list[Link] = field(default_factory=list)
    """The ways to get here. There are none at the start of a rule."""


@dataclass(frozen=True)
class ChartGrammar:
    start: State
    vocabulary: Vocabulary
    restrictor: Restrictor
    recursive: Collection[Predicate]


class Chart:
    def __init__(
        self, grammar: ChartGrammar, scanner: Scanner, stepper: Stepper, budget: Budget
    ) -> None:
        self.scanner = scanner
        self.items: dict[Hashable, Item] = {}
        self._grammar = grammar
        self._stepper = stepper
        self._budget = budget
        self._predictions: dict[Hashable, Prediction] = {}
        self._calls: Counter[tuple[Predicate, int]] = Counter()
        self._agenda: deque[Item] = deque()
        self.top = Prediction(bare(grammar.start.head))
        self._begin(self.top, -1, grammar.start, 0)
        while self._agenda:
            self._process(self._agenda.popleft())

    @property
    def root(self) -> Constituent | None:
        return next(iter(self.top.by_end.get(len(self.scanner.text), {}).values()), None)

    def _process(self, item: Item) -> None:
        if not item.state.symbols:
            self._complete(item)
        elif item.state.symbols[0].kind is Kind.NONTERMINAL:
            prediction = self._predict(item.state.symbols[0], item.end)
            prediction.waiting.append(item)
            for constituent in prediction.found:
                self._advance(item, constituent)
        else:
            for match in self.scanner.matches(item.state.symbols[0], item.end):
                self._advance(item, match)

    def _predict(self, symbol: Literal, position: int) -> Prediction:
        grammar, predicate = self._grammar, symbol.predicate
        call = grammar.restrictor.call(symbol.term)
        key = position, variant_key(call)
        if key not in self._predictions and predicate in grammar.recursive:
            call = self._coarser(call, self._calls[predicate, position])
            key = position, variant_key(call)
        if key not in self._predictions:
            self._calls[predicate, position] += 1
            prediction = self._predictions[key] = Prediction(rename(call))
            for rule in grammar.vocabulary.rules_at(predicate, self.scanner.text, position):
                self._begin(prediction, rule, grammar.vocabulary.states[rule], position)
        return self._predictions[key]

    def _complete(self, item: Item) -> None:
        prediction, term = item.prediction, item.state.head
        known = prediction.by_end.setdefault(item.end, {})
        if (key := variant_key(term)) not in known:
            term = self._coarser(term, len(known))
            key = variant_key(term)
        if key not in known:
            constituent = known[key] = Constituent(term, item.end)
            prediction.found.append(constituent)
            for waiting in prediction.waiting:
                self._advance(waiting, constituent)
        known[key].items.append(item)

    def _coarser(self, term: Term, rivals: int) -> Term:
        if rivals < _DETAILED:
            return term
        return self._grammar.restrictor.constants(term) if rivals < _COARSE else bare(term)

    def _begin(self, prediction: Prediction, rule: int, source: State, position: int) -> None:
        self._budget.spend()
        for state in self._stepper.begin(source, prediction.call):
            self._add(Item(prediction, rule, source, state, position))

    def _advance(self, item: Item, child: Constituent | Match) -> None:
        self._budget.spend()
        link = Link(item, child)
        for state in self._stepper.advance(item.state, rename(child.term)):
            links = self._add(Item(item.prediction, item.rule, item.source, state, child.end)).links
            if not links or links[-1] is not link:
                links.append(link)

    def _add(self, item: Item) -> Item:
        head, symbols, goals = item.state
        item.state = State(self._grammar.restrictor.answer(head), symbols, goals if symbols else ())
        key = item.prediction, item.rule, item.end, item.state.key()
        if key not in self.items:
            self.items[key] = item
            self._agenda.append(item)
        return self.items[key]
