"""What the parser needs to know of a token. Clauses whose tokens agree in kind parse alike.

A token that is an ordinary constant has one of the kinds named here. Any other, such as a
bracket, a variable or an operator, is a kind of its own.
"""

import re
from typing import NamedTuple

from lrgen.syntax.prolog.literals import value_of
from lrgen.syntax.prolog.tokens import is_layout
from lrgen.terms import String
from lrgen.terms.operators import Operators
from lrgen.terms.writing import starts_variable

ATOM = "<atom>"
NUMBER = "<number>"
STRING = "<string>"
LAYOUT = "<layout>"
HEAD_MARK = "<head>"

RESERVED_ATOMS = frozenset(["[]", "{}", "!"])
_PUNCTUATION = frozenset("()[]{},|")


class Syntax(NamedTuple):
    """All that directives can change about how the text after them is read."""

    operators: Operators
    double_quotes: str = "string"


def kind_of(syntax: Syntax, token: str) -> str:
    if not "a" <= token[0] <= "z":
        if token in _PUNCTUATION or starts_variable(token[0]):
            return token
        if is_layout(token):
            return HEAD_MARK if re.fullmatch(r"/\*\s*head\s*\*/", token) else LAYOUT
    value = value_of(token)
    if type(value) is str:
        is_special = value in syntax.operators.names or value in RESERVED_ATOMS or token[0] == "`"
        return token if is_special or token == "-" else ATOM
    if type(value) is String:
        return STRING if syntax.double_quotes == "string" else token
    return token if type(value) is tuple else NUMBER
