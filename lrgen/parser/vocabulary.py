"""The words that a grammar knows, and which of its rules can begin with each."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import TypeAlias

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.terminals import Terminals
from lrgen.compiler.tables.compiler import spacing_of
from lrgen.compiler.tables.model import Spacing
from lrgen.engine.rules import PUSHBACK, Kind, Literal, Predicate, Rule
from lrgen.engine.unfolding import Unfold, compile_rule
from lrgen.generator.spelling import Spelling
from lrgen.parser.states import RuleState
from lrgen.support.prose import as_prose
from lrgen.terms import NIL, Term, Var, arguments, functor, is_ground, subterms
from lrgen.terms.writing import is_word_character

_TOKEN = re.compile(r"(?s)\w+?(?=n['’]t\b)|\w+|.")
_MAYBE_A_MARK = re.compile(r"[^\x00-\x7f\w]")

Symbol: TypeAlias = Predicate | Literal | None
"""A symbol without its features: a nonterminal, a fixed terminal, or None for an open one."""


def token_spans(text: str) -> Iterator[tuple[int, int]]:
    """A token is a run of letters and digits, or one other character. `n't` begins a new one."""
    if not text.isascii():
        text = _MAYBE_A_MARK.sub(lambda mark: "a" if is_word_character(mark[0]) else mark[0], text)
    return (token.span() for token in _TOKEN.finditer(text))


def first_token(text: str) -> str:
    return text if text.isalnum() else text[: next(token_spans(text), (0, 0))[1]]


class ChartProduction:
    """A rule of the normal form, or one member's instance of a lexical class's rule."""

    def __init__(self, number: int, state: RuleState, member: int = 0) -> None:
        self.number = number
        self.order = number, member
        self.state = state
        self.symbols = tuple(map(_symbol, state.symbols))

    @cached_property
    def unfold(self) -> Unfold:
        """Gives the terms of the symbols, and then those of the goals."""
        head, symbols, goals = self.state
        return compile_rule(Rule(Literal(Kind.NONTERMINAL, head), (*symbols, *goals)))


@dataclass(frozen=True, eq=False)
class NextTokens:
    """The tokens that the text may be taken to have at some place, and what can begin there."""

    tokens: Set[str]
    beginners: Set[Predicate]


@dataclass(frozen=True, eq=False)
class _ClassRule:
    """The rule of a lexical class that begins with a member's word."""

    production: ChartProduction
    entry: Literal
    rows: Mapping[str, list[tuple[int, tuple[Term, ...]]]]
    """By their word's first token, the members' places in the class, names and words."""

    def instances(self, token: str) -> Iterator[ChartProduction]:
        head, symbols, goals = self.production.state
        others = tuple(goal for goal in goals if goal is not self.entry)
        for member, row in self.rows.get(token, ()):
            values = dict(zip(arguments(self.entry.term), row, strict=True))
            state = RuleState(head, symbols, others).resolved(values)
            yield ChartProduction(self.production.number, state, member)


_ANY_TOKEN = ""
"""Stands for the first token of an open terminal, and so is in every lookahead."""


