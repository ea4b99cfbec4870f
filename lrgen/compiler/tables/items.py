"""Items, and which of them would compete if they stood in one state."""

from collections.abc import Callable, Iterable, Sequence, Set
from itertools import chain, combinations
from typing import NamedTuple

from lrgen.compiler.inversion.model import ANY_TERM, InvertedRule, Label
from lrgen.compiler.tables.alphabet import OTHER, Alphabet
from lrgen.compiler.tables.model import Item, Reduction
from lrgen.engine.rules import Kind
from lrgen.terms import Compound, unifiable

_MAX_FORMS = 64

Items = tuple[int, ...]
Subgoals = tuple[int | None, ...]


def items_of(rules: Sequence[InvertedRule], reductions: Sequence[Reduction]) -> list[Item]:
    """Rules that exclude each other by what no lookahead can see are forms of one item."""
    groups: list[list[int]] = []
    alike: dict[tuple[int, Label, Subgoals], list[list[int]]] = {}
    for number, rule in enumerate(rules):
        candidates = alike.setdefault((rule.goal, rule.label, _subgoals(rule)), [])
        for forms in candidates[-_MAX_FORMS:]:
            others = (reductions[form] for form in forms)
            if len(forms) < _MAX_FORMS and all(
                _exclusive(rule.label, reductions[number], other) for other in others
            ):
                forms.append(number)
                break
        else:
            groups.append([number])
            candidates.append(groups[-1])
    firsts = [rules[forms[0]] for forms in groups]
    return [
        Item(rule.goal, rule.label, _subgoals(rule), tuple(forms))
        for rule, forms in zip(firsts, groups, strict=True)
    ]


def _subgoals(rule: InvertedRule) -> Subgoals:
    return tuple([argument and argument.goal for argument in rule.arguments])


def _exclusive(label: Label, one: Reduction, other: Reduction) -> bool:
    """Inflected forms clash in their features. So do the branches of a test on an open class."""
    if not unifiable(_features(one), _features(other)):
        return True
    tests = (*one.residual, *other.residual)
    return label == ANY_TERM and any(test.kind is Kind.NEGATION for test in tests)


def _features(reduction: Reduction) -> Compound:
    return reduction.exports, *(argument.values for argument in reduction.arguments if argument)


class _Matches(NamedTuple):
    """The items of one goal."""

    by_symbol: dict[int, list[int]]
    expected: list[int]
    """The symbols that the goal treats unlike `OTHER`."""
    accepted: int
    """The symbols that have an item, as a bit set."""


class ItemIndex:
    """Finds items by goal and symbol. A goal is indexed when it is first asked about."""

    def __init__(
        self,
        items: Sequence[Item],
        alphabet: Alphabet,
        accepts: Callable[[int, int], bool] = lambda rule, symbol: True,
        tested: Set[int] = frozenset(),
    ) -> None:
        """`accepts` tells whether a symbol can pass a rule's tests, for the `tested` rules."""
        self.items = items
        self.alphabet = alphabet
        self._accepts = accepts
        self._tested = tested
        self._symbols_of: dict[Label, list[int]] = {}
        for symbol in range(len(alphabet.symbols)):
            for label in alphabet.labels_matching(symbol):
                self._symbols_of.setdefault(label, []).append(symbol)
        self._items_of: dict[int, list[int]] = {}
        for number in sorted(range(len(items)), key=lambda number: items[number].label == ANY_TERM):
            self._items_of.setdefault(items[number].goal, []).append(number)
        self._matches: dict[int, _Matches] = {}
        self._subgoals: dict[int | None, list[frozenset[Subgoals]]] = {}
        self._competing: dict[frozenset[Subgoals], frozenset[Subgoals]] = {}

    def _matches_of(self, goal: int) -> _Matches:
        if goal not in self._matches:
            symbols = range(len(self.alphabet.symbols))
            by_symbol: dict[int, list[int]] = {}
            for number in self._items_of.get(goal, ()):
                item = self.items[number]
                is_untested = self._tested.isdisjoint(item.reductions)
                for symbol in self._symbols_of.get(item.label, symbols):
                    if is_untested or any(self._accepts(rule, symbol) for rule in item.reductions):
                        by_symbol.setdefault(symbol, []).append(number)
            listed = dict.fromkeys((*by_symbol, *(symbols if OTHER in by_symbol else ())))
            expected = [
                symbol for symbol in listed if by_symbol.get(symbol) != by_symbol.get(OTHER)
            ]
            accepted = sum(1 << symbol for symbol in by_symbol)
            self._matches[goal] = _Matches(by_symbol, expected, accepted)
        return self._matches[goal]

    def matches_like(self, other: "ItemIndex") -> bool:
        """True if both give the same items for every goal and symbol, and so the same states."""
        if self.items != other.items or self.alphabet.symbols != other.alphabet.symbols:
            return False
        if (self._symbols_of, self._tested) != (other._symbols_of, other._tested):
            return False
        tested = {item.goal for item in self.items if not self._tested.isdisjoint(item.reductions)}
        return all(self._matches_of(goal) == other._matches_of(goal) for goal in tested)

    def expected_symbols(self, goals: Iterable[int | None]) -> list[int]:
        """The symbols that the goals treat unlike `OTHER`, in the order of their rules."""
        expected = (self._matches_of(goal).expected for goal in goals if goal is not None)
        return list(dict.fromkeys(chain.from_iterable(expected)))

    def by_symbol(self, goals: Sequence[int]) -> dict[int, Items]:
        """The goals' items, sorted, for each of their expected symbols and then for `OTHER`."""
        found: dict[int, list[int]] = {
            symbol: [] for symbol in (*self.expected_symbols(goals), OTHER)
        }
        for goal in goals:
            for symbol, items in self._matches_of(goal).by_symbol.items():
                if symbol in found:
                    found[symbol] += items
        return {symbol: tuple(sorted(items)) for symbol, items in found.items()}

    def goals_accepting(self, symbol: int) -> list[int]:
        return [goal for goal in self._items_of if symbol in self._matches_of(goal).by_symbol]

    def matching(self, goal: int, symbol: int) -> Sequence[int]:
        return self._matches_of(goal).by_symbol.get(symbol, ())

    def subgoals(self, goal: int | None) -> Sequence[frozenset[Subgoals]]:
        """By symbol, the ways to divide a goal among its arguments. None accepts anything."""
        if (ways := self._subgoals.get(goal)) is None:
            anything = [(None,) * (symbol.arity or 0) for symbol in self.alphabet.symbols]
            if goal is None:
                ways = [frozenset([way]) for way in anything]
            else:
                ways = [frozenset()] * len(anything)
                for symbol, items in self._matches_of(goal).by_symbol.items():
                    divided = [self.items[item].arguments or anything[symbol] for item in items]
                    ways[symbol] = frozenset(divided)
            self._subgoals[goal] = ways
        return ways

    def accepted(self, goal: int | None) -> int:
        """The symbols that a goal accepts, as a bit set."""
        return -1 if goal is None else self._matches_of(goal).accepted

    def competing(self, ways: frozenset[Subgoals]) -> frozenset[Subgoals]:
        """The ways that goto entries would not separate before work is spent on them."""
        if ways not in self._competing:
            found: set[Subgoals] = set()
            for one, other in combinations(ways, 2):
                mine, theirs = next(
                    pair for pair in zip(one, other, strict=True) if pair[0] != pair[1]
                )
                if self.accepted(mine) & self.accepted(theirs):
                    found.update((one, other))
            self._competing[ways] = frozenset(found)
        return self._competing[ways]
