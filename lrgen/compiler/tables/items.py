"""Items, and which of them would compete if they stood in one state."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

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
            others = (reductions[each] for each in forms)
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
    return tuple(each.goal if each else None for each in rule.arguments)


def _exclusive(label: Label, one: Reduction, other: Reduction) -> bool:
    """Inflected forms clash in their features. So do the branches of a test on an open class."""
    if not unifiable(_features(one), _features(other)):
        return True
    tests = (*one.residual, *other.residual)
    return label == ANY_TERM and any(each.kind is Kind.NEGATION for each in tests)


def _features(reduction: Reduction) -> Compound:
    return reduction.exports, *(each.values for each in reduction.arguments if each)


class ItemIndex:
    def __init__(
        self, items: Sequence[Item], alphabet: Alphabet, accepts: Callable[[int, int], bool]
    ) -> None:
        """`accepts` tells whether a symbol can pass a rule's tests."""
        self.items = items
        self.alphabet = alphabet
        symbols = range(len(alphabet.symbols))
        symbols_of: dict[Label, list[int]] = {}
        for symbol in symbols:
            for label in alphabet.labels_matching(symbol):
                symbols_of.setdefault(label, []).append(symbol)
        self._matching: dict[int, dict[int, list[int]]] = {}
        for number, item in sorted(enumerate(items), key=lambda each: each[1].label == ANY_TERM):
            for symbol in symbols_of.get(item.label, symbols):
                if any(accepts(rule, symbol) for rule in item.reductions):
                    self._matching.setdefault(item.goal, {}).setdefault(symbol, []).append(number)
        self._expected = {
            goal: [
                symbol
                for symbol in dict.fromkeys((*by_symbol, *(symbols if OTHER in by_symbol else ())))
                if by_symbol.get(symbol) != by_symbol.get(OTHER)
            ]
            for goal, by_symbol in self._matching.items()
        }
        self._accepted = {
            goal: sum(1 << symbol for symbol in by_symbol)
            for goal, by_symbol in self._matching.items()
        }
        self._subgoals: dict[tuple[int | None, int], frozenset[Subgoals]] = {}
        self._competing: dict[frozenset[Subgoals], frozenset[Subgoals]] = {}

    def expected_symbols(self, goals: Iterable[int | None]) -> list[int]:
        """The symbols that the goals treat unlike `OTHER`, in the order of their rules."""
        expected = (self._expected.get(goal, ()) for goal in goals if goal is not None)
        return list(dict.fromkeys(symbol for symbols in expected for symbol in symbols))

    def goals_accepting(self, symbol: int) -> list[int]:
        return [goal for goal, by_symbol in self._matching.items() if symbol in by_symbol]

    def matching(self, goal: int, symbol: int) -> Sequence[int]:
        return self._matching.get(goal, {}).get(symbol, ())

    def subgoals(self, goal: int | None, symbol: int) -> frozenset[Subgoals]:
        """The ways to divide a goal among a symbol's arguments. None accepts anything."""
        key = goal, symbol
        if key not in self._subgoals:
            anything = (None,) * (self.alphabet.symbols[symbol].arity or 0)
            self._subgoals[key] = frozenset(
                [anything]
                if goal is None
                else [
                    self.items[each].arguments or anything for each in self.matching(goal, symbol)
                ]
            )
        return self._subgoals[key]

    def accepted(self, goal: int | None) -> int:
        """The symbols that a goal accepts, as a bit set."""
        return -1 if goal is None else self._accepted.get(goal, 0)

    def competing(self, ways: frozenset[Subgoals]) -> frozenset[Subgoals]:
        """Those that goto entries would not separate before work is spent on them."""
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
