"""Common slips of authors who are new to Prolog, each with what to write instead."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.syntax.prolog.faults import Fault, shown
from lrgen.syntax.prolog.literals import is_unclosed
from lrgen.syntax.prolog.precedence import MISSING_COMMA
from lrgen.syntax.prolog.tokens import QUOTES, is_layout

_OPERATORS = {
    "<=": ("=<",),
    "=>": (">=",),
    "!=": ("\\=", "=\\="),
    "!==": ("\\==",),
    "<>": ("\\=", "=\\="),
    "/=": ("\\=", "=\\="),
    "===": ("==",),
    "&&": (",",),
    "||": (";",),
}
_OPERATOR = re.compile(r"[<=>!/&|]++")
_BARE_PUNCTUATION = re.compile(rf"[,(){{}}|{QUOTES}][ \t]*+[],]|\.[ \t]++[],]|%[],]")
_APOSTROPHES = re.compile(r"[^\W\d]\w*+(?:'[^\W\d]\w*+)++|'(\w++(?:'\w++)++)'")
_ELEMENT = re.compile(r"([^][(){},|]*?)\s*+[]),|]")
_WORDS = re.compile(r"\w++(?:[ \t]++\w++)++")
_PUNCTUATED_WORD = re.compile(r"\w[\w.!?&@#$-]*+")
_LONGEST_PHRASE = 60


class Slip(NamedTuple):
    start: int
    end: int
    message: str
    replacements: Sequence[str]
    """The likeliest comes first."""


class _Place(NamedTuple):
    token: re.Match[str]
    bracket: str
    """The innermost open one. It is `f(` for a compound's arguments."""
    starts_element: bool


def unquoted_word(tokens: Sequence[re.Match[str]]) -> Slip | None:
    """A word that lacks its quotes. It upsets brackets or quotes, so it precedes other faults."""
    for token, bracket, starts_element in _places(tokens):
        text, at = token.string, token.start(1)
        if word := _APOSTROPHES.match(text, at):
            quoted = _quoted(word[1] or word[0])
            message = f"`'` starts or ends a quote; write a word with an apostrophe as in {quoted}"
            return Slip(at, word.end(), message, [quoted])
        is_bare = bracket == "[" and starts_element and _BARE_PUNCTUATION.match(text, at)
        if is_bare and (text[at] not in QUOTES or is_unclosed(token[1])):
            quoted = _quoted(text[at])
            return Slip(at, at + 1, f"as a word, `{text[at]}` needs quotes: [{quoted}]", [quoted])
    return None


def slip_behind(fault: Fault, tokens: Sequence[re.Match[str]]) -> Slip | None:
    if fault.token >= len(tokens):
        return None
    return _foreign_operator(fault, tokens) or _run_of_words(fault, tokens)


def _foreign_operator(fault: Fault, tokens: Sequence[re.Match[str]]) -> Slip | None:
    token = tokens[fault.token]
    if "clash" in fault.message and token[1] != "=>":
        return None  # The grammar has declared it.
    # `||` is two tokens, and the fault is at either.
    for start in (token.start(1), max(token.start(1) - 1, 0)):
        found = _OPERATOR.match(token.string, start)
        if found and (meant := _OPERATORS.get(found[0])):
            message = f"Prolog writes `{found[0]}` as `{meant[0]}`"
            message += "".join(f", or between numbers as `{each}`" for each in meant[1:])
            return Slip(start, found.end(), message, meant)
    return None


def _run_of_words(fault: Fault, tokens: Sequence[re.Match[str]]) -> Slip | None:
    """An argument or a list element such as `partly cloudy`, `3rd` or `hello!`."""
    text, at = tokens[fault.token].string, tokens[fault.token].start(1)
    firsts = [each for each in _places(tokens[: fault.token]) if each.starts_element]
    if not firsts or firsts[-1].bracket not in ("[", "f("):
        return None
    start = firsts[-1].token.start(1)
    element = _ELEMENT.match(text, start, start + _LONGEST_PHRASE)
    if not element or element.end(1) <= at:
        return None
    phrase, end = element[1], element.end(1)
    if _PUNCTUATED_WORD.fullmatch(phrase):
        message = f"as one word, {shown(phrase)} needs quotes: {_quoted(phrase)}"
        return Slip(start, end, message, [_quoted(phrase)])
    if not (fault.message.startswith(MISSING_COMMA) and _WORDS.fullmatch(phrase)):
        return None
    words = phrase.split()
    apart, joined = ", ".join(words), [_quoted(" ".join(words))]
    if any(len(each) < 3 and not each.islower() and not each.isdigit() for each in words):
        return Slip(start, end, fault.message, [apart])  # Such as `X`, which is no part of a name.
    if phrase[0].islower():
        joined.append("_".join(words))
    advice = f"Write `{apart}`, or for one name {' or '.join(f'`{each}`' for each in joined)}."
    return Slip(start, end, f"{fault.message}\n{advice}", [apart, *joined])


def _places(tokens: Sequence[re.Match[str]]) -> Iterator[_Place]:
    brackets, previous = [""], ""
    for token in tokens:
        kind, at = token[1], token.start(1)
        yield _Place(token, brackets[-1], previous in ("(", "[", ",") and not kind.isspace())
        if kind in ("(", "[", "{"):
            has_name = kind == "(" and token.string[at - 1 : at].isalnum()
            brackets.append("f(" if has_name else kind)
        elif kind in (")", "]", "}") and len(brackets) > 1:
            brackets.pop()
        previous = previous if is_layout(kind) else kind


def _quoted(word: str) -> str:
    return "'" + word.replace("'", "''") + "'"
