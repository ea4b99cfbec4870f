"""`format/3` into an atom, a string or a list, and `term_to_atom/2`."""

import re
from collections.abc import Iterator
from decimal import Decimal

from lrgen.engine.builtins.expressions import evaluate
from lrgen.engine.builtins.model import Solutions, Table, Trait, check_size, elements
from lrgen.engine.builtins.spelling import (
    any_text,
    as_atom,
    as_characters,
    as_codes,
    as_string,
    atomic_text,
    character,
)
from lrgen.support.errors import GoalError
from lrgen.terms import NUMBERED_VARIABLE, Term, Var, functor, is_ground, replace_leaves
from lrgen.terms.writing import write_term

table = Table()

_SINKS = {"atom": as_atom, "string": as_string, "codes": as_codes, "chars": as_characters}
_DIRECTIVE = re.compile(r"~(\*|\d{1,9}|`.)?(.?)|[^~]+", re.S)
_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


class _UnfitArgument(Exception):
    pass


@table.relation(
    "format", "?++", "Writes into atom(A), string(S), codes(C) or chars(C).", traits=Trait.ONE_WAY
)
def _format(sink: Term, template: Term, values: Term) -> Solutions:
    if not is_ground((template, values)):
        return None
    name, arity = functor(sink)
    text, listed = any_text(template), elements(values)
    if name not in _SINKS or arity != 1 or text is None:
        return ()
    try:
        written = _formatted(text, iter([values] if listed is None else listed))
    except (_UnfitArgument, StopIteration, OverflowError):
        return ()
    return (((name, _SINKS[name](written)[0]), template, values),)


@table.relation("term_to_atom", "+?", "A term and its text.", traits=Trait.ONE_WAY)
def _term_to_atom(term: Term, _atom: Term) -> Solutions:
    return ((term, write_term(term, compact=True)),) if is_ground(term) else None


def _formatted(template: str, values: Iterator[Term]) -> str:
    text, column_start = "", 0
    fills: list[tuple[int, str]] = []
    for found in _DIRECTIVE.finditer(template):
        written, letter = found.groups()
        number = _count(written, values)
        if letter is None:
            text += found[0]
        elif letter == "t":
            fills.append((len(text), chr(number or 32)))
        elif letter in ("|", "+"):
            line_start = text.rfind("\n") + 1
            if letter == "+":
                end = max(column_start, line_start) + (8 if number is None else number)
            else:
                end = len(text) if number is None else line_start + number
            text = _padded(text, fills or [(len(text), " ")], end - len(text))
            column_start, fills = len(text), []
        else:
            text += _directive(letter, number, values)
        check_size(len(text), "a text")
    if next(values, None) is not None:
        raise _UnfitArgument
    return text


def _count(written: str | None, values: Iterator[Term]) -> int | None:
    if written is None or written.startswith("`"):
        return None if written is None else ord(written[1])
    number = _integer(next(values)) if written == "*" else int(written)
    check_size(number, "a text")
    return number


def _padded(text: str, fills: list[tuple[int, str]], missing: int) -> str:
    share, extra = divmod(max(missing, 0), len(fills))
    for place, fill in reversed(fills):
        text, extra = text[:place] + fill * (share + extra) + text[place:], 0
    return text


def _directive(letter: str, number: int | None, values: Iterator[Term]) -> str:
    if letter in ("~", "n"):
        return "~" if letter == "~" else "\n" * (1 if number is None else number)
    if not letter or letter not in "wpqasicdDfegrR":
        raise GoalError(f"format/3 does not support the directive ~{letter}")
    value = next(values)
    if letter in "pq":
        return write_term(value, compact=True)
    if letter in "wi":
        return _unquoted(value) * (letter == "w")
    if letter in "asc":
        text = {"a": atomic_text, "s": any_text, "c": character}[letter](value)
        if text is None:
            raise _UnfitArgument
        return text * (number if letter == "c" and number is not None else 1)
    if letter in "dD":
        scaled = Decimal(f"{_integer(value)}e-{number or 0}")
        return f"{scaled:,f}" if letter == "D" else f"{scaled:f}"
    if letter in "rR":
        digits = _in_radix(_integer(value), number or 0)
        return digits.upper() if letter == "R" else digits
    if (amount := evaluate(value)) is None:
        raise _UnfitArgument
    exact = Decimal(amount) if letter == "f" and type(amount) is int else float(amount)
    return f"{exact:.{6 if number is None else number}{letter}}"


def _unquoted(term: Term) -> str:
    """As `write/1` has it. A text is written as a variable's name would be: as it is."""
    if (text := atomic_text(term)) is not None:
        return text

    def bare(leaf: Term) -> Term:
        text = atomic_text(leaf)
        is_quoted = text is not None and write_term(leaf)[0] in "'\""
        return (
            Var(text or "")
            if is_quoted and leaf not in (",", "|", "[|]", NUMBERED_VARIABLE)
            else leaf
        )

    return write_term(replace_leaves(term, bare), names={}, compact=True)


def _integer(term: Term) -> int:
    if type(term) is not int:
        raise _UnfitArgument
    return term


def _in_radix(number: int, radix: int) -> str:
    if not 2 <= radix <= len(_DIGITS):
        raise _UnfitArgument
    digits: list[str] = []
    rest = abs(number)
    while rest or not digits:
        rest, digit = divmod(rest, radix)
        digits.append(_DIGITS[digit])
    return "-" * (number < 0) + "".join(reversed(digits))
