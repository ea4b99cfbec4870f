"""What a grammar's sentence may look like after a person has typed it."""

import re
from itertools import product
from typing import NamedTuple

from lrgen.compiler.tables.model import Spacing
from lrgen.parser.scanner import Vocabulary, first_token
from lrgen.syntax import normalise

_STRAIGHT_QUOTES = str.maketrans("\u2018\u2019\u201c\u201d\u201e", '\'\'"""')
_FIRST_LETTER = re.compile(r"[^\W_]")


class Texts(NamedTuple):
    likely: list[str]
    """All of these are parsed. The first is the one to explain a failure by."""
    unlikely: list[str]
    """These are tried only until one has a reading."""


def texts_for(sentence: str, vocabulary: Vocabulary) -> Texts:
    typed = normalise(sentence)
    if vocabulary.spacing is Spacing.WORDS:
        typed = " ".join(typed.split())
    known = vocabulary.longest
    plain = typed.strip().translate(_STRAIGHT_QUOTES)
    letter = _FIRST_LETTER.search(typed)
    word = first_token(typed, letter.start()) if letter else ""
    has_added_capital = word not in known and _lowered(word) in known
    has_added_stop = vocabulary.spacing is Spacing.WORDS and "." not in known

    likely = _lowered(typed) if has_added_capital else typed
    likely = _unstopped(likely, ".") if has_added_stop else likely
    others = [
        _unstopped(_lowered(text) if lower else text, stops)
        for text, stops, lower in product((typed, plain), ("", ".!"), (False, True))
    ]
    first = list(dict.fromkeys((likely, typed)))
    return Texts(first, [each for each in dict.fromkeys(others) if each not in first])


def _lowered(text: str) -> str:
    return _FIRST_LETTER.sub(lambda letter: letter[0].lower()[0], text, count=1)


def _unstopped(text: str, stops: str) -> str:
    """Without a final stop that is attached to the last word."""
    return text[:-1] if len(text) > 1 and text[-1] in stops and text[-2] != " " else text
