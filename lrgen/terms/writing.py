"""Prints terms as an author would write them, in a form that reads back to the same term."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import Any, TypeAlias

from lrgen.terms.model import (
    CONS,
    NIL,
    NUMBERED_VARIABLE,
    Compound,
    Opaque,
    QuotedNil,
    Rational,
    String,
    Term,
    Var,
    split_list,
)
from lrgen.terms.operators import (
    ARGUMENT_PRIORITY,
    MAX_PRIORITY,
    STANDARD_OPERATORS,
    Operator,
    Operators,
)

ASCII_SYMBOLS = "#$&*+-./:<=>?@\\^~"
CURLY_QUOTES = "‘’‚‛“”„‟"
ANONYMOUS_PREFIX = "_#"
"""Starts the name of a frozen `_`, which no written variable can have."""

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_PLAIN_NAME = re.compile(r"[a-z][a-zA-Z0-9_]*|\[\]|\{\}|!|;")
_TIGHT_OPERATORS = frozenset([":", "/", "//"])
_TIGHT_PRIORITY = 200

_Piece: TypeAlias = str | tuple[Term, int | None]
"""Finished text, or a term with its highest priority. That is None for an argument."""


def is_symbol_character(character: str) -> bool:
    if character.isascii():
        return character in ASCII_SYMBOLS
    return unicodedata.category(character)[0] in "SP" and character not in CURLY_QUOTES


def is_word_character(character: str) -> bool:
    """Letters, digits and `_`, and the marks and joiners that many scripts spell words with."""
    return (
        character.isalnum()
        or character in "_\u200c\u200d"
        or unicodedata.category(character)[0] == "M"
    )


def starts_variable(character: str) -> bool:
    return character == "_" or (character.isalpha() and character.istitle())


def distinct_names(term: Term) -> dict[Var, str]:
    """A different name for each variable: the author's, with a number where two clash."""
    occurrences: Counter[Var] = Counter()
    taken: set[str] = set()
    stack = [term]
    while stack:
        part = stack.pop()
        if type(part) is Var:
            occurrences[part] += 1
        elif type(part) is tuple:
            stack += part[::-1]
            if frozen := _frozen_name(part):
                taken.add(frozen)
    reserved = taken | {variable.name for variable in occurrences}
    last_number: Counter[str] = Counter()
    names = {}
    for variable, count in occurrences.items():
        name = variable.name
        if count > 1 if name == "_" else name in taken:
            while name in reserved:
                last_number[variable.name] += 1
                name = f"{variable.name}{last_number[variable.name]}"
            reserved.add(name)
        taken.add(name)
        names[variable] = name
    return names


def write_term(
    term: Term,
    operators: Operators = STANDARD_OPERATORS,
    *,
    names: Mapping[Var, str] | None = None,
    priority: int = MAX_PRIORITY,
    compact: bool = False,
) -> str:
    """The term's text, in brackets if its priority is above `priority`."""
    writer = _Writer(operators, distinct_names(term) if names is None else names, compact)
    is_atom = type(term) is str
    stack: list[_Piece] = [(term, None if is_atom and priority >= ARGUMENT_PRIORITY else priority)]
    written = [""]
    while stack:
        piece = stack.pop()
        if not isinstance(piece, str):
            stack += reversed(writer.pieces(*piece))
            continue
        if written[-1] and _would_merge(written[-1], piece):
            written.append(" ")
        written.append(piece)
    return "".join(written)


class _PrefixOperator(str):
    """Text that a bracket or a digit must not touch, or it would be a functor or a sign."""


def _would_merge(before: str, after: str) -> bool:
    last, first = before[-1], after[0]
    if type(before) is _PrefixOperator and first in "({0123456789":
        return True
    if is_word_character(last):
        return is_word_character(first)
    return is_symbol_character(last) and is_symbol_character(first)


