"""Matches terminals against the text, as it was generated, as prose, or as a person typed it.

A position is an offset in the text, so nothing is cut up first. What prose does is undone here:
a word may have gained a capital or lost a space, and a comma or a full stop may have been left out.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from lrgen.compiler.tables.model import Spacing
from lrgen.engine.builtins.spelling import as_atomic
from lrgen.engine.rules import Kind, Literal
from lrgen.parser.vocabulary import NextTokens, Vocabulary, token_spans
from lrgen.support.errors import ReadError
from lrgen.support.prose import (
    ABSORBING_COMMA,
    ABSORBING_FULL_STOP,
    CLITIC,
    FULL_STOPS,
    capitalised,
)
from lrgen.syntax import normalise, read_lf
from lrgen.terms import NIL, String, Term, Var, make_list, split_list
from lrgen.terms.writing import is_word_character

_STRAIGHT_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d\u201e", '\'\'"""')
_FIRST_LETTER = re.compile(r"[^\W_]")
_SENTENCE_OPENING = re.compile(rf"(?:\A|[{FULL_STOPS}])[^\w{FULL_STOPS}]*+_*+([^\W_])")
_ATTACHED_MARK = re.compile(r"(?<=[^ ])[,.;:!?](?![^ ])")
_ABBREVIATION = re.compile(
    r"\b(?:(?:[^\W\d_]{1,2}\.){2,}|(?:Inc|Ltd|Co|Corp|Bros|[JS]r|St|etc)\.)\Z"
)
_TITLE = re.compile(r"\b[A-Z][a-z]{0,2}\.\Z")

# The cost of a reading is the sum of these over its terminals, and the cheapest comes first.
_GUESSED_WORD = 10
_GUESS = 3
"""So two adjacent words are rather one name than two."""
_CHANGE_OF_CASE = 5
"""Unless just one of them has a capital, as in `Thai restaurant`."""
_UNDONE = 1
"""For a capital or a mark that prose would have had to add or leave out."""


class Latitude(NamedTuple):
    """How freely an open terminal takes text that is no word of the grammar."""

    words: int
    characters: int
    takes_anything: bool
    """True if it may take any type, and begin or end at any punctuation, as in `1+2`."""


LIKELY = Latitude(words=6, characters=40, takes_anything=False)
ANYTHING = Latitude(words=60, characters=400, takes_anything=True)


class Match(NamedTuple):
    term: Term
    end: int
    is_known: bool = False
    cost: int = 0
    is_left_out: bool = False
    """True of a mark that prose would not have written here."""


class Text(NamedTuple):
    """One way to take a sentence."""

    text: str
    is_prose: bool
    """True if any capital that begins a sentence may have been added."""


def likely_texts(sentence: str, vocabulary: Vocabulary) -> list[Text]:
    """All of these are parsed. The first is the one to explain a failure by."""
    typed = normalise(sentence)
    is_prose = not vocabulary.constants.keys().isdisjoint(_ATTACHED_MARK.findall(typed))
    if vocabulary.spacing is not Spacing.WORDS:
        return [Text(typed, is_prose and vocabulary.spacing is Spacing.MIXED)]
    typed = " ".join(typed.split())
    texts = [typed] if "." in vocabulary.longest else [_unstopped(typed, "."), typed]
    return [Text(text, is_prose) for text in dict.fromkeys(texts)]


def unlikely_texts(likely: Sequence[Text], vocabulary: Vocabulary) -> list[Text]:
    """These are tried only until one has a reading."""
    typed = likely[-1].text
    plain = typed.strip().translate(_STRAIGHT_QUOTES)
    texts = [_unstopped(text, stops) for text, stops in product((typed, plain), ("", ".!"))]
    if vocabulary.spacing is not Spacing.WORDS:
        # Characters are matched exactly, so here it is the text that must change.
        texts += [_ATTACHED_MARK.sub(r" \g<0>", text) for text in texts]
        lowered = [_SENTENCE_OPENING.sub(lambda found: _lowered(found[0]), text) for text in texts]
        texts += [*map(_lowered, texts), *lowered]
    candidates = (Text(text, is_prose) for text in texts for is_prose in (likely[0].is_prose, True))
    return [text for text in dict.fromkeys(candidates) if text not in likely]


def _lowered(text: str) -> str:
    return _FIRST_LETTER.sub(lambda letter: letter[0].lower()[0], text, count=1)


def _unstopped(text: str, stops: str) -> str:
    """Without a final stop that is attached to the last word."""
    return text[:-1] if len(text) > 1 and text[-1] in stops and text[-2] != " " else text


