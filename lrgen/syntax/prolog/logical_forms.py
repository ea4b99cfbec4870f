"""Single terms: logical forms and goals, as text or as Python values."""

import numbers
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from string import ascii_letters, digits
from typing import Any

from lrgen.support import limits
from lrgen.support.assembly import Code
from lrgen.support.errors import ReadError
from lrgen.syntax.decoding import normalise
from lrgen.syntax.notation import error_at
from lrgen.syntax.prolog.literals import Syntax, value_of
from lrgen.syntax.prolog.parser import parser_for
from lrgen.syntax.prolog.recovery import TOO_LONG, LongQuotes, mistake_behind, unquoted_word
from lrgen.syntax.prolog.tokens import BadToken, Fault, lexer_for
from lrgen.terms import (
    NIL,
    NUMBERED_VARIABLE,
    QUOTED_NIL,
    Float,
    QuotedNil,
    Rational,
    String,
    Term,
    make_list,
    make_rational,
    substitute,
    variables,
)
from lrgen.terms.operators import STANDARD_OPERATORS, Operators
from lrgen.terms.writing import ANONYMOUS_PREFIX, starts_variable

_PLAIN_NAME = re.compile(r"[a-z][a-zA-Z0-9_]*+\(?")
_PLAIN_TOKEN = re.compile(
    r"""(?P<name>[^\W\d]\w*+|'[^'\\\r\n]*+')(?P<open>\()?|-?[0-9]++(?:\.[0-9]++)?|"[^"\\\r\n]*+\""""
)
_LIST, _END_COMPOUND, _END_LIST = object(), object(), object()
_BRACKETS = {"[": [_LIST], "]": _END_LIST, ")": _END_COMPOUND, "[]": NIL}


def read_term(text: str, operators: Operators = STANDARD_OPERATORS) -> Term:
    """The one term in the text, with or without a final full stop."""
    if len(text) > limits.LINE_CHARACTERS:
        raise ReadError(f"the term passes the limit of {limits.LINE_CHARACTERS:,} characters")
    lexer = lexer_for(text)
    clause = lexer.clause.match(text)
    assert clause
    start, end = (clause.start(1), clause.start("stop") if clause["stop"] else len(text))
    parser = parser_for(Syntax(operators))
    try:
        tokens = [*lexer.token.findall(text, start, end), "."]
        pattern, constants = parser.parse(tokens)
    except Fault as fault:
        if long_quote := LongQuotes(text, lexer).in_clause(start, parser):
            raise error_at(text, long_quote[0], TOO_LONG) from None
        found = list(lexer.token.finditer(text, start, end))
        if mistake := unquoted_word(found):
            raise error_at(text, mistake.start, mistake.message) from None
        starts = [*(token.start(1) for token in found), end]
        message = (mistake_behind(fault, found) or fault).message.replace("\n", ". ")
        raise error_at(text, starts[fault.token], message) from None
    if clause.end() < len(text):
        rest = lexer.clause.match(text, clause.end())
        if rest and rest.start(1) < len(text):
            raise error_at(text, rest.start(1), "there is more text after the full stop")
    if operators.is_version_1:
        constants = tuple(map(_as_in_version_1, constants))
    return pattern.shape.instantiate(constants)


def _as_in_version_1(constant: Term) -> Term:
    if type(constant) is Rational:
        return ("rdiv", constant.numerator, constant.denominator)
    return NIL if constant == QUOTED_NIL else constant


def read_lf(text: str, operators: Operators = STANDARD_OPERATORS) -> Term:
    """As `read_term`, with each variable frozen into a distinct constant."""
    try:
        data = text.encode()
        brackets = data.translate(None, _IN_NAMES)
        if (build := _BUILDERS.get(brackets)) and (term := build(data)) is not None:
            return term
        if len(text) > limits.NESTING and _may_pass_a_limit(text):
            raise _NotPlain
        term = _read_plain(data)
    except (_NotPlain, UnicodeError):
        return freeze(read_term(text, operators))
    if build is None and len(brackets) <= _LONGEST_KEPT:
        _count(brackets)
    return term


