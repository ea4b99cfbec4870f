"""A conflict, as an example has shown it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from lrgen.diagnostics.conflicts.forks import Parting
from lrgen.diagnostics.conflicts.refutation import Refutation
from lrgen.terms import Term


class ConflictKind(StrEnum):
    SPURIOUS = "spurious"
    PARAPHRASE = "paraphrase"
    DUPLICATE = "duplicate"


class RuleUse(NamedTuple):
    rule: int
    """In the normal form."""
    name: Term
    """The functor that it was used for, which tells the member of a lexical class."""


class Alternative(NamedTuple):
    chain: tuple[RuleUse, ...]
    """From the rule at which it parts from its rival, down to the functor."""
    outcome: str | Refutation
    """The sentence that it gives, or why it gives none."""
    below: tuple[RuleUse, ...] = ()
    """The rules that it uses for the arguments."""


@dataclass(frozen=True)
class Finding:
    kind: ConflictKind
    partings: tuple[Parting, ...]
    example: Term
    subterm: Term
    """The part of the example that the alternatives compete for."""
    above: tuple[RuleUse, ...]
    """The rules that they share, nearest first."""
    alternatives: tuple[Alternative, ...]
    state: int | None = None
    """Where a spurious alternative is reduced in vain."""
    elsewhere: tuple[Parting, ...] = ()
    """Other places from which the same two rules are reached side by side."""
