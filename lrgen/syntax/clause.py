"""A rule or a fact at its place in a file, whatever the file's notation.

Its term is always that of a Prolog clause, such as `Head --> Body`.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace

from lrgen.support.source import Source, Span
from lrgen.terms import (
    CONS,
    NIL,
    Term,
    TermPath,
    Var,
    rename,
    replace_leaves,
    subterms,
    variables,
    variant_key,
)
from lrgen.terms.operators import STANDARD_OPERATORS

_FIXED = frozenset([NIL, CONS, "!", *STANDARD_OPERATORS.names, "{}"])


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """What the entries of a lexicon have in common.

    Every atom, functor name, number and string is a hole, except `[]`, `{}`, `!` and operators.
    """

    template: Term
    holes: tuple[Var, ...]
    """In the order of the text."""
    key: str
    """Equal for shapes that differ only in layout, comments, quoting and variable names."""
    head_marks: frozenset[TermPath]
    """The subterms that follow a `/*head*/` comment."""

    def instantiate(self, values: Sequence[Term]) -> Term:
        """The template with its holes filled, and with fresh variables."""
        return rename(self.template, dict(zip(self.holes, values, strict=True)))


class Clause:
    """A shape and its constants, written from `start` to `end`. Each reader adds the places."""

    __slots__ = ("_term", "constants", "end", "shape", "source", "start")

    source: Source
    start: int
    end: int
    shape: Shape
    constants: tuple[Term, ...]
    _term: Term

    def __repr__(self) -> str:
        return f"Clause({self.span.text!r})"

    @property
    def span(self) -> Span:
        return Span(self.source, self.start, self.end)

    @property
    def text(self) -> str:
        """As a message quotes it."""
        return self.span.text

    @property
    def term(self) -> Term:
        """The same object each time, so its variables can serve as keys."""
        try:
            return self._term
        except AttributeError:
            self._term = self.shape.instantiate(self.constants)
            return self._term

    @property
    def is_written(self) -> bool:
        """Whether its parts stand in the text, where they can be marked and edited."""
        return True

    def span_at(self, path: TermPath) -> Span:
        """The place of a subterm, or of the nearest term around it that has one."""
        raise NotImplementedError

    def name_span_at(self, path: TermPath) -> Span:
        """As `span_at`, but of a compound just its name or operator."""
        raise NotImplementedError

    def path_at(self, offset: int) -> TermPath:
        """The innermost subterm that holds the character at `offset`."""
        raise NotImplementedError


class ExpandedClause(Clause):
    """A clause that is made from another one, or by a directive. It stands in that one's place.

    With `keeps_places` it has the same structure, and so each part has the place of its original.
    """

    __slots__ = ("keeps_places", "origin")

    def __init__(
        self, origin: Clause, term: Term, keeps_places: bool = False, fixed: Iterable[Term] = ()
    ) -> None:
        """`fixed` are further names that are part of its shape."""
        self.origin = origin
        self.keeps_places = keeps_places
        self.source, self.start, self.end = origin.source, origin.start, origin.end
        if not keeps_places:
            self.shape, self.constants = abstracted(term, _FIXED)
            return
        names = {part[0] for part in subterms(origin.shape.template) if type(part) is tuple}
        shape, self.constants = abstracted(term, {*names, *fixed, CONS, NIL, "!", "{}"})
        marks = origin.shape.head_marks
        self.shape = replace(shape, key=shape.key + repr(sorted(marks)), head_marks=marks)

    @property
    def text(self) -> str:
        return self.origin.text

    @property
    def is_written(self) -> bool:
        return self.keeps_places and self.origin.is_written

    def span_at(self, path: TermPath) -> Span:
        return self.origin.span_at(path) if self.keeps_places else self.span

    def name_span_at(self, path: TermPath) -> Span:
        return self.origin.name_span_at(path) if self.keeps_places else self.span

    def path_at(self, offset: int) -> TermPath:
        return self.origin.path_at(offset) if self.keeps_places else ()


def abstracted(term: Term, fixed: Container[Term]) -> tuple[Shape, tuple[Term, ...]]:
    """A clause's shape and constants. Every constant and name is a hole, except the fixed."""
    holes: dict[Var, Term] = {}

    def opened(leaf: Term) -> Term:
        if type(leaf) is Var or leaf in fixed:
            return leaf
        holes[hole := Var()] = leaf
        return hole

    template = replace_leaves(term, opened)
    kinds = [type(holes[part]).__name__ if part in holes else "" for part in variables(template)]
    key = repr((variant_key(template), kinds))
    return Shape(template, tuple(holes), key, frozenset()), tuple(holes.values())
