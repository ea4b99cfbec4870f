"""The inverted grammar (Fig. 6)."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lrgen.engine.rules import Literal, Predicate, Rule
from lrgen.terms import Compound, Term, Var, variables

if TYPE_CHECKING:
    from lrgen.compiler.inversion.chains import GoalWork

PARTS = "$parts"
"""The functor of a logical form made up of the several parts that one nonterminal says."""


def parts_of(term: Term) -> Compound:
    """The parts of a `PARTS` term, the main one first. Any other term has none."""
    return term[1:] if type(term) is tuple and term[0] == PARTS else ()


@dataclass(frozen=True, eq=False)
class Goal:
    """A part of the logical form, and the constituents that are to say it.

    `S: np(X), vp(X^S)` is the paper's VP with an NP on its argument list. A goal yields one
    string for each pending constituent that has words.
    """

    focus: Term
    pending: tuple[Literal, ...]

    @property
    def is_of_parts(self) -> bool:
        return bool(parts_of(self.focus))

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        return tuple(variables((self.focus, *(literal.term for literal in self.pending))))

    @cached_property
    def worded(self) -> list[int]:
        """The places of the pending constituents that have words."""
        return [place for place, literal in enumerate(self.pending) if literal.has_words]


class Label(NamedTuple):
    """The functors that a rule applies to. None leaves a field open."""

    name: Term | None
    lexical_class: int | None
    arity: int | None
    sort: str | None = None
    """Only in the tables' alphabet: every other atom, say, or every other integer."""


ANY_TERM = Label(None, None, None)


class Argument(NamedTuple):
    goal: int
    values: Compound
    """What each of that goal's variables stands for in the rule."""


class Piece(NamedTuple):
    """String number `string` of an argument, or, with no argument, of the residual literals."""

    argument: int | None
    string: int


@dataclass(eq=False, slots=True)
class InvertedRule:
    """One chain from a goal down to a functor, with its constituents in argument order."""

    goal: int
    focus: Term
    values: Compound
    """What the chain makes of each of the goal's variables."""
    label: Label
    words: Compound
    """For a lexical class, the terms that stand for a member's words."""
    arguments: tuple[Argument | None, ...]
    """None where the rule takes whatever the logical form has."""
    residual: tuple[Literal, ...]
    """Solved when the rule is reduced. A piece's number is a place in this tuple."""
    strings: tuple[tuple[Piece, ...], ...]
    sources: tuple[int, ...]
    """The chain's rules in the normal form, from the goal down.

    Empty where the rule only takes apart a pattern that a rule higher up introduced.
    """
    as_written: tuple[Literal, ...] = ()
    """The normal form's own literal for each residual one. Tests that inversion added come last."""


class Basis(NamedTuple):
    """What an inversion was made from."""

    rules: Mapping[int, Rule]
    classes: Mapping[int, Mapping[Term, Compound]]
    """The lexical classes whose members it looked at."""
    calls: Set[Predicate]
    """The predicates whose calls it unfolded, or put into goals."""
    work: Sequence["GoalWork"]
    """For each goal."""


@dataclass(frozen=True, eq=False)
class InvertedGrammar:
    goals: Sequence[Goal]
    """The first is the start goal."""
    rules: Sequence[InvertedRule]
    """The rules of one goal stand together, in order of preference."""
    reentries: Mapping[Predicate, Sequence[int]]
    """The goals by which a residual constituent re-enters the generator."""
    cycles: Sequence[tuple[int, ...]]
    """Argument-filling cycles that were cut, each as its rules in the normal form."""
    basis: Basis
