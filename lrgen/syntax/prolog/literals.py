"""The value and the kind of a token. Clauses whose tokens agree in kind parse alike.

An ordinary constant has one of the kinds named here. Any other token, such as a bracket, a
variable or an operator, is a kind of its own.
"""

import math
import re
import unicodedata
from typing import NamedTuple

from lrgen.support import limits
from lrgen.syntax.decoding import normalise
from lrgen.syntax.prolog.tokens import ESCAPE, QUOTES, BadToken, is_layout, shown
from lrgen.terms import Float, String, Term, make_atom, make_list, make_rational
from lrgen.terms.operators import Operators
from lrgen.terms.writing import (
    CURLY_QUOTES,
    is_symbol_character,
    is_word_character,
    starts_variable,
)

_NAMED_ESCAPES = dict(zip("abefnrstv\\'\"`", "\a\b\x1b\f\n\r \t\v\\'\"`", strict=True))
_SKIPPED = r"\\c\s*+|\\(?:\r\n?|\n)[ \t]*+"
_SWALLOWED_RULE = r"(?m)[])]\.[ \t]*+(?:%.*+)?\n\w++(?:\(.*\))?[ \t]*+-->"


def value_of(token: str) -> Term:
    """The constant that a token stands for. For a variable, that is its name."""
    first = token[0]
    if "a" <= first <= "z":
        return normalise(token)
    if first == "'":
        return make_atom(_unquote(token))
    if first == '"':
        return String(_unquote(token))
    if first == "`":
        return text_as("codes", _unquote(token), token)
    if "0" <= first <= "9":
        return _number(token)
    if token.startswith("/*"):
        raise BadToken("this comment is never closed with `*/`", token)
    if is_word_character(first) or is_symbol_character(first) or first in "!;,|":
        return normalise(token)
    name = unicodedata.name(first, "").lower()
    described = f"U+{ord(first):04X} {name}".rstrip()
    if first in CURLY_QUOTES:
        straight = '"' if "double" in name else "'"
        raise BadToken(f"{first} is a curly quote ({described}); type a straight {straight}", token)
    raise BadToken(f"the character {described} cannot stand outside quotes", token)


def text_as(representation: str, text: str, token: str) -> Term:
    """Quoted text under a value of the flag `double_quotes` other than `string`."""
    if representation == "atom":
        return make_atom(text)
    if len(text) > limits.NESTING:
        raise BadToken(f"this text passes the limit of {limits.NESTING:,} list elements", token)
    return make_list(list(map(ord, text)) if representation == "codes" else list(text))


def is_unclosed(token: str) -> bool:
    """Whether the token opens a quote and does not close it."""
    quote = token[0]
    return quote in QUOTES and not re.fullmatch(
        rf"{quote}(?:[^{quote}\\]++|{quote}{quote}|{ESCAPE})*+{quote}", token
    )


def _unquote(token: str) -> str:
    quote, text = token[0], token[1:-1]
    if token[1:] == text + quote and quote not in text and "\\" not in text and text.isprintable():
        return normalise(text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Two forgotten quotes make a legal atom of all the rules between them.
    if is_unclosed(token) or re.search(_SWALLOWED_RULE, text):
        message = f"the quote {quote} is never closed"
        if curly := next((character for character in token if character in CURLY_QUOTES), None):
            message += f": {curly} is a curly quote; type a straight {quote}"
        raise BadToken(message, token)
    return re.sub(
        rf"{quote}{quote}|{_SKIPPED}|{ESCAPE}",
        lambda found: _unescape(found[0], token) if found[0][0] == "\\" else quote,
        normalise(text),
    )


def _unescape(escape: str, token: str) -> str:
    letter, digits = escape[1], escape[2:].rstrip("\\")
    if letter in _NAMED_ESCAPES:
        return _NAMED_ESCAPES[letter]
    if letter in "c\n":
        return ""
    if letter in "01234567":
        code = int(letter + digits, 8)
    elif digits:
        code = int(digits, 16)
    else:
        raise BadToken(f"{shown(escape)} is not an escape; for a backslash, write `\\\\`", token)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise BadToken(f"{shown(escape)} is not the code of a character", token)
    return chr(code)


def _number(token: str) -> Term:
    if token.startswith("0'"):
        return _character_code(token)
    if len(token) > limits.NUMBER_DIGITS:
        raise BadToken(f"this number passes the limit of {limits.NUMBER_DIGITS:,} digits", token)
    try:
        return _numeral("".join(token.replace("_", "").split()))
    except (ValueError, ZeroDivisionError):
        raise BadToken(f"{shown(token)} is not a valid number", token) from None


def _numeral(text: str) -> Term:
    if text.isdigit():
        return int(text)
    if "'" in text:
        base, digits = text.split("'")
        return int(digits, int(base))
    if text[1] in "xob":
        return int(text, 0)
    if "r" in text:
        return make_rational(*map(int, text.split("r")))
    if text.endswith(("Inf", "NaN")):
        return Float(text[-3:])
    if math.isinf(number := Float(text)):
        raise ValueError(text)
    return number


def _character_code(token: str) -> int:
    character = unicodedata.normalize("NFC", token[2:])
    if character == "''":
        character = "'"
    elif re.fullmatch(ESCAPE, character):
        character = _unescape(character, token)
    if len(character) != 1:
        raise BadToken(f"{shown(token)} is not the code of one character", token)
    return ord(character)


ATOM = "<atom>"
NUMBER = "<number>"
STRING = "<string>"
LAYOUT = "<layout>"
HEAD_MARK = "<head>"

RESERVED_ATOMS = frozenset(["{}", "!"])
_PUNCTUATION = frozenset("()[]{},|")


class Syntax(NamedTuple):
    """All that directives can change about how the text after them is read."""

    operators: Operators
    double_quotes: str = "string"


def kind_of(syntax: Syntax, token: str) -> str:
    if "a" <= token[0] <= "z":
        if token.isascii() and token not in syntax.operators.names:
            return ATOM
    else:
        if token in _PUNCTUATION or starts_variable(token[0]):
            return token
        if is_layout(token):
            return HEAD_MARK if re.fullmatch(r"/\*\s*head\s*\*/", token) else LAYOUT
    value = value_of(token)
    if isinstance(value, str):
        is_special = value in syntax.operators.names or value in RESERVED_ATOMS or token[0] == "`"
        return token if is_special or token == "-" else ATOM
    if type(value) is String:
        return STRING if syntax.double_quotes == "string" else token
    return token if type(value) is tuple else NUMBER
