"""Matches terminals against the text. A position is an offset in it, so nothing is cut up first."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from heapq import merge
from itertools import islice
from typing import NamedTuple

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.compiler import spacing_of
from lrgen.compiler.tables.model import Spacing
from lrgen.engine.builtins.spelling import as_atomic
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.generator.spelling import Spelling
from lrgen.parser.states import State
from lrgen.support.errors import ReadError
from lrgen.syntax import read_lf
from lrgen.terms import (
    NIL,
    String,
    Term,
    Var,
    arguments,
    is_ground,
    make_list,
    split_list,
    subterms,
)
from lrgen.terms.writing import is_word_character


def first_token(text: str, start: int = 0) -> str:
    """A run of letters and digits, or one other character."""
    end = start
    while end < len(text) and is_word_character(text[end]):
        end += 1
    return text[start : max(end, start + 1)]


class Vocabulary:
    def __init__(self, normal: NormalForm) -> None:
        self.operators = normal.grammar.program.operators
        self.spelling = Spelling(spacing_of(normal), self.operators)
        self.spacing = self.spelling.spacing
        self.constants: dict[str, list[Term]] = {}
        """By their text, all that may be words: some are only features or meanings."""
        self.longest: dict[str, int] = {}
        """For a first token, the length of the longest constant that begins with it."""
        for constant in dict.fromkeys(_constants(normal)):
            if text := self.text_of(constant):
                self.constants.setdefault(text, []).append(constant)
                token = first_token(text)
                self.longest[token] = max(len(text), self.longest.get(token, 0))

        self.states: dict[int, State] = {}
        self._rules: dict[tuple[Predicate, str | None], list[int]] = {}
        for number, rule in normal.definitions.rules.items():
            if rule.head.kind is Kind.NONTERMINAL:
                state = self.states[number] = State.of(rule)
                opening = self._opening(state.symbols)
                self._rules.setdefault((rule.head.predicate, opening), []).append(number)

    def text_of(self, word: Term) -> str:
        text = self.spelling.word(word)
        return " ".join(text.split()) if self.spacing is Spacing.WORDS else text

    def rules_at(self, predicate: Predicate, text: str, position: int) -> Iterator[int]:
        """The rules, in order, that do not begin with some other word."""
        token = self._index_key(text, position)
        return merge(*(self._rules.get((predicate, each), ()) for each in (None, token)))

    def _opening(self, symbols: Sequence[Literal]) -> str | None:
        if not symbols or symbols[0].kind is Kind.NONTERMINAL or not is_ground(symbols[0].term):
            return None
        text = self.spelling.finish(self.spelling.spell(symbols[0].kind, symbols[0].term))
        return self._index_key(text.lstrip(), 0) if text.strip() else None

    def _index_key(self, text: str, position: int) -> str:
        while text[position : position + 1].isspace():
            position += 1
        if self.spacing is Spacing.WORDS:
            return first_token(text, position)
        return text[position : position + 1]


def _constants(normal: NormalForm) -> Iterator[Term]:
    for rule in normal.definitions.rules.values():
        for literal in (rule.head, *rule.body):
            if literal.kind in (Kind.ENTRY, Kind.UNSUPPORTED):
                continue
            is_terminal = literal.has_words and not literal.is_call
            for term in (literal.term,) if is_terminal else arguments(literal.term):
                leaves = (each for each in subterms(term) if type(each) not in (tuple, Var))
                yield from (each for each in leaves if each != NIL)
    for members in normal.lexicon.classes:
        for name, words in members.items():
            yield from (*words, name)


class Guessing(NamedTuple):
    """How freely a variable terminal takes text that is no word of the grammar."""

    tokens: int
    characters: int
    takes_any_type: bool
    splits_words: bool
    """Whether it may begin or end at punctuation between letters, as in `O'Neill` or `1+2`."""


LIKELY = Guessing(tokens=6, characters=40, takes_any_type=False, splits_words=False)
ANYTHING = Guessing(tokens=60, characters=400, takes_any_type=True, splits_words=True)


class Match(NamedTuple):
    term: Term
    end: int
    is_known: bool = False


class Scanner:
    def __init__(self, vocabulary: Vocabulary, text: str, guessing: Guessing) -> None:
        self.text = text
        self.has_guessed = False
        self._vocabulary = vocabulary
        self._guessing = guessing
        self._has_spaces = vocabulary.spacing is not Spacing.CHARACTERS

    def matches(self, terminal: Literal, start: int) -> Iterator[Match]:
        """What the terminal might be at that place, shortest first."""
        kind, term = terminal.kind, terminal.term
        if is_ground(term):
            end = self._fixed(kind, term, start)
            return iter(() if end is None else (Match(term, end, True),))
        self.has_guessed = True
        if kind is Kind.WORD:
            return self._words(start, wants_compound=type(term) is not Var)
        if kind is Kind.WORDS and self._has_spaces:
            return self._word_lists(start)
        return self._characters(start)

    def word_at(self, position: int) -> Match:
        """The next token, and where the one after it begins."""
        start = self._past_space(position)
        token = first_token(self.text, start)
        return Match(token, self._past_space(start + len(token)))

    def _fixed(self, kind: Kind, term: Term, start: int) -> int | None:
        spelling = self._vocabulary.spelling
        if kind is Kind.WORD:
            return self._word(self._vocabulary.text_of(term), start)
        if kind is Kind.WORDS and type(term) is not String:
            end: int | None = start
            for word in split_list(term)[0]:
                end = None if end is None else self._fixed(Kind.WORD, word, end)
            return end
        text = spelling.finish(spelling.spell(kind, term))
        if spelling.spacing is Spacing.WORDS:
            return self._word(text, start)
        return start + len(text) if self.text.startswith(text, start) else None

    def _word(self, word: str, start: int) -> int | None:
        if not word:
            return start
        start = self._past_space(start)
        end = start + len(word)
        is_there = self.text.startswith(word, start) and self._is_edge(start) and self._is_edge(end)
        return self._past_space(end) if is_there else None

    def _words(self, start: int, wants_compound: bool) -> Iterator[Match]:
        vocabulary, guessing = self._vocabulary, self._guessing
        start = self._past_space(start)
        if not self._has_spaces and start < len(self.text):
            yield Match(ord(self.text[start]), start + 1)
        reach = start + vocabulary.longest.get(first_token(self.text, start), 0)
        takes_terms = wants_compound or guessing.takes_any_type
        guesses = guessing.tokens if self._has_spaces else guessing.characters * takes_terms
        for count, end in enumerate(self._ends(start)):
            if count >= guesses and end > reach:
                break
            text, after = self.text[start:end], self._past_space(end)
            known = vocabulary.constants.get(text, [])
            yield from (Match(each, after, True) for each in known)
            if count < guesses and self._may_cut(start) and self._may_cut(end):
                terms = self._terms(text, takes_terms)
                yield from (Match(each, after) for each in terms if each not in known)

    def _terms(self, text: str, of_any_type: bool) -> list[Term]:
        """The terms that are spelt so."""
        terms = list(reversed(as_atomic(text)))
        if of_any_type:
            terms.append(String(text))
            with suppress(ReadError):
                term = read_lf(text, self._vocabulary.operators)
                terms += [term] if type(term) is tuple else []
        return [each for each in terms if self._vocabulary.text_of(each) == text]

    def _word_lists(self, start: int) -> Iterator[Match]:
        """A list takes what stands between spaces, and may leave punctuation at the end."""
        yield Match(NIL, start)
        start = self._past_space(start)
        for end in islice(self._ends(start), self._guessing.characters):
            text, after = self.text[start:end], self._past_space(end)
            words = text.split()
            yield Match(make_list([as_atomic(each)[-1] for each in words]), after)
            if self._guessing.takes_any_type:
                yield Match(make_list([String(each) for each in words]), after)
                yield Match(String(text), after)

    def _characters(self, start: int) -> Iterator[Match]:
        if start < len(self.text):
            yield Match(ord(self.text[start]), start + 1)
        for end in range(start, min(start + self._guessing.characters, len(self.text)) + 1):
            text = self.text[start:end]
            known = self._vocabulary.constants.get(text, ())
            yield from (Match(each, end, True) for each in known if type(each) is String)
            yield Match(make_list([ord(each) for each in text]), end)
            if self._guessing.takes_any_type:
                yield from (Match(each, end) for each in (make_list(text), text, String(text)))

    def _ends(self, start: int) -> Iterator[int]:
        """Where a word that begins here can end."""
        if self._is_edge(start):
            for end in range(start + 1, len(self.text) + 1):
                if self._is_edge(end) and not (self._has_spaces and self.text[end - 1] == " "):
                    yield end

    def _may_cut(self, position: int) -> bool:
        """Whether a guessed word may have an end here: at a space, or at punctuation beside one."""
        if self._guessing.splits_words or not self._has_spaces:
            return True
        before = self.text[self.text.rfind(" ", 0, position) + 1 : position]
        after = self.text[position : (self.text.find(" ", position) + 1 or len(self.text) + 1) - 1]
        if self._vocabulary.spacing is Spacing.MIXED:
            return not (before and after)
        return not all(any(map(is_word_character, side)) for side in (before, after))

    def _is_edge(self, position: int) -> bool:
        if not self._has_spaces or not 0 < position < len(self.text):
            return True
        return not all(map(is_word_character, self.text[position - 1 : position + 1]))

    def _past_space(self, position: int) -> int:
        return position + (self._has_spaces and self.text.startswith(" ", position))
