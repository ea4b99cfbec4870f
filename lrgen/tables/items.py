"""Items, and which of them would compete if they stood in one state."""

from collections.abc import Iterable, Sequence
from itertools import combinations

from lrgen.inversion.model import ANY_TERM, InvertedRule, Label
from lrgen.tables.alphabet import Alphabet
from lrgen.tables.model import Item, Reduction
from lrgen.terms import Compound, unifiable

_MAX_FORMS = 64

Items = tuple[int, ...]
Subgoals = tuple[int | None, ...]


def items_of(rules: Sequence[InvertedRule], reductions: Sequence[Reduction]) -> list[Item]:
    """Rules that exclude each other by their features alone are forms of one item."""
    groups: list[list[int]] = []
    alike: dict[tuple[int, Label, Subgoals], list[list[int]]] = {}
    for number, rule in enumerate(rules):
        candidates = alike.setdefault((rule.goal, rule.label, _subgoals(rule)), [])
        features = _features(reductions[number])
        for forms in candidates[-_MAX_FORMS:]:
            clashes = (not unifiable(features, _features(reductions[each])) for each in forms)
            if len(forms) < _MAX_FORMS and all(clashes):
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


def _features(reduction: Reduction) -> Compound:
    return reduction.exports, *(each.values for each in reduction.arguments if each)


class ItemIndex:
    def __init__(self, items: Sequence[Item], alphabet: Alphabet) -> None:
        self.items = items
        self.alphabet = alphabet
        symbols_of: dict[Label, list[int]] = {}
        for symbol in range(len(alphabet.symbols)):
            for label in alphabet.labels_matching(symbol):
                symbols_of.setdefault(label, []).append(symbol)
        self._expecting: dict[int, dict[int, list[int]]] = {}
        self._taking_any: dict[int, list[int]] = {}
        for number, item in enumerate(items):
            by_symbol = self._expecting.setdefault(item.goal, {})
            if item.label == ANY_TERM:
                self._taking_any.setdefault(item.goal, []).append(number)
            for symbol in symbols_of.get(item.label, ()):
                by_symbol.setdefault(symbol, []).append(number)
        self._subgoals: dict[tuple[int | None, int], frozenset[Subgoals]] = {}
        self._competing: dict[Items, frozenset[int]] = {}

    def expected_symbols(self, goals: Iterable[int | None]) -> list[int]:
        """The symbols that some rule of the goals names, in the order of those rules."""
        expected = (self._expecting.get(goal, ()) for goal in goals if goal is not None)
        return list(dict.fromkeys(symbol for symbols in expected for symbol in symbols))

    def goals_accepting(self, symbol: int) -> list[int]:
        expecting = self._expecting.items()
        return [goal for goal, known in expecting if symbol in known or goal in self._taking_any]

    def matching(self, goal: int, symbol: int) -> list[int]:
        return [*self._expecting.get(goal, {}).get(symbol, ()), *self._taking_any.get(goal, ())]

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

    def competing(self, items: Items) -> frozenset[int]:
        """The items that goto entries would not separate before work is spent on them."""
        if items not in self._competing:
            found: set[int] = set()
            arity = max((len(self.items[each].arguments) for each in items), default=0)
            todo = [(0, list(items))]
            for dot, together in todo:
                if len(together) < 2:
                    continue
                if dot == arity:
                    found.update(together)
                    continue
                by_goal: dict[int | None, list[int]] = {}
                for each in together:
                    by_goal.setdefault(self.items[each].goal_at(dot), []).append(each)
                for one, other in combinations(by_goal, 2):
                    if self._overlap(one, other):
                        found.update(by_goal[one], by_goal[other])
                todo += [(dot + 1, each) for each in by_goal.values()]
            self._competing[items] = frozenset(found)
        return self._competing[items]

    def _overlap(self, one: int | None, other: int | None) -> bool:
        if one is None or other is None or one in self._taking_any or other in self._taking_any:
            return True
        return not self._expecting[one].keys().isdisjoint(self._expecting[other].keys())
