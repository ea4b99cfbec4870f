"""Lexical classes (the paper's typing of logical forms, section 5).

Entries that differ only in the name of their functor and in their words become one rule. That
rule has variables in their place, and an ENTRY literal that ties them to a row of the lexicon.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.inlining import inline_unifications
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.compiler.normal_form.word_arguments import WordArguments
from lrgen.engine.definitions import Lexicon
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.families import Family, picker
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import Translation
from lrgen.syntax import Clause
from lrgen.terms import Compound, Term, Var

_MAX_FEATURE_VALUES = 32
"""A column with more values than this is data, wherever it goes."""


@dataclass(frozen=True)
class EntryHoles:
    """Holes of the family's shape."""

    name: int
    words: tuple[int, ...]
    features: tuple[int, ...]


class ColumnFinder:
    def __init__(self, grammar: Grammar, flow: Flow) -> None:
        self._grammar = grammar
        self._flow = flow
        self._word_arguments = WordArguments(flow.definitions.rules.values())

    def columns(self, family: Family) -> EntryHoles | None:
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
        in_words = self._word_arguments.variables_in(rule)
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
        return EntryHoles(name, tuple(words), tuple(features))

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


def _outline(rules: tuple[Rule, ...]) -> list[list[object]]:
    return [
        [part.predicate if part.is_call else part.has_words for part in rule.body] for rule in rules
    ]


@dataclass(frozen=True, eq=False)
class ClassEntry:
    """The clauses, one for each member of a class, that one rule stands for."""

    lexical_class: int
    clauses: Mapping[Term, Clause]
    columns: EntryHoles
    first_word: int
    """Where this entry's words begin in a member's row."""
    width: int

    def translate(self, grammar: Grammar) -> Translation:
        clause = next(iter(self.clauses.values()))
        name, words = Var("Name"), [Var("Word") for _ in range(self.width)]
        values = list(clause.constants)
        values[self.columns.name] = name
        for word, hole in zip(words[self.first_word :], self.columns.words, strict=False):
            values[hole] = word
        translation = grammar.translate(clause, clause.shape.instantiate(values))
        entry = Literal(Kind.ENTRY, (self.lexical_class, name, *words))
        rules = tuple(Rule(rule.head, (*rule.body, entry), clause) for rule in translation.rules)
        return Translation(rules, translation.problems)


Classed = Mapping[Predicate, Mapping[int, Clause | ClassEntry]]
"""For each predicate, what is left of its clauses, by their place in load order."""


class _Entry(NamedTuple):
    number: int
    clause: Clause
    kind: int
    """Equal for entries that differ only in name and words."""
    words: Compound


def classify(
    grammar: Grammar, predicates: Iterable[Predicate], flow: Flow
) -> tuple[Lexicon, Classed]:
    finder = ColumnFinder(grammar, flow)
    classed: dict[Predicate, dict[int, Clause | ClassEntry]] = {}
    kinds: list[tuple[Predicate, EntryHoles]] = []
    entries: dict[Term, list[_Entry]] = {}
    for predicate in predicates:
        families = [(family, finder.columns(family)) for family in grammar.families(predicate)]
        plain = classed[predicate] = {}
        for family, columns in families:
            if columns is None:
                plain.update(zip(family.numbers, family.clauses, strict=True))
        rule_numbers = sorted(plain)
        for family, columns in families:
            if columns is not None:
                _gather(family, columns, rule_numbers, kinds, entries)

    members_by_signature: dict[object, dict[Term, list[_Entry]]] = {}
    for name, found in entries.items():
        if len(found) > 1:
            found.sort()
        signature = found[0].kind if len(found) == 1 else tuple([entry.kind for entry in found])
        members_by_signature.setdefault(signature, {})[name] = found

    classes: list[Mapping[Term, Compound]] = []
    for members in members_by_signature.values():
        first = next(iter(members.values()))
        width = sum(len(entry.words) for entry in first)
        first_word = 0
        for place, entry in enumerate(first):
            predicate, columns = kinds[entry.kind]
            if len(members) == 1:
                classed[predicate][entry.number] = entry.clause
                continue
            clauses = {name: found[place].clause for name, found in members.items()}
            rule = ClassEntry(len(classes), clauses, columns, first_word, width)
            classed[predicate][entry.number] = rule
            first_word += len(entry.words)
        if len(members) > 1:
            classes.append({name: _words(found) for name, found in members.items()})
    return Lexicon(classes), classed


def _gather(
    family: Family,
    columns: EntryHoles,
    rule_numbers: Sequence[int],
    kinds: list[tuple[Predicate, EntryHoles]],
    entries: dict[Term, list[_Entry]],
) -> None:
    """Files a family's clauses under their names, adding to `kinds` and `entries`."""
    features, words = picker(columns.features), picker(columns.words)
    kind_numbers: dict[tuple[Compound, int], int] = {}
    for number, clause in zip(family.numbers, family.clauses, strict=True):
        constants = clause.constants
        # Entries on either side of a rule must keep their order against it.
        key = features(constants), bisect_left(rule_numbers, number)
        if key not in kind_numbers:
            kind_numbers[key] = len(kinds)
            kinds.append((family.predicate, columns))
        entry = _Entry(number, clause, kind_numbers[key], words(constants))
        entries.setdefault(constants[columns.name], []).append(entry)


def _words(entries: Sequence[_Entry]) -> Compound:
    if len(entries) == 1:
        return entries[0].words
    return tuple([word for entry in entries for word in entry.words])