def freeze(term: Term) -> Term:
    frozen: dict[Any, Term] = {}
    anonymous = 0
    for variable in variables(term):
        anonymous += variable.name == "_"
        name = f"{ANONYMOUS_PREFIX}{anonymous}" if variable.name == "_" else variable.name
        frozen[variable] = (NUMBERED_VARIABLE, name)
    return substitute(term, frozen) if frozen else term


class _NotPlain(Exception):
    """The text needs the full reader, which also words every error."""


def _read_plain(text: bytes) -> Term:
    """Reads functors, lists and simple constants, which mean the same under any operators.

    Cutting after `(`, at `,` and before `)` leaves only well-formed pieces exactly when the
    text is such a term, so there is no syntax left to check but the balance of the brackets.
    """
    text = text.removesuffix(b".").replace(b"(", b"(,").replace(b")", b",)")
    if b"[" in text:
        if b"\0" in text:
            raise _NotPlain
        text = text.replace(b"[]", b"\0").replace(b"[", b"[,").replace(b"]", b",]")
        text = text.replace(b"\0", b"[]")
    parts: list[Any] = []
    above: list[list[Any]] = []
    for piece in text.split(b","):
        try:
            meaning = _MEANINGS[piece]
        except KeyError:
            meaning = _learn(piece)
        if meaning is _END_COMPOUND:
            if not above or parts[0] is _LIST:
                raise _NotPlain
            meaning = tuple(parts)
            parts = above.pop()
        elif type(meaning) is list:
            above.append(parts)
            if len(above) > limits.NESTING:
                raise _NotPlain
            parts = meaning.copy()
            continue
        elif meaning is _END_LIST:
            if not above or parts[0] is not _LIST:
                raise _NotPlain
            meaning = make_list(parts[1:])
            parts = above.pop()
        parts.append(meaning)
    if above or len(parts) != 1:
        raise _NotPlain
    term: Term = parts[0]
    return term


def _may_pass_a_limit(text: str) -> bool:
    """A name or a constant stands before each `(` or `,`, and at the end."""
    tokens = 2 * sum(map(text.count, "(,")) + sum(map(text.count, ")[]")) + 2
    return tokens > limits.CLAUSE_TOKENS or len(text) > limits.LINE_CHARACTERS


def _meaning(piece: str) -> Any:
    """A constant, a closing mark, or for an opening bracket the list that collects its parts."""
    token = piece.strip()
    name: Term = token.removesuffix("(")
    if _PLAIN_NAME.fullmatch(token):
        return token if name == token else [name]
    if token in _BRACKETS:
        return _BRACKETS[token]
    found = _PLAIN_TOKEN.fullmatch(token)
    if found and token != "_" and "\0" not in token and found["name"] != "'[]'":
        with suppress(BadToken):
            if not found["name"]:
                value: Any = value_of(token.removeprefix("-"))
                return type(value)(-value) if token[0] == "-" else value
            name = value_of(found["name"])
            if not starts_variable(token[0]):
                return [name] if found["open"] else name
            if not found["open"]:
                return (NUMBERED_VARIABLE, name)
    raise _NotPlain


_MEANINGS: dict[bytes, Any] = {}
"""A plain dict, since a subclass with `__missing__` takes twice as long to index."""
_FUNCTORS: dict[bytes, str] = {}
"""The name for each piece that opens a compound, by the piece without its bracket."""
_MOST_MEANINGS = 50_000
_LONGEST_KEPT = 100


def _learn(piece: bytes) -> Any:
    meaning = _meaning(piece.decode())
    if len(_MEANINGS) > _MOST_MEANINGS:
        _MEANINGS.clear()
        _FUNCTORS.clear()
    if len(piece) <= _LONGEST_KEPT:
        if piece.endswith(b"("):
            _FUNCTORS[piece[:-1]] = meaning[0]
        _MEANINGS[piece] = meaning
    return meaning


