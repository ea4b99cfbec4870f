"""Rules with a size each, so that a search can bound its derivations by their total."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf

from lrgen.compiler.inversion.model import InvertedGrammar, InvertedRule
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.definitions import Definitions
from lrgen.engine.procedural import PROCEDURAL
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import Compound, arguments, functor, variables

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
            number: [part.predicate for part in rule.body if self.is_expanded(part)]
            for number, rule in rules.items()
        }
        users: dict[Predicate, list[int]] = {}
        for number, called in calls.items():
            for predicate in dict.fromkeys(called):
                users.setdefault(predicate, []).append(number)
        todo = [number for number, called in calls.items() if not called]
        for number in todo:
            size = self.sizes[number] + sum(self.least.get(call, inf) for call in calls[number])
            self.least_by_rule[number] = size
            head = rules[number].head.predicate
            if size < self.least.get(head, inf):
                self.least[head] = size
                todo += users.get(head, ())


def size_in_words(rule: Rule, normal: NormalForm) -> int:
    """A recursion counts too, or there would be endless derivations of one size."""
    words = sum(part.has_words and not part.is_call for part in rule.body)
    return words + _recurs(rule, normal)


def without_computed_meanings(normal: NormalForm) -> SizedRules | None:
    """Sized in words, and without the goals in Prolog's order that give no word, if any."""
    if normal.grammar.reading.direction is Direction.GENERATE:
        return None
    rules = list(normal.definitions.rules.values())
    bodies = [_giving_words(rule.body) for rule in rules]
    if all(len(body) == len(rule.body) for body, rule in zip(bodies, rules, strict=True)):
        return None
    pairs = zip(bodies, rules, strict=True)
    return SizedRules(
        normal, ((Rule(rule.head, body), size_in_words(rule, normal)) for body, rule in pairs)
    )


def _giving_words(body: Sequence[Literal]) -> tuple[Literal, ...]:
    if not any(functor(literal.term) == PROCEDURAL for literal in body):
        return tuple(body)
    needed = set(variables(tuple(literal.term for literal in body if literal.has_words)))
    kept = []
    for literal in reversed(body):
        is_procedural = functor(literal.term) == PROCEDURAL
        outputs = arguments(literal.term)[2] if is_procedural else literal.term
        if literal.has_words or not needed.isdisjoint(variables(outputs)):
            kept.append(literal)
            needed.update(variables(literal.term))
    return tuple(reversed(kept))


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
    calls = (part.predicate for part in rule.body if part.is_call)
    return rule.head.predicate in recursive and not recursive.isdisjoint(calls)


def _as_rule(rule: InvertedRule) -> Rule:
    """The residual comes first, since it settles features that the arguments must agree with."""
    body = [*rule.residual, *(goal_literal(*argument) for argument in rule.arguments if argument)]
    if rule.label.lexical_class is not None:
        entry = rule.label.lexical_class, functor(rule.focus)[0], *rule.words
        body.insert(0, Literal(Kind.ENTRY, entry))
    return Rule(goal_literal(rule.goal, rule.values), tuple(body))
