"""Words and names that became variables, since they start with a capital letter."""

from lrgen.diagnostics.variables import renaming
from lrgen.support.diagnostic import Fix
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import CONS, arguments, functor, subterms

_LONGEST_NAME = 20


def is_variable_note(name: str) -> str:
    return f"{name} is a variable, since it starts with a capital letter"


def as_word(span: Span) -> list[Fix]:
    name = span.text
    return [fix for new in (f"'{name}'", name.lower()) for fix in renaming(span, name, new)]


def as_name(span: Span, clause: Clause) -> list[Fix]:
    """Fixes for a variable that spells its clause's words, as in `np(John) --> [john]`."""
    cells = (each for each in subterms(clause.term) if functor(each) == (CONS, 2))
    words = [word.lower() for each in cells if type(word := arguments(each)[0]) is str]
    spelt = span.text.lower().replace("_", "")
    is_spelt = spelt in words or spelt == "".join(words[:_LONGEST_NAME]).replace(" ", "")
    return as_word(span)[::-1] if is_spelt and len(spelt) > 1 else []
