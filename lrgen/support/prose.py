"""Running text: sentences with a capital and attached punctuation, and counted nouns.

The parser undoes all of this, by the patterns that are public here.
"""

import re
from collections.abc import Sequence

CLITIC = re.compile(r"(?:['’](?:s|m|d|re|ve|ll)|n['’]t)\b")
FULL_STOPS = ".!?。！？"
ABSORBING_COMMA = ",.;:!?)]"
"""A comma is left out before these marks."""
ABSORBING_FULL_STOP = ".!?"
"""A full stop is left out after these marks, as in `U.S.`"""

_CLOSING = re.compile(rf"[.,;:!?%‰…)\]}}»”’。、，！？；：،؛؟।¢]+|{CLITIC.pattern}")
_OPENING = re.compile(r"[(\[{«„“‘¿¡]+")
_ELISION = re.compile(
    r"(?i)(?:[cdjlmnost]|(?:jus|lors|puis|quoi|quel)?qu|(?:a|da|de|ne|su|que|be)ll"
    r"|(?:ness)?un|quest|sant|anch|dov|com|cos|senz|tutt|mezz)['’]"
)
_CURRENCY = re.compile(r"[A-Z]{0,2}[$£¥\u20a0-\u20c0]")
_AMOUNT = re.compile(r"[-−.]?\d")
_CLOSERS = {'"': '"', "„": "“", "'": "'"}
"""Quotation marks that close with a mark that can also open."""

_UNUSUAL_MARK = re.compile(
    r"""[^a-zA-Z0-9 ](?!
          (?<=\w\ [,.]) (?:\ [^\W_]|\Z)      # a comma or a full stop after a word
        | (?<=\w.) (?<!\ n['’]) \w           # a mark inside a word
        | (?<=\w\ [$£€]) \d
        | (?<=\w)
    )""",
    re.VERBOSE,
)


def as_prose(sentence: str) -> str:
    """`how many rivers are in Utah ?` becomes `How many rivers are in Utah?`."""
    if _UNUSUAL_MARK.search(sentence) or not sentence[:1].isalnum():
        return _joined(sentence.split(" "))
    # Most text has only commas and full stops between its words, which is far quicker to mend.
    text = ""
    for part in sentence.replace(" ,", ",").split(" . "):
        if part.partition(" ")[0].islower():
            part = part[0].title() + part[1:]
        text = f"{text}. {part}" if text else part
    return text[:-2] + "." if text[-2:] == " ." else text


def capitalised(word: str) -> str:
    """A word with a capital inside it, such as `iPhone`, is spelt as its author meant."""
    first = next((place for place, letter in enumerate(word) if letter.isalnum()), None)
    if first is None or not word.islower():
        return word
    return word[:first] + word[first].title() + word[first + 1 :]


def _joined(words: Sequence[str]) -> str:
    pieces: list[str] = []
    awaited: list[str] = []
    is_attached = wants_capital = True
    for index, word in enumerate(words):
        if word.isalnum() and not (wants_capital or is_attached):
            pieces += " ", word
            continue
        if word in (",", ".") and _is_absorbed(words, index):
            wants_capital |= word == "."
            continue
        if word == "'" and _is_apostrophe(words, index, is_quoting="'" in awaited):
            closes, opens = True, bool(_ELISION.fullmatch(words[index - 1] + word))
        elif awaited and word == awaited[-1]:
            awaited.pop()
            closes, opens = True, False
        elif word in _CLOSERS:
            awaited.append(_CLOSERS[word])
            closes, opens = False, True
        else:
            closes = bool(_CLOSING.fullmatch(word))
            opens = _leans_forward(words, index)
        if not (is_attached or closes):
            pieces.append(" ")
        pieces.append(capitalised(word) if wants_capital else word)
        is_attached = opens
        if len(word) == 1 and word in FULL_STOPS:
            wants_capital = True
        elif wants_capital and any(map(str.isalnum, word)):
            wants_capital = False
    return "".join(pieces)


def _is_absorbed(words: Sequence[str], index: int) -> bool:
    """True if a neighbouring mark does the work of this comma or full stop."""
    if words[index] == ",":
        following = _after(words, index)
        return len(following) == 1 and following in ABSORBING_COMMA
    start = index
    while start and words[start - 1] == ",":
        start -= 1
    is_in_ellipsis = "\0.\0.\0.\0" in "\0".join(("", *words[max(index - 2, 0) : index + 3], ""))
    return (
        start > 0 and words[start - 1].endswith(tuple(ABSORBING_FULL_STOP)) and not is_in_ellipsis
    )


def _leans_forward(words: Sequence[str], index: int) -> bool:
    """True of an opening bracket, an elided word such as `l'`, and the `$` of `$5`."""
    before, word, following = words[index - 1] if index else "", words[index], _after(words, index)
    if _CURRENCY.fullmatch(word):
        return bool(_AMOUNT.match(following)) and not (word == "€" and before[-1:].isdigit())
    if _ELISION.fullmatch(word):
        return following[:1].isalnum()
    return bool(_OPENING.fullmatch(word))


def _is_apostrophe(words: Sequence[str], index: int, is_quoting: bool) -> bool:
    """Tells the `'` of `dogs ' bone` or `l ' homme` from a quotation mark."""

    def may_be(at: int) -> bool:
        before, following = words[at - 1], _after(words, at)
        fits = before.endswith(("s", "x", "z")) or _ELISION.fullmatch(before + "'")
        return at > 0 and bool(fits) and following[:1].isalnum()

    other = next((at for at in range(index + 1, len(words)) if words[at] == "'"), None)
    if other is None:
        return index > 0 and not is_quoting
    return may_be(index) and may_be(other) != is_quoting


def _after(words: Sequence[str], index: int) -> str:
    return words[index + 1] if index + 1 < len(words) else ""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
