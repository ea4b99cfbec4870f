"""Earley's algorithm with unification, over restricted terms.

Terms are cut short (Shieber's restriction), so the chart stays finite and packed. Whatever is cut
is unified when the readings are built, so a bad cut costs only time. Restricted terms also repeat,
so each unification is done once for the grammar, and the chart is filled by look-ups.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from heapq import heappop, heappush
from typing import TypeAlias

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.parser.scanner import Match, Scanner
from lrgen.parser.states import RuleState, Stepper
from lrgen.parser.vocabulary import ChartProduction, NextTokens, Symbol, Vocabulary
from lrgen.support.cancellation import Budget
from lrgen.terms import Term, Var, arguments, functor, is_ground, rename, variant_key

_CALL_DEPTH = 5
_ANSWER_DEPTH = 9
_DETAILED = 12
_COARSE = 40
"""A recursion gets so many calls at one place, or answers over one span, before terms are cut
shorter. That ends recursions that count, and packs those that build a term beside the meaning."""

_STEPS_A_CHECKPOINT = 200
_END = Predicate("$end", 0, True)
"""Stands for the end of the text."""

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
        """What is found: the features, and the outermost functor of part meaning."""
        places = self._places.get(functor(term))
        return bare(term) if places is None else _cut(term, places, _ANSWER_DEPTH, True)

    def constants(self, term: Term) -> Term:
        """Only those features that are constants."""
        call = self.call(term)
        if type(call) is not tuple:
            return call
        return (call[0], *[Var() if type(part) is tuple else part for part in call[1:]])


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


class Category:
    """A restricted call or answer. There is one object for all its variants."""

    __slots__ = ("beginnings", "predicate", "term")

    def __init__(self, term: Term) -> None:
        self.term = term
        self.predicate = Predicate(*functor(term), True)
        self.beginnings: dict[NextTokens | None, Sequence[DottedRule]] = {}


class DottedRule:
    """A rule matched up to some symbol, with restricted terms. There is one object for each."""

    __slots__ = ("after", "answer", "call", "is_open", "production", "rest", "state")

    def __init__(
        self, production: ChartProduction, state: RuleState, automaton: EarleyAutomaton
    ) -> None:
        self.production = production
        self.state = state
        self.call: Category | None = None
        self.answer: Category | None = None
        self.is_open = False
        """True if the next symbol is a terminal with a variable."""
        if not state.symbols:
            self.answer = automaton.category(state.head)
        elif state.symbols[0].kind is Kind.NONTERMINAL:
            self.call = automaton.category(automaton.restrictor.call(state.symbols[0].term))
        else:
            self.is_open = not is_ground(state.symbols[0].term)
        self.rest = production.symbols[len(production.symbols) - len(state.symbols) + 1 :]
        """The symbols after the next one."""
        self.after: dict[Category | Term, Sequence[DottedRule]] = {}


class EarleyAutomaton:
    """The dotted rules and the moves between them, worked out as sentences need them.

    Threads may share it: at worst they work one move out twice.
    """

    def __init__(self, normal: NormalForm, vocabulary: Vocabulary, start: ChartProduction) -> None:
        self.vocabulary = vocabulary
        self.restrictor = Restrictor(normal)
        self.recursive = normal.definitions.recursive
        self.size = 0
        self._categories: dict[Hashable, Category] = {}
        self._dotted_rules: dict[Hashable, DottedRule] = {}
        self.top = self.category(bare(start.state.head))
        self._start = start

    def category(self, term: Term) -> Category:
        key = variant_key(term)
        return self._categories.get(key) or self._categories.setdefault(key, Category(rename(term)))

    def begin(
        self, call: Category, lookahead: NextTokens | None, stepper: Stepper
    ) -> Sequence[DottedRule]:
        """The rules that can answer the call. Without a lookahead, the call is the start's."""
        rules = (
            self.vocabulary.productions(call.predicate, lookahead) if lookahead else [self._start]
        )
        found = call.beginnings[lookahead] = [
            dotted
            for rule in rules
            for dotted in self._interned(rule, stepper.begin(rule.state, call.term))
        ]
        return found

    def advance(
        self, dotted: DottedRule, child: Category | Term, stepper: Stepper
    ) -> Sequence[DottedRule]:
        term = rename(child.term) if isinstance(child, Category) else child
        states = stepper.advance(dotted.state, term)
        found = dotted.after[child] = self._interned(dotted.production, states)
        return found

    def _interned(
        self, production: ChartProduction, states: Iterable[RuleState]
    ) -> list[DottedRule]:
        found: dict[DottedRule, None] = {}
        self.size += 1
        for head, symbols, goals in states:
            state = RuleState(self.restrictor.answer(head), symbols, goals if symbols else ())
            key = production.order, state.key()
            if key not in self._dotted_rules:
                self._dotted_rules.setdefault(key, DottedRule(production, state, self))
            found[self._dotted_rules[key]] = None
        return list(found)