class Scanner:
    def __init__(self, vocabulary: Vocabulary, given: Text, latitude: Latitude) -> None:
        self.given = given
        self.text = text = given.text
        self.has_guessed = False
        self._vocabulary = vocabulary
        self._latitude = latitude
        self._has_spaces = vocabulary.spacing is not Spacing.CHARACTERS
        self._token_ends = dict(token_spans(text)) if self._has_spaces else {}
        self._token_ends[len(text)] = len(text)
        self._may_lack_marks = self._has_spaces and vocabulary.has_marks
        self._openings: set[int] = set()
        """Where a word may begin whose capital was added."""
        for found in _SENTENCE_OPENING.finditer(text):
            if given.is_prose or self.token_at(found.start(1)) not in vocabulary.longest:
                self._openings.update(range(found.start(), found.end()))
        self._guesses: dict[tuple[int, Kind, bool], list[Match]] = {}

    def lookahead(self, position: int) -> NextTokens:
        text, start = self.text, position
        while text[start : start + 1].isspace():
            start += 1
        is_by_word = self._vocabulary.spacing is Spacing.WORDS
        token = text[start : self._token_ends.get(start, start) if is_by_word else start + 1]
        tokens = token, *self._left_out(position)
        if start in self._openings:
            tokens += (_lowered(token),)
        return self._vocabulary.lookahead(tokens)

    def token_at(self, position: int) -> str:
        start = self._past_space(position)
        return self.text[start : self._token_ends.get(start, start + 1)]

    def fixed(self, terminal: Literal, start: int) -> Match | None:
        """The match of a terminal that has no variables."""
        kind, term = terminal.kind, terminal.term
        vocabulary = self._vocabulary
        if kind is Kind.WORD:
            is_plain = type(term) is str and term.isalnum()
            return self._phrase(term, [str(term)] if is_plain else self._pieces(term), start)
        if kind is Kind.WORDS and type(term) is not String:
            words = [piece for word in split_list(term)[0] for piece in self._pieces(word)]
            return self._phrase(term, words, start)
        text = vocabulary.spelt(terminal)
        if vocabulary.spacing is Spacing.WORDS:
            return self._phrase(term, text.split(" "), start)
        return Match(term, start + len(text), True) if self.text.startswith(text, start) else None

    def guesses(self, terminal: Literal, start: int) -> list[Match]:
        """What an open terminal might be at that place, shortest first."""
        self.has_guessed = True
        kind, wants_compound = terminal.kind, type(terminal.term) is not Var
        if (key := (start, kind, wants_compound)) not in self._guesses:
            if kind is Kind.WORD:
                found = self._words(start, wants_compound)
            elif kind is Kind.WORDS and self._has_spaces:
                found = self._word_lists(start)
            else:
                found = self._characters(start)
            self._guesses[key] = list(found)
        return self._guesses[key]

    def _pieces(self, word: Term) -> list[str]:
        """Prose treats each part of a word between single spaces as a word."""
        text = self._vocabulary.text_of(word)
        pieces = text.split(" ")
        return pieces if self._has_spaces and all(pieces) else [text]

    def _phrase(self, term: Term, words: Sequence[str], position: int) -> Match | None:
        text, edges = self.text, self._token_ends
        cost, is_left_out = 0, False
        for word in filter(None, words):
            start = self._past_space(position)
            if not text.startswith(word, start) and start in self._openings:
                word, cost = capitalised(word), cost + _UNDONE
            end = start + len(word)
            if text.startswith(word, start) and (
                not self._has_spaces or (start in edges and end in edges)
            ):
                position = self._past_space(end)
            elif word in self._left_out(position):
                cost, is_left_out = _UNDONE, True
            else:
                return None
        return Match(term, position, True, cost, is_left_out)

    def _left_out(self, position: int) -> list[str]:
        """The marks that prose would not have written at that place."""
        text = self.text
        if not self._may_lack_marks:
            return []
        end = position - text.endswith(" ", 0, position)
        last = text[end - 1 : end] if not text.endswith(" ", 0, max(end - 1, 0)) else ""
        if last and last in ABSORBING_FULL_STOP:
            return [".", ","]
        is_before_mark = end == position < len(text) and text[position] in ABSORBING_COMMA
        return [","] if is_before_mark or last == "," else []

    def _words(self, start: int, wants_compound: bool) -> Iterator[Match]:
        vocabulary, latitude = self._vocabulary, self._latitude
        for text in ("", *self._left_out(start)):
            values = filter(vocabulary.values.__contains__, vocabulary.constants.get(text, ()))
            yield from (Match(value, start, True, _UNDONE, True) for value in values)
        start = self._past_space(start)
        if not self._has_spaces and start < len(self.text):
            yield Match(ord(self.text[start]), start + 1)
        token, is_opening = self.token_at(start), start in self._openings
        longest = max(vocabulary.longest.get(form, 0) for form in (token, _lowered(token)))
        takes_terms = wants_compound or latitude.takes_anything
        for end in self._ends(start):
            text, after = self.text[start:end], self._past_space(end)
            is_in_reach = self._is_in_reach(text, takes_terms)
            if not is_in_reach and len(text) > longest:
                break
            may_guess = is_in_reach and self._may_guess(start, end)
            cost = self._cost(start, end)
            for form in dict.fromkeys((text, _lowered(text))) if is_opening else (text,):
                extra = _UNDONE * (form != text)
                if extra and not text.startswith(capitalised(form.partition(" ")[0])):
                    continue
                known = vocabulary.constants.get(form, [])
                for constant in known:
                    yield Match(
                        constant, after, True, extra + cost * (constant not in vocabulary.values)
                    )
                if may_guess and (self.given.is_prose or not extra):
                    terms = self._terms(form, takes_terms)
                    yield from (
                        Match(term, after, False, extra + cost)
                        for term in terms
                        if term not in known
                    )

    def _is_in_reach(self, text: str, takes_terms: bool) -> bool:
        """False if the text, and so any longer one, is too much for a guess."""
        latitude = self._latitude
        if not self._has_spaces:
            return len(text) <= latitude.characters * takes_terms
        if text.count(" ") >= latitude.words or len(text) > ANYTHING.characters:
            return False
        before, stop, _ = text.rpartition(". ")
        ends_sentence = stop and "." in self._vocabulary.constants and not latitude.takes_anything
        return not ends_sentence or any(
            name.search(before + ".") for name in (_TITLE, _ABBREVIATION)
        )

    def _may_guess(self, start: int, end: int) -> bool:
        if self._latitude.takes_anything or not self._has_spaces:
            return True
        text = self.text[start:end]
        is_mark = [
            mark in ",.;:" and mark in self._vocabulary.constants for mark in (text[0], text[-1])
        ]
        if is_mark[0] or (is_mark[1] and not _ABBREVIATION.search(text)):
            return False
        return self._may_cut(start) and self._may_cut(end)

    def _cost(self, start: int, end: int) -> int:
        """How unlikely it is that this text is one value of an open class."""
        text = self.text[start:end]
        words = text.split(" ")
        cost = _GUESS + _GUESSED_WORD * (len(words) + text.count(", "))
        cost += _CHANGE_OF_CASE * (words[0][:1].isupper() != words[-1][:1].isupper())
        lacks_its_stop = self.text.startswith(".", end) and _ABBREVIATION.search(f"{text}.")
        return cost + _GUESS * bool(lacks_its_stop)

    def _terms(self, text: str, of_any_type: bool) -> list[Term]:
        """The terms that are spelt so."""
        terms = list(reversed(as_atomic(text)))
        if of_any_type:
            terms.append(String(text))
            with suppress(ReadError):
                term = read_lf(text, self._vocabulary.operators)
                terms += [term] if type(term) is tuple else []
        return [term for term in terms if self._vocabulary.text_of(term) == text]

    def _word_lists(self, start: int) -> Iterator[Match]:
        """A list takes what stands between spaces, and may leave punctuation at the end."""
        yield Match(NIL, start)
        start = self._past_space(start)
        may_lower = self.given.is_prose and start in self._openings
        for end in islice(self._ends(start), self._latitude.characters):
            typed, after = self.text[start:end], self._past_space(end)
            for text in dict.fromkeys((typed, _lowered(typed))) if may_lower else (typed,):
                words = text.split()
                terms = [make_list([as_atomic(word)[-1] for word in words])]
                if self._latitude.takes_anything:
                    terms += make_list([String(word) for word in words]), String(text)
                cost = _GUESSED_WORD * len(words) + _UNDONE * (text != typed)
                yield from (Match(term, after, False, cost) for term in terms)

    def _characters(self, start: int) -> Iterator[Match]:
        if start < len(self.text):
            yield Match(ord(self.text[start]), start + 1)
        for end in range(start, min(start + self._latitude.characters, len(self.text)) + 1):
            text = self.text[start:end]
            known = self._vocabulary.constants.get(text, ())
            yield from (Match(term, end, True) for term in known if type(term) is String)
            yield Match(make_list([ord(character) for character in text]), end)
            if self._latitude.takes_anything:
                yield from (Match(term, end) for term in (make_list(text), text, String(text)))

    def _ends(self, start: int) -> Iterator[int]:
        """Where a word that begins here can end."""
        if not self._has_spaces:
            yield from range(start + 1, len(self.text) + 1)
            return
        while start < len(self.text) and start in self._token_ends:
            start = self._token_ends[start]
            if self.text[start - 1] != " ":
                yield start

    def _may_cut(self, position: int) -> bool:
        """True where a guess may begin or end: at a space, or where prose would take one away."""
        text, known = self.text, self._vocabulary.constants
        before = text[text.rfind(" ", 0, position) + 1 : position]
        after = text[position : (text.find(" ", position) + 1 or len(text) + 1) - 1]
        clitic = CLITIC.match(after)
        if (clitic and clitic[0] in known) or (
            before.endswith(("'", "’")) and (before in known or before.lower() in known)
        ):
            return True
        marks = [
            mark
            for side, mark in ((before, before[-1:]), (after, after[:1]))
            if not any(map(is_word_character, side))
        ]
        if self._vocabulary.spacing is Spacing.MIXED:
            return any(not mark or mark in known for mark in marks)
        return bool(marks)

    def _past_space(self, position: int) -> int:
        return position + (self._has_spaces and self.text.startswith(" ", position))
