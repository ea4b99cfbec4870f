"""`char_type/2` and `code_type/2`."""

import string
from collections.abc import Callable, Iterator
from functools import partial

from lrgen.engine.builtins.model import Solutions, Table
from lrgen.engine.builtins.spelling import character, few
from lrgen.engine.builtins.text import lower_case, upper_case
from lrgen.terms import Compound, String, Term, Var, functor

table = Table()

_SPACES = "\t\n\v\f\r \u1680\u2028\u2029\u205f\u3000" + "".join(
    chr(code) for code in range(0x2000, 0x200B) if code != 0x2007
)
_SMALL_CLASSES = {
    "digit": string.digits,
    "space": _SPACES,
    "white": "\t ",
    "end_of_line": "\n\r",
    "newline": "\n",
    "period": "!.?",
    "quote": "\"'`",
    "paren": "()[]{}",
    "ascii": "".join(map(chr, range(128))),
}
# These span all of Unicode, so they wait for their character and do not enumerate.
_LARGE_CLASSES: dict[str, Callable[[str], bool]] = {
    "alnum": str.isalnum,
    "alpha": str.isalpha,
    "csym": lambda char: char.isalnum() or char == "_",
    "csymf": lambda char: char.isalpha() or char == "_",
    "cntrl": lambda char: char < " " or "\x7f" <= char <= "\x9f",
    "graph": lambda char: char.isprintable() and char != " ",
    "print": str.isprintable,
    "punct": lambda char: char.isprintable() and char != " " and not char.isalnum(),
    "upper": str.isupper,
    "lower": str.islower,
}
_WEIGHED = {"digit": string.digits, "xdigit": string.hexdigits}
# From a character to the one in the class's argument, and back.
_PARTNERS = {
    "upper": (lower_case, upper_case),
    "lower": (upper_case, lower_case),
    "to_upper": (lower_case, upper_case),
    "to_lower": (upper_case, lower_case),
}


def _character_type(spell: Callable[[str], Term], subject: Term, kind: Term) -> Solutions:
    char = _character(subject)
    if char is None and type(subject) is not Var:
        return ()
    name, arity = functor(kind)
    if type(name) is Var:
        return None if char is None else _all_types(spell, subject)
    if arity == 0 and name in _LARGE_CLASSES:
        return None if char is None else ((subject, kind),) if _LARGE_CLASSES[name](char) else ()
    if arity == 0 and name in _SMALL_CLASSES:
        return few(
            [(character, kind) for _, character in _among(_SMALL_CLASSES[name], subject, spell)]
        )
    if type(kind) is not tuple or arity != 1:
        return ()
    if name in _WEIGHED:
        found = [
            (character, int(digit, 16))
            for digit, character in _among(_WEIGHED[name], subject, spell)
        ]
        is_open = type(kind[1]) is Var
        return few(
            [
                (character, (name, value))
                for character, value in found
                if is_open or value == kind[1]
            ]
        )
    return _with_partner(spell, subject, kind) if name in _PARTNERS else ()


def _with_partner(spell: Callable[[str], Term], subject: Term, kind: Compound) -> Solutions:
    name, partner = kind
    there, back = _PARTNERS[name]
    pairs = []
    if char := _character(subject):
        pairs.append((char, there(char)))
    if other := _character(partner):
        pairs.append((back(other), other))
    if not pairs:
        return None if type(partner) is Var else ()
    return [
        (character, (name, its_partner))
        for char, other in pairs
        if char != other or name.startswith("to_")
        for _, character in _among(char, subject, spell)
        for _, its_partner in _among(other, partner, spell)
    ][:1]


def _all_types(spell: Callable[[str], Term], subject: Term) -> Iterator[Compound]:
    with_argument = [(name, Var()) for name in (*_WEIGHED, *_PARTNERS)]
    kinds: list[Term] = [*_LARGE_CLASSES, *_SMALL_CLASSES, *with_argument]
    for kind in kinds:
        yield from _character_type(spell, subject, kind) or ()


def _among(members: str, term: Term, spell: Callable[[str], Term]) -> list[tuple[str, Term]]:
    """The members that a term can be, each with the term that it then is."""
    if type(term) is Var:
        return [(char, spell(char)) for char in members]
    char = _character(term)
    return [(char, term)] if char is not None and char in members else []


def _character(term: Term) -> str | None:
    return character(term.text if type(term) is String else term)


table.relation("char_type", "+?", "A character and a class that it is in.", "char")(
    partial(_character_type, str)
)
table.relation("code_type", "+?", "A character code and a class that it is in.", "code")(
    partial(_character_type, ord)
)
