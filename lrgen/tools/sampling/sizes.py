"""Rules with a size each, so that a search can bound its derivations by their total."""

from collections.abc import Iterable, Mapping
from math import inf

from lrgen.compiler.inversion.model import InvertedGrammar, InvertedRule
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import Compound, functor

GOAL = "$goal "
"""Begins the name of a nonterminal that stands for a goal of the inverted grammar."""


class SizedRules:
    def __init__(self, normal: NormalForm, rules: Iterable[tuple[Rule, int]]) -> None:
        self.recursive = normal.definitions.recursive
        sized = list(rules)
        self.sizes = [size for _, size in sized]
        self.definitions = Definitions(dict(enumerate(rule for rule, _ in sized)))
        self.least: dict[Predicate, float] = {}
        """The size of each predicate's smallest derivation, features aside."""
        self.least_by_rule = [inf] * len(sized)
        self._find_least()

    def is_expanded(self, literal: Literal) -> bool:
        """Whether the search picks its rules. Recursive code in braces is left to the solver."""
        if literal.kind is Kind.PREDICATE:
            return literal.predicate not in self.recursive
        return literal.kind is Kind.NONTERMINAL

    def _find_least(self) -> None:
        rules: Mapping[int, Rule] = self.definitions.rules
        calls = {
            number: [each.predicate for each in rule.body if self.is_expanded(each)]
            for number, rule in rules.items()
        }
        users: dict[Predicate, list[int]] = {}
        for number, called in calls.items():
            for predicate in dict.fromkeys(called):
                users.setdefault(predicate, []).append(number)
        todo = [number for number, called in calls.items() if not called]
        for number in todo:
            size = self.sizes[number] + sum(self.least.get(each, inf) for each in calls[number])
            self.least_by_rule[number] = size
            head = rules[number].head.predicate
            if size < self.least.get(head, inf):
                self.least[head] = size
                todo += users.get(head, ())


def size_in_words(rule: Rule, normal: NormalForm) -> int:
    """A recursion counts too, or there would be endless derivations of one size."""
    words = sum(each.has_words and not each.is_call for each in rule.body)
    return words + _recurs(rule, normal)


def by_logical_form(normal: NormalForm, inverted: InvertedGrammar) -> SizedRules:
    """The inverted rules, sized by the symbols that they put in the logical form.

    The normal form's rules come with them, for their residual literals.
    """
    own = ((_as_rule(rule), 1 + rule.arguments.count(None)) for rule in inverted.rules)
    residual = ((rule, int(_recurs(rule, normal))) for rule in normal.definitions.rules.values())
    return SizedRules(normal, (*own, *residual))


def sources_of(normal: NormalForm, inverted: InvertedGrammar) -> list[tuple[int, ...]]:
    """For each rule of `by_logical_form`, the rules of the normal form that it stands for."""
    own = (rule.sources for rule in inverted.rules)
    return [*own, *((number,) for number in normal.definitions.rules)]


def goal_literal(goal: int, values: Compound) -> Literal:
    return Literal(Kind.NONTERMINAL, (f"{GOAL}{goal}", *values))


def is_goal(literal: Literal) -> bool:
    return literal.kind is Kind.NONTERMINAL and literal.predicate.name.startswith(GOAL)


def _recurs(rule: Rule, normal: NormalForm) -> bool:
    recursive = normal.definitions.recursive
    calls = (each.predicate for each in rule.body if each.is_call)
    return rule.head.predicate in recursive and not recursive.isdisjoint(calls)


def _as_rule(rule: InvertedRule) -> Rule:
    """The residual comes first, since it settles features that the arguments must agree with."""
    body = [*rule.residual, *(goal_literal(*each) for each in rule.arguments if each)]
    if rule.label.lexical_class is not None:
        entry = rule.label.lexical_class, functor(rule.focus)[0], *rule.words
        body.insert(0, Literal(Kind.ENTRY, entry))
    return Rule(goal_literal(rule.goal, rule.values), tuple(body))
