"""Cuts text into clauses and tokens, and defines the errors that point at a token.

The regular expressions accept any text, and take linear time. `literals` decides whether a token
is well formed.
"""

import re
from functools import cached_property, lru_cache

from lrgen.support import limits
from lrgen.terms.writing import ASCII_SYMBOLS, is_symbol_character, is_word_character


class Fault(Exception):
    """A syntax error at the token numbered `token`, in the clause that is being read."""

    def __init__(self, message: str, token: int) -> None:
        super().__init__(message)
        self.message = message
        self.token = token


class BadToken(Exception):
    """A token that is wrong wherever it stands."""

    def __init__(self, message: str, text: str) -> None:
        super().__init__(message)
        self.message = message
        self.text = text


def shown(token: str) -> str:
    """A token as a message quotes it."""
    line = token.splitlines()[0]
    return f"`{token}`" if line == token and len(token) <= 40 else f"`{line[:37]}...`"


def too_deep(token: int) -> Fault:
    return Fault(f"this term passes the nesting limit of {limits.NESTING:,} levels", token)


QUOTES = "'\"`"
ESCAPE = r"\\(?:x[0-9a-fA-F]++\\?|[0-7]++\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\r\n|[\s\S])"

_BREAKS_IN_QUOTES = limits.QUOTE_LINES - 1
_COMMENT = r"%[^\r\n]*+|/\*[\s\S]*?\*/"
_FULL_STOP = r"\.(?![^\s%])"
_CHARACTER = rf"(?:{ESCAPE}|''|[^\r\n])"
_UNUSUAL = re.compile(r"[^\x00-\x7f\w\s]")


class Lexer:
    """The patterns for texts that hold the given combining marks and non-ASCII symbols."""

    def __init__(self, marks: str, symbols: str) -> None:
        self._marks = marks
        self._symbols = re.escape(ASCII_SYMBOLS) + symbols

    @cached_property
    def clause(self) -> re.Pattern[str]:
        """Layout, then a clause as group 1. That stops short at whatever is never closed."""
        return re.compile(
            rf"(?:[\s\ufeff]++|{_COMMENT}|\A#![^\r\n]*+)*+"
            rf"((?:[^{QUOTES}%{self._symbols}]++"
            rf"|(?!{_FULL_STOP}|/\*)[{self._symbols}]++"
            rf"|(?<=\b0)'{_CHARACTER}|(?<=[0-9])'(?=[0-9a-zA-Z])"
            rf"|{_quoted(_BREAKS_IN_QUOTES)}|{_COMMENT})*+"
            r"(?P<stop>\.)?)"
        )

    @cached_property
    def token(self) -> re.Pattern[str]:
        """A token as group 1.

        Comments are tokens, and so is a space before a bracket or a digit, where it matters:
        `f (` is no functor and `- 1` no negative number.
        """
        return self._token(_BREAKS_IN_QUOTES)

    @cached_property
    def token_within_line(self) -> re.Pattern[str]:
        """As `token`, but a quote that is still open at the end of its line ends there."""
        return self._token(0)

    def _token(self, breaks_in_quotes: int) -> re.Pattern[str]:
        word = rf"[\w{self._marks}]"
        number = (
            rf"0'{_CHARACTER}(?:(?![\w]){word})*+|[0-9]++'[0-9a-zA-Z]++"
            r"|0x[0-9a-fA-F]++|0o[0-7]++|0b[01]++"
            r"|[0-9]++(?:(?:(?:_\s*+| )[0-9]++)++|r[0-9]++"
            r"|(?:\.[0-9]++(?:Inf|NaN)?)?(?:[eE][+-]?[0-9]++)?)"
        )
        return re.compile(
            rf"(?: (?![({{0-9]))?+([][(),|]|[a-zA-Z_]{word}*+|{_COMMENT}|/\*[\s\S]*+"
            rf"|[{self._symbols}]++|{number}|{word}++|{_quoted(breaks_in_quotes)}"
            rf"|[{QUOTES}][^\r\n]*+|\S|\s(?=[({{0-9]))"
        )


def _quoted(line_breaks: int) -> str:
    patterns = []
    for quote in QUOTES:
        line = rf"(?:[^{quote}\\\r\n]++|{quote}{quote}|{ESCAPE})*+"
        patterns.append(rf"{quote}(?:{line}(?:\r\n?|\n)){{0,{line_breaks}}}+{line}{quote}")
    return "|".join(patterns)


def lexer_for(text: str) -> Lexer:
    """`re` has no classes for marks and symbols, so each lexer lists those of its text."""
    return _lexer("" if text.isascii() else "".join(sorted(set(_UNUSUAL.findall(text)))))


@lru_cache(maxsize=64)
def _lexer(unusual: str) -> Lexer:
    return Lexer(
        "".join(filter(is_word_character, unusual)), "".join(filter(is_symbol_character, unusual))
    )


def is_layout(token: str) -> bool:
    """Whether the token is a space or a complete comment."""
    if token.startswith("/*"):
        return token.endswith("*/", 2)
    return token[0] in "%\ufeff" or token.isspace()