class _Writer:
    """Breaks a term into the pieces of its outermost level."""

    def __init__(self, operators: Operators, names: Mapping[Var, str], compact: bool) -> None:
        self.operators = operators
        self.names = names
        self.space = "" if compact else " "

    def pieces(self, term: Term, limit: int | None) -> list[_Piece]:
        if isinstance(term, Opaque):
            return [(term.revealed(), limit)]
        if not isinstance(term, tuple):
            text = self._leaf(term)
            is_operand = limit is not None and term in self.operators.names
            return ["(", text, ")"] if is_operand else [text]
        if frozen := _frozen_name(term):
            return [frozen]
        if term[0] == CONS and len(term) == 3:
            return self._list(term)
        if term[0] == "{}" and len(term) == 2:
            return ["{", (term[1], MAX_PRIORITY), "}"]
        operator = self._operator(term)
        if operator is None:
            return [self._leaf(term[0]) + "(", *self._arguments(term[1:]), ")"]
        pieces = self._operation(term, operator)
        fits = operator.priority <= (ARGUMENT_PRIORITY if limit is None else limit)
        return pieces if fits else ["(", *pieces, ")"]

    def _leaf(self, term: Any) -> str:
        if isinstance(term, str):
            return term if _needs_no_quotes(term) else _quoted(term, "'")
        if isinstance(term, Var):
            return self.names.get(term, term.name)
        if isinstance(term, String):
            return _quoted(term.text, '"')
        if isinstance(term, Opaque):
            return self._leaf(term.revealed())
        if isinstance(term, Rational):
            return f"{_integer(term.numerator)}r{_integer(term.denominator)}"
        return _float(term) if isinstance(term, float) else _integer(term)

    def _arguments(self, terms: Compound) -> list[_Piece]:
        pieces: list[_Piece] = []
        for term in terms:
            pieces += "," + self.space, (term, None)
        return pieces[1:]

    def _list(self, term: Compound) -> list[_Piece]:
        items, tail = split_list(term)
        rest: list[_Piece] = [] if tail == NIL else [f"{self.space}|{self.space}", (tail, None)]
        return ["[", *self._arguments(tuple(items)), *rest, "]"]

    def _operator(self, term: Term) -> Operator | None:
        """The operator to print the term with, unless functional notation is clearer."""
        if type(term) is not tuple or type(term[0]) is not str:
            return None
        name, table = term[0], self.operators
        if name not in table.names or not (name in (",", "|") or _needs_no_quotes(name)):
            return None
        if name == "|" and table.is_version_1:
            return None
        if name.isidentifier() and name in STANDARD_OPERATORS.names:
            return None
        if name in table.postfix:
            is_only_postfix = name not in table.infix and name not in table.prefix
            return table.postfix[name] if len(term) == 2 and is_only_postfix else None
        if len(term) == 2 and not isinstance(term[1], int | float | Rational):
            return table.prefix.get(name)
        return table.infix.get(name) if len(term) == 3 else None

    def _operation(self, term: Compound, operator: Operator) -> list[_Piece]:
        name = term[0]
        if operator.type.endswith("f"):
            return [(term[1], operator.left), name]
        right = (term[-1], self._right_limit(term[-1], operator))
        is_word = is_word_character(name[0])
        if len(term) == 2:
            spaced = is_word or (self.space and operator.priority >= 900)
            return [name + " " if spaced else _PrefixOperator(name), right]
        if name == ",":
            name += self.space
        elif is_word:
            name = f" {name} "
        elif operator.priority > _TIGHT_PRIORITY and name not in _TIGHT_OPERATORS:
            name = self.space + name + self.space
        return [(term[1], operator.left), name, right]

    def _right_limit(self, operand: Term, operator: Operator) -> int:
        """Where `xfy` meets `yfx` at one priority, the reader groups to the left."""
        inner = self._operator(operand)
        groups_left = inner is not None and inner.left == operator.priority
        return operator.priority - 1 if groups_left else operator.right


def _frozen_name(term: Compound) -> str | None:
    if len(term) != 2 or term[0] != NUMBERED_VARIABLE or type(term[1]) is not str:
        return None
    name = term[1]
    if name.startswith(ANONYMOUS_PREFIX):
        return "_"
    return name if name and starts_variable(name[0]) and all(map(is_word_character, name)) else None


def _needs_no_quotes(name: str) -> bool:
    if _PLAIN_NAME.fullmatch(name):
        return type(name) is not QuotedNil
    if not name or not unicodedata.is_normalized("NFC", name):
        return False
    if name[0].isalpha():
        return not starts_variable(name[0]) and all(map(is_word_character, name))
    return name != "." and "/*" not in name and all(map(is_symbol_character, name))


def _quoted(text: str, quote: str) -> str:
    # The reader composes accents, except those that are written as escapes.
    composed = unicodedata.is_normalized("NFC", text)
    characters = []
    for character in text:
        if character == quote:
            character = "\\" + quote
        elif character in _ESCAPES:
            character = _ESCAPES[character]
        elif not (character.isprintable() and (composed or character.isascii())):
            character = f"\\x{ord(character):X}\\"
        characters.append(character)
    return quote + "".join(characters) + quote


def _integer(number: int) -> str:
    try:
        return str(number)
    except ValueError:  # Python refuses to print very long integers in decimal.
        return hex(number)


def _float(number: float) -> str:
    if math.isnan(number):
        return "1.5NaN"
    if math.isinf(number):
        return "1.0Inf" if number > 0 else "-1.0Inf"
    digits, _, exponent = float.__repr__(number).partition("e")
    return (digits if "." in digits else digits + ".0") + (f"e{int(exponent)}" if exponent else "")
