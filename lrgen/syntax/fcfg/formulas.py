"""NLTK's first-order logic with lambdas, such as `\\P.all x.(dog(x) -> P(x))`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from lrgen.support import limits
from lrgen.syntax.decoding import normalise
from lrgen.terms import Term, Var
from lrgen.terms.beta import EXECUTED, UNKNOWN, Calculus, is_variable, operands_of

LAMBDA, APPLY, NOT = "\\", "@", "-"

_SPELLINGS = {
    LAMBDA: "\\",
    NOT: "- ! not",
    "=": "= ==",
    "!=": "!=",
    "exists": "exists exist some",
    "all": "all forall",
    "iota": "iota",
    "&": "& ^ and",
    "|": "| or",
    "->": "-> => implies",
    "<->": "<-> <=> iff",
}
_OPERATORS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_BINDERS = {LAMBDA: 1, "exists": 5, "all": 5, "iota": 5}
_INFIXES = {"=": 4, "!=": 4, "&": 6, "|": 7, "->": 8, "<->": 9}
"""With NLTK's priorities. An operator goes on inside another only if its number is lower."""
_NEGATION, _APPLICATION, _BRACKETS = 2, 3, 10
_PUNCTUATION = frozenset("(),.")

_TOKEN = re.compile(r"<[-=]>|[-=]>|[=!]=|[-\\.(),!&^|=]|(?:[^\s\-\\.(),!&^|=<]|<(?![-=]>))++")
_VARIABLE = re.compile(r"[a-zA-Z]\d*")
CONNECTIVES = frozenset([*_SPELLINGS, APPLY])

CALCULUS = Calculus(
    LAMBDA,
    APPLY,
    quantifiers=frozenset((name, 2) for name in _BINDERS if name != LAMBDA),
    associative=frozenset("&|"),
    connectives=CONNECTIVES,
    is_closed=True,
)


def letters_for(name: str) -> str:
    """NLTK tells functions, events and individuals apart by a variable's letter."""
    return "PQR" if name[0].isupper() else "e" if name[0] == "e" else "xyz"


