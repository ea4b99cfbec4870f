"""The text of a term, and the terms that have a given text."""

import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import TypeAlias

from lrgen.engine.builtins.model import check_size, elements
from lrgen.terms import (
    NIL,
    Compound,
    Float,
    QuotedNil,
    Rational,
    String,
    Term,
    make_atom,
    make_list,
    make_rational,
)

Spelling: TypeAlias = Callable[[str], Sequence[Term]]
"""From a text to the terms that an unbound argument takes for it."""

_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)(?:
        0'(?P<character>[^\\']|'')
      | (?P<prefixed>0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)
      | (?P<radix>[0-9]{1,2})'(?P<digits>[0-9a-zA-Z]+)
      | (?P<numerator>[0-9]+)r(?P<denominator>0*[1-9][0-9]*)
      | (?P<integer>[0-9]+(?:_[0-9]+)*)
      | (?P<float>[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)
    )""",
    re.VERBOSE,
)


def atomic_text(term: Term) -> str | None:
    if type(term) is str:
        return term
    if type(term) is String:
        return term.text
    if type(term) is int:
        return str(Decimal(term))  # str(int) refuses long numbers
    if type(term) is Rational:
        return f"{Decimal(term.numerator)}r{Decimal(term.denominator)}"
    if type(term) is QuotedNil:
        return str(term)
    return _float_text(term) if type(term) is Float else None


def any_text(term: Term) -> str | None:
    """Also reads a list of characters or of codes."""
    items = elements(term)
    if items is None:
        return atomic_text(term)
    characters = [character(item) for item in items]
    if None in characters or len(set(map(type, items))) > 1:
        return None
    return "".join(filter(None, characters))


def character(term: Term) -> str | None:
    if type(term) is int:
        return chr(term) if 0 <= term <= sys.maxunicode else None
    return term if type(term) is str and len(term) == 1 else None


def parse_number(text: str) -> Term | None:
    found = _NUMBER.fullmatch(text)
    if found is None:
        return None
    sign = -1 if found["sign"] == "-" else 1
    if found["character"]:
        return sign * ord(found["character"][0])
    if found["prefixed"]:
        return sign * int(found["prefixed"], 0)
    if found["numerator"]:
        above, below = (int(Decimal(found[part])) for part in ("numerator", "denominator"))
        return make_rational(sign * above, below)
    if found["integer"]:
        return sign * int(Decimal(found["integer"]))
    if found["float"]:
        return Float(text) if math.isfinite(float(text)) else None
    try:
        return sign * int(found["digits"], int(found["radix"]) or 1)
    except ValueError:
        return None


def _float_text(number: float) -> str:
    if not math.isfinite(number):
        return str(number)
    shortest = Decimal(repr(float(number))).normalize()
    if -4 <= shortest.adjusted() < 15:
        digits, exponent = f"{shortest:f}", ""
    else:
        digits, exponent = f"{shortest:e}".partition("e")[0], f"e{shortest.adjusted():+}"
    return digits + ("" if "." in digits else ".0") + exponent


def as_atom(text: str) -> Sequence[Term]:
    check_size(len(text), "an atom")
    return (make_atom(text),)


def as_string(text: str) -> Sequence[Term]:
    check_size(len(text), "a string")
    return (String(text),)


def as_atomic(text: str) -> Sequence[Term]:
    """An input that is worked out backwards: `12` has the same text as `'12'`."""
    number = parse_number(text)
    atom = make_atom(text)
    return (atom, number) if number is not None and atomic_text(number) == text else (atom,)


def as_number(text: str) -> Sequence[Term]:
    number = parse_number(text.lstrip())
    return () if number is None else (number,)


def as_characters(text: str) -> Sequence[Term]:
    return (make_list(text),)


def as_codes(text: str) -> Sequence[Term]:
    return (make_list([ord(char) for char in text]),)


def spelt(term: Term, text: str, spelling: Spelling) -> Sequence[Term]:
    """What an argument may be if it has this text. A constant of any type may stay as it is."""
    own = atomic_text(term)
    if own is None or term == NIL:
        return spelling(text)
    return (term,) if own == text else ()


def few(solutions: Sequence[Compound]) -> Iterable[Compound]:
    """Solutions that are already worked out, in the form that tells how many there are."""
    return solutions if len(solutions) <= 1 else iter(solutions)
