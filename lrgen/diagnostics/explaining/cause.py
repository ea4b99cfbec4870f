"""Why a logical form has no sentence."""

from dataclasses import dataclass
from typing import NamedTuple

from lrgen.support.source import Span
from lrgen.terms import TermPath


class Place(NamedTuple):
    """A stretch of the grammar, and the part that it plays in a cause."""

    span: Span
    note: str


@dataclass(frozen=True)
class Cause:
    message: str
    """One line."""
    path: TermPath = ()
    """Leads to the subterm at fault."""
    places: tuple[Place, ...] = ()
    """Empty where there are only tables to go by."""
    other_path: TermPath | None = None
    """Leads to the subterm that it disagrees with, if there is one."""