class Prediction:
    """A call at one position: what it has found, and the items that wait for it."""

    __slots__ = ("call", "follow", "found", "waiting")

    def __init__(self, call: Category) -> None:
        self.call = call
        self.waiting: list[ChartItem] = []
        self.found: list[FoundConstituent] = []
        self.follow: frozenset[tuple[Symbol, ...]] | None = None
        """Of a right-recursive call, the sequences of symbols that can come next."""


class FoundConstituent:
    __slots__ = ("answer", "end", "items")

    def __init__(self, answer: Category, end: int) -> None:
        self.answer = answer
        self.end = end
        self.items: list[ChartItem] = []


Link: TypeAlias = tuple["ChartItem", FoundConstituent | Match]
"""An item, and what its next symbol matched."""


class ChartItem:
    __slots__ = ("dotted", "end", "links", "prediction")

    def __init__(self, prediction: Prediction, dotted: DottedRule, end: int) -> None:
        self.prediction = prediction
        self.dotted = dotted
        self.end = end
        self.links: list[Link] = []
        """The ways to get here. There are none at the start of a rule."""


def items_of(root: FoundConstituent) -> list[ChartItem]:
    """The items that have a part in some derivation of the constituent."""
    items = list(root.items)
    seen = set(items)
    for item in items:
        for before, child in item.links:
            for below in (before, *(() if isinstance(child, Match) else child.items)):
                if below not in seen:
                    seen.add(below)
                    items.append(below)
    return items


