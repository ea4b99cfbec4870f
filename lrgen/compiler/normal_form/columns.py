"""Reads a family of clauses as a table: which constant is the meaning, and which are words."""

from dataclasses import dataclass

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.inlining import inline_unifications
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.engine.rules import TERMINALS, Kind, Predicate, Rule
from lrgen.grammar.families import Family
from lrgen.grammar.model import Grammar
from lrgen.terms import Term, Var, arguments, variables

_MAX_FEATURE_VALUES = 32
"""A column with more values than this is data, wherever it goes."""


@dataclass(frozen=True)
class Columns:
    """Holes of the family's shape."""

    name: int
    words: tuple[int, ...]
    features: tuple[int, ...]


class ColumnFinder:
    def __init__(self, grammar: Grammar, flow: Flow) -> None:
        self._grammar = grammar
        self._flow = flow
        self._word_arguments: set[tuple[Predicate, int]] = set()
        rules = flow.definitions.rules.values()
        known = -1
        while known < len(self._word_arguments):
            known = len(self._word_arguments)
            for rule in rules:
                self._note_word_arguments(rule)

    def columns(self, family: Family) -> Columns | None:
        """None unless the clauses are lexical entries."""
        if len(family.clauses) < 2 or not (opened := self._opened(family)):
            return None
        rule, holes = opened
        table = list(zip(*[clause.constants for clause in family.clauses], strict=True))
        distinct = {index: len(set(table[index])) for index in holes.values()}
        in_meaning = [
            holes[part]
            for steps, part in sites(rule.head.term)
            if type(part) is Var
            and part in holes
            and self._flow.is_within_meaning(Position(family.predicate, steps))
        ]
        name = max(in_meaning, key=distinct.__getitem__, default=None)
        if name is None or distinct[name] < 2:
            return None
        in_words = self._word_variables(rule)
        words = [
            index
            for hole, index in holes.items()
            if index != name
            and (
                distinct[index] > _MAX_FEATURE_VALUES
                or (hole in in_words and index not in in_meaning)
            )
        ]
        features = [index for index in holes.values() if index != name and index not in words]
        return Columns(name, tuple(words), tuple(features))

    def _opened(self, family: Family) -> tuple[Rule, dict[Var, int]] | None:
        """The family's rule with a variable for each constant, if that leaves it the same rule."""
        clause = family.clauses[0]
        values: list[Term] = list(clause.constants)
        holes = {Var(): index for index in range(len(values)) if index not in family.calling_holes}
        for hole, index in holes.items():
            values[index] = hole
        plain = self._grammar.translate(clause)
        opened = self._grammar.translate(clause, clause.shape.instantiate(values))
        if _outline(plain.rules) != _outline(opened.rules):
            return None
        if any(rule.head.predicate != family.predicate for rule in opened.rules):
            return None
        first = opened.rules[0]
        body = tuple(literal for rule in opened.rules for literal in rule.body)
        rule = Rule(first.head, body)
        return (inline_unifications(rule) or rule), holes

    def _word_variables(self, rule: Rule) -> set[Var]:
        """The variables that end up as words, perhaps after inflection in a goal."""
        found: set[Var] = set()
        for literal in (rule.head, *rule.body):
            if literal.kind in TERMINALS:
                found.update(variables(literal.term))
            elif literal.is_call:
                for place, argument in enumerate(arguments(literal.term)):
                    if (literal.predicate, place) in self._word_arguments:
                        found.update(variables(argument))
        for literal in reversed(rule.body):
            if literal.kind is Kind.BUILTIN and found.intersection(variables(literal.term)):
                found.update(variables(literal.term))
        return found

    def _note_word_arguments(self, rule: Rule) -> None:
        words = self._word_variables(rule)
        if not words:
            return
        for literal in (rule.head, *rule.body):
            if literal.is_call:
                for place, argument in enumerate(arguments(literal.term)):
                    if type(argument) is Var and argument in words:
                        self._word_arguments.add((literal.predicate, place))


def _outline(rules: tuple[Rule, ...]) -> list[list[object]]:
    return [
        [each.predicate if each.is_call else each.has_words for each in rule.body] for rule in rules
    ]