class Malformed(Exception):
    """A syntax error from `start` to `end`, with the text that would mend it, if that is clear."""

    def __init__(self, message: str, start: int, end: int, mended: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.start = start
        self.end = end
        self.mended = mended


class Written(NamedTuple):
    """A term with its place in the text, and those of its name and of its arguments."""

    term: Term
    start: int
    end: int
    name: tuple[int, int]
    parts: Sequence[Written] = ()


def leaf(term: Term, start: int, end: int) -> Written:
    return Written(term, start, end, (start, end))


def compound(
    functor: Any, parts: Sequence[Written], start: int, end: int, name: tuple[int, int]
) -> Written:
    return Written((functor, *[part.term for part in parts]), start, end, name, parts)


class _Open(NamedTuple):
    """An operator or a bracket that waits for its last operand."""

    operator: str
    priority: int
    place: tuple[int, int]
    operands: list[Written]


def read_formula(
    text: str, start: int, end: int, variables: dict[str, Var], *, is_strict: bool = True
) -> Written:
    """`variables` holds those that are written `?name`. Raises Malformed.

    NLTK prints some reduced formulas that it does not read. Those pass unless `is_strict`.
    """
    return _FormulaReader(text, start, end, variables, is_strict).formula()


class _FormulaReader:
    def __init__(
        self, text: str, start: int, end: int, variables: dict[str, Var], is_strict: bool
    ) -> None:
        self._tokens = [(found[0], found.span()) for found in _TOKEN.finditer(text, start, end)]
        if len(self._tokens) > limits.CLAUSE_TOKENS:
            limit = f"{limits.CLAUSE_TOKENS:,} tokens"
            raise Malformed(f"this formula passes the limit of {limit}", start, start + 1)
        self._tokens.append(("", (end, end + 1)))
        self._tokens.reverse()
        self._variables = variables
        self._is_strict = is_strict
        self._bound: dict[str, list[Var]] = {}
        self._open = [_Open("", _BRACKETS, (start, start), [])]

    def formula(self) -> Written:
        tokens, waiting = self._tokens, self._open
        done, is_name = self._operand(), True
        while True:
            token, place = tokens[-1]
            inner = waiting[-1]
            operator = _OPERATORS.get(token, token)
            if token == "(" and (is_name or inner.priority >= _APPLICATION):
                self._check_function(done)
                self._wait(APPLY, _BRACKETS, place, [done])
            elif _INFIXES.get(operator, _BRACKETS) < inner.priority:
                self._wait(operator, _INFIXES[operator], place, [done])
            elif inner.operator == APPLY and token == ",":
                inner.operands.append(done)
            elif inner.operator:
                done, is_name = self._closed(waiting.pop(), done), False
                continue
            elif token:
                raise _unexpected(token, place)
            else:
                return done
            tokens.pop()
            done, is_name = self._operand(), True

    def _operand(self) -> Written:
        """Reads on to the next name, and leaves open the operators before it."""
        while True:
            token, place = self._tokens.pop()
            operator = _OPERATORS.get(token)
            if token == "(":
                self._wait(token, _BRACKETS, place, [])
            elif operator == NOT:
                self._wait(NOT, _NEGATION, place, [])
            elif operator in _BINDERS:
                self._bind(operator, token, place)
            elif operator or token in _PUNCTUATION or not token:
                where = f"before `{token}`" if token else "here"
                raise Malformed(f"a formula is missing {where}", *place)
            elif token[0] == "?":
                return leaf(self._variables.setdefault(token, Var(token)), *place)
            else:
                bound = self._bound.get(token)
                return leaf(bound[-1] if bound else normalise(token), *place)

    def _bind(self, operator: str, spelling: str, place: tuple[int, int]) -> None:
        names = 0
        while (name := self._tokens[-1][0]) and not (name in _OPERATORS or name in _PUNCTUATION):
            where = self._tokens.pop()[1]
            if not _VARIABLE.fullmatch(name):
                advice = "Is the dot missing before it?" if names else "Write one such as x or P."
                problem = f"`{name}` cannot be bound: a variable is one letter, with any digits"
                raise Malformed(f"{problem}.\n{advice}", *where)
            self._bound.setdefault(name, []).append(variable := Var(name))
            self._wait(operator, _BINDERS[operator], place, [leaf(variable, *where)])
            names += 1
        if not names:
            raise Malformed(f"`{spelling}` needs a variable, as in `{spelling} x.`", *place)
        if name == ".":
            self._tokens.pop()

    def _wait(
        self, operator: str, priority: int, place: tuple[int, int], operands: list[Written]
    ) -> None:
        if len(self._open) > limits.NESTING:
            raise Malformed(f"this passes the nesting limit of {limits.NESTING:,} levels", *place)
        self._open.append(_Open(operator, priority, place, operands))

    def _check_function(self, function: Written) -> None:
        term = function.term
        name = term.name if type(term) is Var else term
        if self._is_strict and type(name) is str and re.fullmatch(r"[a-z]\d*", name):
            raise Malformed(
                f"`{name}` is an individual variable, so it takes no arguments.\n"
                "A function's variable is a capital, and a predicate has a longer name.",
                function.start,
                function.end,
            )

    def _closed(self, inner: _Open, last: Written) -> Written:
        operator, _, place, operands = inner
        if operator in ("(", APPLY):
            token, closing = self._tokens.pop()
            if not token:
                raise Malformed("this `(` is never closed", *place)
            if token != ")":
                raise _unexpected(token, closing)
            if operator == "(":
                return last
            return _applied(operands[0], [*operands[1:], last], closing[1])
        if operator in _BINDERS:
            variable = operands[0].term
            assert type(variable) is Var
            self._bound[variable.name].pop()
        start = operands[0].start if operator in _INFIXES else place[0]
        if operator == "!=":
            last, operands = compound("=", [*operands, last], start, last.end, place), []
            operator = NOT
        return compound(operator, [*operands, last], start, last.end, place)


def _applied(function: Written, operands: list[Written], end: int) -> Written:
    start, term = function.start, function.term
    if CALCULUS.takes_more_arguments(term):
        name = term[0] if type(term) is tuple else term
        return compound(name, [*function.parts, *operands], start, end, function.name)
    for operand in operands:
        function = compound(APPLY, [function, operand], start, end, function.name)
    return function


def _unexpected(token: str, place: tuple[int, int]) -> Malformed:
    if token == ")":
        return Malformed("this `)` closes nothing", *place, mended="")
    if token in _PUNCTUATION:
        return Malformed(f"`{token}` cannot stand here", *place)
    return Malformed(
        f"an operator or a comma is missing before `{token}`.\n"
        "Apply a function with brackets, as in P(x).",
        *place,
    )


def write_formula(formula: Term, write_other: Callable[[Term], str | None]) -> str:
    """As NLTK prints it. `write_other` gives the text of any subterm that is no formula."""
    written: list[str] = []
    stack: list[Any] = [[formula]]
    while stack:
        if type(piece := stack.pop()) is str:
            written.append(piece)
        elif (text := write_other(piece[0])) is not None:
            written.append(text)
        else:
            stack += reversed(_pieces(piece[0]))
    return "".join(written)


def _pieces(term: Any) -> list[Any]:
    """The outermost level: finished text, and lists that each hold one subterm."""
    if type(term) is not tuple:
        return ["?x" if term == UNKNOWN else str(term)]
    if is_variable(term):
        return [term[1]]
    name, size = term[0], len(term)
    if size == 3 and (name in _BINDERS or name == EXECUTED):
        pieces: list[Any] = [f"{name} " if name.isalpha() else LAMBDA]
        while _has_functor(term, name):
            pieces += [*_bracketed_unless_atomic(term[1]), " "]
            term = term[2]
        return [*pieces[:-1], ".", *_bracketed(term, _is_odd_application(term))]
    if size == 2 and name == NOT:
        return [NOT, *_bracketed(term[1], _is_odd_application(term[1]))]
    if size == 3 and name in _INFIXES:
        operands = operands_of(term) if name in CALCULUS.associative else term[1:]
        return ["(", *_joined(operands, f" {name} "), ")"]
    function, *operands = _left_spine(term, APPLY) if name == APPLY else term
    return [*_bracketed_unless_atomic(function), "(", *_joined(operands, ","), ")"]


def _has_functor(term: Any, name: str) -> bool:
    return type(term) is tuple and len(term) == 3 and term[0] == name


def _left_spine(term: Any, name: str) -> list[Any]:
    found = []
    while _has_functor(term, name):
        found.append(term[2])
        term = term[1]
    return [term, *reversed(found)]


def _joined(terms: Sequence[Term], separator: str) -> list[Any]:
    return [piece for term in terms for piece in (separator, [term])][1:]


def _is_atomic(term: Term) -> bool:
    return type(term) is not tuple or is_variable(term)


def _is_odd_application(term: Any) -> bool:
    """Whether its operands would, without brackets, be read as those of the operator before it."""
    return _has_functor(term, APPLY) and not _is_atomic(_left_spine(term, APPLY)[0])


def _bracketed(term: Term, needs_brackets: bool) -> list[Any]:
    return ["(", [term], ")"] if needs_brackets else [[term]]


def _bracketed_unless_atomic(term: Any) -> list[Any]:
    return _bracketed(term, not _is_atomic(term) and term[0] not in _INFIXES)
