"""Conversions between atoms, strings, numbers and lists of characters."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

from lrgen.engine.builtins.expressions import NUMBER_TYPES
from lrgen.engine.builtins.model import (
    Solutions,
    Table,
    Trait,
    could_be_integers,
    is_atom,
    wait_for_lists,
)
from lrgen.engine.builtins.spelling import (
    Spelling,
    any_text,
    as_atom,
    as_atomic,
    as_characters,
    as_codes,
    as_number,
    as_string,
    atomic_text,
    character,
    few,
    parse_number,
    spelt,
)
from lrgen.terms import String, Term, Var, is_ground, make_atom

table = Table()


def _convert(backwards: Spelling, forwards: Spelling, source: Term, target: Term) -> Solutions:
    """Both arguments have the same text."""
    if is_ground(source):
        text = any_text(source)
        return () if text is None else [(source, term) for term in spelt(target, text, forwards)]
    if not is_ground(target):
        return wait_for_lists(source)
    text = any_text(target)
    return () if text is None else few([(term, target) for term in backwards(text)])


def _as_number_or_atom(text: str) -> Sequence[Term]:
    number = parse_number(text)
    return (make_atom(text) if number is None else number,)


table.relation("atom_chars", "+? ?+", "An atom and its characters.", "atom chars")(
    partial(_convert, as_atomic, as_characters)
)
table.relation("atom_codes", "+? ?+", "An atom and its character codes.", "atom codes")(
    partial(_convert, as_atomic, as_codes)
)
table.relation("atom_string", "+? ?+", "An atom and its text as a string.")(
    partial(_convert, as_atomic, as_string)
)
table.relation("name", "+? ?+", "An atom or a number, and its character codes.", "_ codes")(
    partial(_convert, _as_number_or_atom, as_codes)
)
table.relation("string_chars", "+? ?+", "A string and its characters.", "_ chars")(
    partial(_convert, as_string, as_characters)
)
table.relation("string_codes", "+? ?+", "A string and its character codes.", "_ codes")(
    partial(_convert, as_string, as_codes)
)
table.relation("string_to_atom", "+? ?+", "A string and its text as an atom.")(
    partial(_convert, as_string, as_atom)
)


def _number_text(forwards: Spelling, number: Term, written: Term) -> Solutions:
    if type(number) not in (Var, *NUMBER_TYPES) or type(written) in NUMBER_TYPES:
        return ()
    if is_ground(written):
        return [(term, written) for term in as_number(any_text(written) or "")]
    text = atomic_text(number)
    return None if text is None else [(number, term) for term in forwards(text)]


table.relation("number_codes", "+? ?+", "A number and its character codes.", "_ codes")(
    partial(_number_text, as_codes)
)
table.relation("number_chars", "+? ?+", "A number and its characters.", "_ chars")(
    partial(_number_text, as_characters)
)
table.relation("number_string", "+? ?+", "A number and its text as a string.")(
    partial(_number_text, as_string)
)


@table.relation("atom_number", "+? ?+", "An atom and the number that it spells.", "atom")
def _atom_number(atom: Term, number: Term) -> Solutions:
    if type(atom) in (str, String):
        value = parse_number(atomic_text(atom) or "")
        return () if value is None else ((atom, value),)
    if type(atom) is not Var or type(number) not in (Var, *NUMBER_TYPES):
        return ()
    text = atomic_text(number)
    return None if text is None else ((text, number),)


@table.relation("text_to_string", "+?", "Any text, and that text as a string.")
def _text_to_string(source: Term, _string: Term) -> Solutions:
    if not is_ground(source):
        return None
    text = any_text(source)
    return () if text is None else ((source, String(text)),)


@table.relation("char_code", "+? ?+", "A character and its code.", "_ code")
def _char_code(char: Term, code: Term) -> Solutions:
    if not could_be_integers(code) or not (type(char) is Var or is_atom(char)):
        return ()
    if type(char) is Var and type(code) is Var:
        return None
    found = character(code if type(char) is Var else char)
    return () if found is None else ((found, ord(found)),)


@table.relation("atom_length string_length", "+?", "A text and its length.", traits=Trait.ONE_WAY)
def _length(source: Term, _length: Term) -> Solutions:
    if not is_ground(source):
        return wait_for_lists(source)
    text = any_text(source)
    return () if text is None else ((source, len(text)),)


@table.relation("string_code", "?+?", "A position from 1, a string, and the code there.")
def _string_code(index: Term, source: Term, _code: Term) -> Solutions:
    if type(source) is Var:
        return None
    text = atomic_text(source) or ""
    if type(index) is int:
        return ((index, source, ord(text[index - 1])),) if 0 < index <= len(text) else ()
    return ((at, source, ord(char)) for at, char in enumerate(text, 1))


def upper_case(char: str) -> str:
    """One character for one, as in Prolog: ß stays."""
    return char.upper() if len(char.upper()) == 1 else char


def lower_case(char: str) -> str:
    return char.lower()[0]


def _change_case(
    change: Callable[[str], str], spelling: Spelling, source: Term, target: Term
) -> Solutions:
    if type(source) is not Var:
        text = atomic_text(source)
        if text is None:
            return ()
        return [(source, term) for term in spelt(target, "".join(map(change, text)), spelling)]
    if type(target) is Var:
        return None
    text = atomic_text(target)
    if text is None:
        return ()
    origins = [
        [
            origin
            for origin in dict.fromkeys((lower_case(char), upper_case(char)))
            if change(origin) == char
        ]
        for char in text
    ]
    return ((term, target) for chars in product(*origins) for term in spelling("".join(chars)))


table.relation("upcase_atom", "+? ?+", "A text, and an atom of it in upper case.")(
    partial(_change_case, upper_case, as_atom)
)
table.relation("downcase_atom", "+? ?+", "A text, and an atom of it in lower case.")(
    partial(_change_case, lower_case, as_atom)
)
table.relation("string_upper", "+? ?+", "A text, and a string of it in upper case.")(
    partial(_change_case, upper_case, as_string)
)
table.relation("string_lower", "+? ?+", "A text, and a string of it in lower case.")(
    partial(_change_case, lower_case, as_string)
)
