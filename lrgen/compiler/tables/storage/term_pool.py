"""Terms as one flat list, in which a compound holds the numbers of earlier elements."""

from collections.abc import Hashable
from typing import Any

from lrgen.terms import Float, QuotedNil, Rational, String, Term, Var, make_atom, make_rational

_EXACT_IN_JSON = 2**53


class TermPool:
    def __init__(self) -> None:
        self.elements: list[object] = []
        self._numbers: dict[Hashable, int] = {}

    def add(self, term: Term) -> int:
        """The term's number. Equal terms have the same one."""
        if type(term) is not tuple:
            return self._number(term)
        done: list[int] = []
        pending = iter((term,))
        above = []
        while True:
            for part in pending:
                if type(part) is tuple:
                    above.append((done, pending))
                    done, pending = [], iter(part)
                    break
                done.append(self._number(part))
            else:
                if not above:
                    return done[0]
                number = self._number(tuple(done))
                done, pending = above.pop()
                done.append(number)

    def _number(self, flat: Term) -> int:
        number = self._numbers.setdefault(flat, len(self.elements))
        if number == len(self.elements):
            self.elements.append(_element(flat))
        return number


def _element(flat: Term) -> object:
    if type(flat) is Var:
        return {"variable": flat.name}
    if type(flat) is String:
        return {"string": flat.text}
    if type(flat) is Float:
        return {"float": flat.hex()}
    if type(flat) is Rational:
        return {"rational": [hex(flat.numerator), hex(flat.denominator)]}
    if type(flat) is QuotedNil:
        return {"atom": str(flat)}
    if type(flat) is int and abs(flat) >= _EXACT_IN_JSON:
        return {"integer": hex(flat)}
    return flat


def terms_of(elements: list[Any]) -> dict[int, Any]:
    """The terms by number. Raises LookupError, TypeError or ValueError on a bad element."""
    terms: dict[int, Any] = {}
    for number, element in enumerate(elements):
        if type(element) is list:
            terms[number] = tuple([terms[part] for part in element])
        elif type(element) in (str, int):
            terms[number] = element
        else:
            terms[number] = _tagged(element)
    return terms


def _tagged(element: object) -> Term:
    match element:
        case {"variable": str(name)}:
            return Var(name)
        case {"string": str(text)}:
            return String(text)
        case {"float": str(digits)}:
            return Float.fromhex(digits)
        case {"integer": str(digits)}:
            return int(digits, 16)
        case {"rational": [str(numerator), str(denominator)]} if int(denominator, 16) > 0:
            return make_rational(int(numerator, 16), int(denominator, 16))
        case {"atom": str(text)}:
            return make_atom(text)
    raise ValueError("not a term")
