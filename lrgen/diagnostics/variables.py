"""A clause's named variables. They belong to its shape, so a lexicon is studied once."""

import re
from collections import Counter
from functools import lru_cache
from string import digits

from lrgen.grammar.clause_parts import PATH_DEPTH
from lrgen.support.diagnostic import Fix
from lrgen.support.source import Span
from lrgen.support.spelling import slip_for
from lrgen.syntax import Clause, Shape
from lrgen.terms import CONS, TermPath, Var, arguments, functor, positions, subterms

_MAX_COMPARED = 50


class Variables:
    """Those whose names start with `_` are left out: their author means them to be loose."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        found = (part.name for part in subterms(shape.template) if type(part) is Var)
        self._counts = Counter(name for name in found if not name.startswith("_"))
        self.singletons = [name for name, count in self._counts.items() if count == 1]
        self._paths: dict[str, TermPath] = {}
        cells = (part for part in subterms(shape.template) if functor(part) == (CONS, 2))
        elements = {arguments(cell)[0] for cell in cells if type(arguments(cell)[0]) is Var}
        self.may_be_words = not elements.issubset(shape.holes)

    def count(self, name: str) -> int:
        return self._counts[name]

    def path(self, name: str) -> TermPath:
        """Where the variable first occurs. The whole clause, if that is very deep."""
        if not self._paths:
            found = [*positions(self._shape.template, PATH_DEPTH)][::-1]
            self._paths = {part.name: path for path, part in found if type(part) is Var}
        return self._paths.get(name, ())

    def lookalike(self, name: str) -> str | None:
        """The variable that a singleton may be a misspelling of. Other singletons come first."""
        if len(self._counts) > _MAX_COMPARED:
            return None
        others = dict.fromkeys([*self.singletons, *self._counts])
        return slip_for(name, (other for other in others if not _are_of_a_series(name, other)))

    def respellings(self, clause: Clause, name: str, other: str) -> list[Fix]:
        """The edits that make two variables one. A name that is rare in the file goes first."""
        pairs = [(a, b) for a, b in ((other, name), (name, other)) if a in self.singletons]
        if len(pairs) > 1:
            pairs.sort(key=lambda pair: _uses(pair[0], clause))
        return [fix for old, new in pairs for fix in renaming(self.span(clause, old), old, new)]

    def span(self, clause: Clause, name: str) -> Span:
        return clause.span_at(self.path(name))


variables_of = lru_cache(2048)(Variables)
"""Most shapes outlive an edit."""


def renaming(span: Span, old: str, new: str) -> list[Fix]:
    return [Fix(f"Change {old} to {new}", ((span, new),))] if span.text == old else []


def _are_of_a_series(name: str, other: str) -> bool:
    """`NP1` and `NP2`, or `NP` and `VP`, differ on purpose."""
    is_short = max(len(name), len(other)) < 3 and name.lower() != other.lower()
    return is_short or name.rstrip(digits) == other.rstrip(digits)


def _uses(name: str, clause: Clause) -> int:
    nearby = clause.source.text[max(0, clause.start - 5000) : clause.end + 5000]
    return len(re.findall(rf"\b{re.escape(name)}\b", nearby))


_LONGEST_NAME = 20


def is_variable_note(name: str) -> str:
    return f"{name} is a variable, since it starts with a capital letter"


def as_word(span: Span) -> list[Fix]:
    name = span.text
    return [fix for new in (f"'{name}'", name.lower()) for fix in renaming(span, name, new)]


def as_name(span: Span, clause: Clause) -> list[Fix]:
    """Fixes for a variable that spells its clause's words, as in `np(John) --> [john]`."""
    cells = (part for part in subterms(clause.term) if functor(part) == (CONS, 2))
    words = [word.lower() for cell in cells if type(word := arguments(cell)[0]) is str]
    spelt = span.text.lower().replace("_", "")
    is_spelt = spelt in words or spelt == "".join(words[:_LONGEST_NAME]).replace(" ", "")
    return as_word(span)[::-1] if is_spelt and len(spelt) > 1 else []