class Chart:
    """Filled from left to right.

    A right recursion would complete every one of its levels at every word, in quadratic time. So
    it is completed only where the text can go on from it, up to the position `prunes_before`.
    """

    def __init__(
        self,
        automaton: EarleyAutomaton,
        scanner: Scanner,
        stepper: Stepper,
        budget: Budget,
        prunes_before: int | None = None,
    ) -> None:
        self.scanner = scanner
        self.items: list[ChartItem] = []
        self.top = Prediction(automaton.top)
        self.top.follow = frozenset([(_END,)])
        self._automaton = automaton
        self._stepper = stepper
        self._budget = budget
        self._steps = 0
        self._prunes_before = len(scanner.text) + 1 if prunes_before is None else prunes_before
        beginnings = automaton.top.beginnings.get(None) or automaton.begin(
            automaton.top, None, stepper
        )
        self._columns: dict[int, tuple[list[ChartItem], dict[Hashable, ChartItem]]] = {
            0: ([ChartItem(self.top, dotted, 0) for dotted in beginnings], {})
        }
        self._positions = [0]
        while self._positions:
            self._fill(heappop(self._positions))
        budget.spend(self._steps)

    @property
    def root(self) -> FoundConstituent | None:
        end = len(self.scanner.text)
        return next((found for found in self.top.found if found.end == end), None)

    def _fill(self, position: int) -> None:
        scanner, agenda = self.scanner, self._columns[position][0]
        lookahead = scanner.lookahead(position)
        predictions: dict[Category, Prediction] = {}
        answers: dict[Prediction, dict[Category, FoundConstituent]] = {}
        verdicts: dict[Hashable, bool] = {}
        for item in agenda:
            dotted = item.dotted
            if dotted.call is not None:
                prediction = predictions.get(dotted.call) or self._predict(
                    dotted.call, predictions, lookahead, position
                )
                prediction.waiting.append(item)
                for constituent in prediction.found:
                    self._advance(item, constituent, constituent.answer)
            elif dotted.answer is not None:
                follow = item.prediction.follow
                if follow is not None and position < self._prunes_before:
                    if follow not in verdicts:
                        verdicts[follow] = any(
                            self._goes_on(rest, position, lookahead) for rest in follow
                        )
                    if not verdicts[follow]:
                        continue
                self._complete(item, dotted.answer, answers.setdefault(item.prediction, {}))
            elif dotted.is_open:
                for guess in scanner.guesses(dotted.state.symbols[0], position):
                    self._advance(item, guess, guess.term)
            elif match := scanner.fixed(dotted.state.symbols[0], position):
                self._advance(item, match, match.term)
        right_recursive = self._automaton.vocabulary.right_recursive
        for prediction in predictions.values():
            if prediction.call.predicate in right_recursive and prediction.follow is None:
                prediction.follow = self._follow(prediction)
        self.items += agenda
        del self._columns[position]

    def _predict(
        self,
        call: Category,
        predictions: dict[Category, Prediction],
        lookahead: NextTokens,
        position: int,
    ) -> Prediction:
        if len(predictions) >= _DETAILED and call.predicate in self._automaton.recursive:
            rivals = sum(other.predicate == call.predicate for other in predictions)
            call = self._coarser(call, rivals)
        if call not in predictions:
            prediction = predictions[call] = Prediction(call)
            if (beginnings := call.beginnings.get(lookahead)) is None:
                beginnings = self._automaton.begin(call, lookahead, self._stepper)
            self._columns[position][0].extend(
                [ChartItem(prediction, dotted, position) for dotted in beginnings]
            )
            self._steps += len(beginnings)
        return predictions[call]

    def _complete(
        self, item: ChartItem, answer: Category, known: dict[Category, FoundConstituent]
    ) -> None:
        if len(known) >= _DETAILED and answer not in known:
            answer = self._coarser(answer, len(known))
        if answer not in known:
            constituent = known[answer] = FoundConstituent(answer, item.end)
            item.prediction.found.append(constituent)
            for waiting in item.prediction.waiting:
                self._advance(waiting, constituent, answer)
        known[answer].items.append(item)

    def _coarser(self, category: Category, rivals: int) -> Category:
        if rivals < _DETAILED:
            return category
        cut = self._automaton.restrictor.constants if rivals < _COARSE else bare
        return self._automaton.category(cut(category.term))

    def _advance(
        self, item: ChartItem, child: FoundConstituent | Match, key: Category | Term
    ) -> None:
        self._steps += 1
        if self._steps > _STEPS_A_CHECKPOINT:
            self._budget.spend(self._steps)
            self._steps = 0
        if (successors := item.dotted.after.get(key)) is None:
            successors = self._automaton.advance(item.dotted, key, self._stepper)
        prediction, end = item.prediction, child.end
        for dotted in successors:
            if end not in self._columns:
                self._columns[end] = [], {}
                heappush(self._positions, end)
            agenda, known = self._columns[end]
            if (successor := known.get((prediction, dotted))) is None:
                successor = known[prediction, dotted] = ChartItem(prediction, dotted, end)
                agenda.append(successor)
            successor.links.append((item, child))

    def _follow(self, prediction: Prediction) -> frozenset[tuple[Symbol, ...]]:
        may_be_empty = self._automaton.vocabulary.may_be_empty
        found: set[tuple[Symbol, ...]] = set()
        ended = [prediction]
        for above in ended:
            if above.follow is not None:
                found |= above.follow
                continue
            for item in above.waiting:
                rest, caller = item.dotted.rest, item.prediction
                is_final = caller.call.predicate not in self._automaton.recursive
                if rest and is_final and all(isinstance(symbol, Literal) for symbol in rest):
                    # The recursion may use the same words, so look past them.
                    found.update(rest + further for further in self._follow(caller))
                elif rest:
                    found.add(rest)
                if caller not in ended and all(map(may_be_empty, rest)):
                    ended.append(caller)
        return frozenset(found)

    def _goes_on(self, symbols: Sequence[Symbol], position: int, lookahead: NextTokens) -> bool:
        """False if the text at that position cannot begin with the symbols."""
        vocabulary, has_matched = self._automaton.vocabulary, False
        for symbol in symbols:
            if isinstance(symbol, Literal):
                if (match := self.scanner.fixed(symbol, position)) is None:
                    return False
                position, lookahead = match.end, self.scanner.lookahead(match.end)
                has_matched |= not vocabulary.may_be_empty(symbol)
            elif symbol is _END:
                return position == len(self.scanner.text)
            elif symbol is None or symbol in lookahead.beginners:
                return True
            elif symbol not in vocabulary.nullable:
                return False
        return has_matched