class Vocabulary:
    def __init__(self, normal: NormalForm) -> None:
        self.operators = normal.grammar.program.operators
        self.spelling = Spelling(spacing_of(normal), self.operators)
        self.spacing = self.spelling.spacing
        self.characters_are_atoms: bool | None = None
        """For a judge, if the text is all characters and the rules tell how Prolog has them."""
        if normal.judge and self.spacing is Spacing.CHARACTERS:
            rules = normal.definitions.rules.values()
            self.characters_are_atoms = Terminals(rules, normal.grammar.program).are_atoms
        self.constants: dict[str, list[Term]] = {}
        """By their text, all that may be words: some are only features or meanings."""
        self.values: set[Term] = set()
        """The constants that rules and facts pass around, and so may put in an open terminal."""
        self.longest: dict[str, int] = {}
        """For a first token, the length of the longest constant that begins with it."""
        self._gather_constants(normal)
        self.has_marks = any("," in text or "." in text for text in self.constants)

        productions = [
            (rule.head.predicate, ChartProduction(number, RuleState.of(rule)))
            for number, rule in normal.definitions.rules.items()
            if rule.head.kind is Kind.NONTERMINAL
        ]
        self.has_pushback = any(
            functor(symbol.term) == (PUSHBACK, 1)
            for _, production in productions
            for symbol in production.state.symbols
        )
        self.nullable: set[Predicate] = set()
        """The nonterminals that may have no text, short of an open terminal that matches none."""
        while found := {
            predicate
            for predicate, production in productions
            if predicate not in self.nullable and all(map(self.may_be_empty, production.symbols))
        }:
            self.nullable |= found
        self.right_recursive = self._right_recursive(productions)
        self._by_token: dict[tuple[Predicate, str], list[ChartProduction]] = {}
        self._by_lookahead: dict[Predicate, list[ChartProduction]] = {}
        self._class_rules: dict[Predicate, list[_ClassRule]] = {}
        self._begun_by: dict[Predicate | str, set[Predicate]] = {}
        for predicate, production in productions:
            self._index(predicate, production, normal)
        self._beginners: dict[frozenset[Predicate], Set[Predicate]] = {}
        self._lookaheads: dict[tuple[str, ...], NextTokens] = {}

    def text_of(self, word: Term) -> str:
        text = self.spelling.word(word)
        return " ".join(text.split()) if self.spacing is Spacing.WORDS else text

    def spelt(self, terminal: Literal) -> str:
        """The text of a terminal that has no variables."""
        return self.spelling.finish(self.spelling.spell(terminal.kind, terminal.term))

    def lookahead(self, tokens: Sequence[str]) -> NextTokens:
        known = (_ANY_TOKEN, *filter(self._begun_by.__contains__, tokens))
        if known not in self._lookaheads:
            direct = frozenset().union(*[self._begun_by.get(token, ()) for token in known])
            if direct not in self._beginners:
                self._beginners[direct] = closure(direct, self._begun_by)
            self._lookaheads.setdefault(known, NextTokens(set(known), self._beginners[direct]))
        return self._lookaheads[known]

    def productions(self, predicate: Predicate, lookahead: NextTokens) -> list[ChartProduction]:
        """The predicate's rules, in order, that do not begin with some other word."""
        found = [
            production
            for production in self._by_lookahead.get(predicate, ())
            if self._may_begin(production, lookahead)
        ]
        for token in lookahead.tokens:
            found += self._by_token.get((predicate, token), ())
            for rule in self._class_rules.get(predicate, ()):
                found += rule.instances(token)
        return sorted(found, key=attrgetter("order"))

    def _may_begin(self, production: ChartProduction, lookahead: NextTokens) -> bool:
        return all(map(self.may_be_empty, production.symbols)) or any(
            corner in lookahead.beginners or corner in lookahead.tokens
            for corner in self._left_corners(production)
        )

    def may_be_empty(self, symbol: Symbol) -> bool:
        if isinstance(symbol, Literal):
            return not self.spelt(symbol)
        return symbol in self.nullable

    def _left_corners(self, production: ChartProduction) -> Iterator[Predicate | str]:
        """The nonterminals and the tokens that the rule can begin with."""
        for symbol in production.symbols:
            if not isinstance(symbol, Literal):
                yield symbol or _ANY_TOKEN
            elif text := self.spelt(symbol):
                yield self._opening(text)
            if not self.may_be_empty(symbol):
                return

    def _opening(self, text: str) -> str:
        text = text.lstrip()
        return first_token(text) if self.spacing is Spacing.WORDS else text[:1]

    def _index(self, predicate: Predicate, production: ChartProduction, normal: NormalForm) -> None:
        corners: Iterable[Predicate | str] = list(self._left_corners(production))
        first = production.symbols[0] if production.symbols else None
        if class_rule := self._class_rule(production, normal):
            self._class_rules.setdefault(predicate, []).append(class_rule)
            corners = class_rule.rows
        elif isinstance(first, Literal) and (text := self.spelt(first)):
            self._by_token.setdefault((predicate, self._opening(text)), []).append(production)
        else:
            self._by_lookahead.setdefault(predicate, []).append(production)
        for corner in corners:
            self._begun_by.setdefault(corner, set()).add(predicate)

    def _class_rule(self, production: ChartProduction, normal: NormalForm) -> _ClassRule | None:
        _, symbols, goals = production.state
        entry = next((goal for goal in goals if goal.kind is Kind.ENTRY), None)
        if entry is None or not symbols or symbols[0].kind is Kind.NONTERMINAL:
            return None
        assert type(entry.term) is tuple
        number, *columns = entry.term
        if symbols[0].term not in columns or any(type(column) is not Var for column in columns):
            return None
        place = columns.index(symbols[0].term)
        rows: dict[str, list[tuple[int, tuple[Term, ...]]]] = {}
        for member, (name, words) in enumerate(normal.lexicon.classes[number].items()):
            row = name, *words
            token = self._opening(self.spelt(symbols[0].with_term(row[place])))
            rows.setdefault(token, []).append((member, row))
        return _ClassRule(production, entry, rows)

    def _right_recursive(
        self, rules: Sequence[tuple[Predicate, ChartProduction]]
    ) -> Set[Predicate]:
        ended_by: dict[Predicate | str, set[Predicate]] = {}
        for predicate, production in rules:
            for symbol in reversed(production.symbols):
                if isinstance(symbol, Predicate):
                    ended_by.setdefault(symbol, set()).add(predicate)
                if not self.may_be_empty(symbol):
                    break
        return {
            predicate
            for predicate in {predicate for predicate, _ in rules}
            if predicate in closure(ended_by.get(predicate, ()), ended_by)
        }

    def _gather_constants(self, normal: NormalForm) -> None:
        constants: dict[Term, None] = {}
        for constant, is_value in _constants(normal):
            constants[constant] = None
            if is_value:
                self.values.add(constant)
        for constant in constants:
            text = self.text_of(constant)
            # Prose attaches the punctuation inside a constant too.
            forms = {text, as_prose(f"x {text}")[2:]} if " " in text.strip() else (text,)
            for form in forms:
                self.constants.setdefault(form, []).append(constant)
                token = first_token(form)
                self.longest[token] = max(len(form), self.longest.get(token, 0))


def _symbol(literal: Literal) -> Symbol:
    if literal.kind is Kind.NONTERMINAL:
        return literal.predicate
    return Literal(literal.kind, literal.term) if is_ground(literal.term) else None


def closure(
    start: Iterable[Predicate], edges: Mapping[Predicate | str, Iterable[Predicate]]
) -> Set[Predicate]:
    found = set(start)
    stack = list(found)
    while stack:
        for predicate in edges.get(stack.pop(), ()):
            if predicate not in found:
                found.add(predicate)
                stack.append(predicate)
    return found


def _constants(normal: NormalForm) -> Iterator[tuple[Term, bool]]:
    """Each constant, with False where it is written as a terminal."""
    for rule in normal.definitions.rules.values():
        for literal in (rule.head, *rule.body):
            if literal.kind in (Kind.ENTRY, Kind.UNSUPPORTED):
                continue
            is_terminal = literal.has_words and not literal.is_call
            for term in (literal.term,) if is_terminal else arguments(literal.term):
                for leaf in subterms(term):
                    if type(leaf) not in (tuple, Var) and leaf != NIL:
                        yield leaf, not is_terminal
    for members in normal.lexicon.classes:
        for name, words in members.items():
            yield from ((constant, True) for constant in (*words, name))
