"""Turns terminals into text. Each piece carries its own spacing, so pieces simply concatenate."""

import sys
from collections.abc import Callable
from operator import itemgetter

from lrgen.compiler.tables.model import Spacing
from lrgen.engine.rules import Kind
from lrgen.terms import NIL, QuotedNil, String, Term, split_list
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term

_EDGE = "\uffff"
"""Marks a word's ends among characters. Unicode reserves it for such private use."""

_SURROGATES = range(0xD800, 0xE000)
_SHORT_NUMBER = 2**64


class Spelling:
    def __init__(self, spacing: Spacing, operators: Operators) -> None:
        self.spacing = spacing
        self._operators = operators
        self.before_word = {Spacing.WORDS: " ", Spacing.MIXED: _EDGE}.get(spacing, "")
        self.after_word = _EDGE if spacing is Spacing.MIXED else ""
        self.finish: Callable[[str], str] = (
            _with_spaces if self.after_word else itemgetter(slice(len(self.before_word), None))
        )
        """Makes a sentence of concatenated pieces."""

    def spell(self, kind: Kind, term: Term) -> str:
        if kind is Kind.WORDS and type(term) is not String:
            return "".join([self.spell(Kind.WORD, word) for word in split_list(term)[0]])
        if kind is Kind.WORD or self.spacing is Spacing.WORDS:
            text = self.word(term) if kind is Kind.WORD else self._characters(term)
            return text and f"{self.before_word}{text}{self.after_word}"
        return self._characters(term)

    def word(self, term: Term) -> str:
        """A terminal without its spacing."""
        return self._character(term) if self.spacing is Spacing.CHARACTERS else self._text(term)

    def _characters(self, term: Term) -> str:
        items, tail = split_list(term)
        return "".join(map(self._character, items if tail == NIL else [term]))

    def _character(self, term: Term) -> str:
        if type(term) is int and 0 <= term <= sys.maxunicode and term not in _SURROGATES:
            return chr(term)
        return self._text(term)

    def _text(self, term: Term) -> str:
        if type(term) is str:
            return term
        if type(term) is String:
            return term.text
        if type(term) is QuotedNil or (type(term) is int and abs(term) < _SHORT_NUMBER):
            return str(term)
        return write_term(term, self._operators, compact=True)


def _with_spaces(text: str) -> str:
    return " ".join(filter(None, text.split(_EDGE)))