# Programs write many logical forms with the same brackets and commas. Once such an outline has
# been seen often enough to pay for it, it gets a function that builds its terms with no loop.
_IN_NAMES = f"{ascii_letters}{digits}_ '\".-".encode()
_AS_COMMAS = bytes.maketrans(b"()", b",,")
_BUILDERS: dict[bytes, Callable[[bytes], Term | None]] = {}
_SIGHTINGS: dict[bytes, int] = {}
_WORTH_A_BUILDER = 16
_MOST_OUTLINES = 4096


def _count(brackets: bytes) -> None:
    if len(_SIGHTINGS) > _MOST_OUTLINES:
        _SIGHTINGS.clear()
    sightings = _SIGHTINGS[brackets] = _SIGHTINGS.get(brackets, 0) + 1
    has_room = len(_BUILDERS) < _MOST_OUTLINES
    if sightings == _WORTH_A_BUILDER and has_room and brackets and not brackets.strip(b"(,)"):
        _BUILDERS[brackets] = _builder(brackets.decode())


def _builder(brackets: str) -> Callable[[bytes], Term | None]:
    """The function gives None if there is text after a closing bracket, or a new name."""
    pieces = [f"p{number}" for number in range(len(brackets) + 1)]
    term, blanks = "", []
    for piece, before, after in zip(pieces, f"({brackets}", f"{brackets},", strict=True):
        if before == ")":
            blanks.append(piece)
        else:
            term += f"(functors[{piece}], " if after == "(" else f"meanings[{piece}], "
        term += "), " * (after == ")")
    code = Code(["text"], meanings=_MEANINGS, functors=_FUNCTORS, commas=_AS_COMMAS)
    code.add(
        f"{', '.join(pieces)} = text.translate(commas).split(b',')",
        f"if {' or '.join(blanks)}: return None",
        f"try: return {term.removesuffix(', ')}",
        "except KeyError: return None",
    )
    return code.function()


def from_python(value: object) -> Term:
    """The term for a `str` (an atom), a number, a `list`, or a tuple of a name and arguments."""
    # Tuples of ASCII text and integers are terms as they stand.
    parts: list[Any] = [value]
    for part in parts:
        if type(part) is str:
            if not part.isascii():
                break
        elif type(part) is tuple and part and type(part[0]) is str:
            parts += part
        elif type(part) is not int:
            break
    else:
        if len(parts) < limits.NESTING:
            term: Term = parts[0]
            return term
    return _converted(value)


def _converted(value: object) -> Term:
    built: list[Term] = []
    pending: Iterator[object] = iter((value,))
    above: list[tuple[object, list[Term], Iterator[object]]] = []
    while True:
        for part in pending:
            if isinstance(part, tuple | list):
                _check_nested(part, len(above))
                above.append((part, built, pending))
                built, pending = [], iter(part)
                break
            built.append(_constant(part))
        else:
            if not above:
                return built[0]
            finished = make_list(built) if isinstance(above[-1][0], list) else tuple(built)
            _, built, pending = above.pop()
            built.append(finished)


def _check_nested(part: tuple[object, ...] | list[object], depth: int) -> None:
    if depth + (len(part) if isinstance(part, list) else 1) > limits.NESTING:
        raise ReadError(f"the term passes the nesting limit of {limits.NESTING:,} levels")
    if isinstance(part, tuple) and not (part and isinstance(part[0], str)):
        raise ReadError("a tuple in a logical form must start with its functor's name, a str")


def _constant(value: object) -> Term:
    if isinstance(value, str):
        return value if type(value) is QuotedNil else normalise(str.__str__(value))
    if isinstance(value, float):
        return Float(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, String):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return make_rational(int(value.numerator), int(value.denominator))
    raise ReadError(
        f"a logical form is made of str, int, float, list and tuple, not {type(value).__name__}"
    )
