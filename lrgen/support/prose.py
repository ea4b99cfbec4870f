"""Running text: sentences with a capital and attached punctuation, and counted nouns."""

import re

_CLOSING = re.compile(r"[.,;:!?%…)\]}»”’。、，！？；：،؛؟।]+|['’](?:s|m|d|re|ve|ll)|n['’]t")
_OPENING = re.compile(r"[(\[{«„“‘¿¡$£]+")
_FULL_STOPS = frozenset(".!?。！？")
_CLOSERS = {'"': '"', "„": "“"}
"""Quotation marks that close with a mark that can also open."""


def as_prose(sentence: str) -> str:
    """`how many rivers are in Utah ?` becomes `How many rivers are in Utah?`."""
    pieces: list[str] = []
    awaited: list[str] = []
    is_attached = wants_capital = True
    for word in sentence.split(" "):
        ends_quotation = awaited[-1:] == [word]
        if ends_quotation:
            awaited.pop()
        elif word in _CLOSERS:
            awaited.append(_CLOSERS[word])
        if not (is_attached or ends_quotation or _CLOSING.fullmatch(word)):
            pieces.append(" ")
        pieces.append(_capitalised(word) if wants_capital else word)
        is_attached = not ends_quotation and (word in _CLOSERS or bool(_OPENING.fullmatch(word)))
        if word in _FULL_STOPS:
            wants_capital = True
        elif any(map(str.isalnum, word)):
            wants_capital = False
    return "".join(pieces)


def _capitalised(word: str) -> str:
    """A word with a capital inside it, such as `iPhone`, is spelt as its author meant."""
    first = next((place for place, each in enumerate(word) if each.isalnum()), None)
    if first is None or not word.islower():
        return word
    return word[:first] + word[first].title() + word[first + 1 :]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
