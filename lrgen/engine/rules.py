"""Grammar rules and pure clauses, with their bodies as flat conjunctions."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from lrgen.syntax import Clause, Notation
from lrgen.terms import Term, TermPath, Var, variables, variant_key


class Kind(Enum):
    """What a literal is, and so what its term means."""

    NONTERMINAL = "nonterminal"
    PREDICATE = "predicate"
    """A call of the grammar's own facts or pure clauses: a constituent without words."""
    BUILTIN = "builtin"
    NEGATION = "negation"
    """A predicate call that must have no solution, once its arguments are known."""
    WORD = "word"
    """One terminal."""
    CHARACTERS = "characters"
    """A string, an atom or a character code, spelt with no spaces."""
    WORDS = "words"
    """A term that will be a list of terminals, or a string."""
    ENTRY = "entry"
    """`(class number, Name, Word...)`: `Name` is a member of that lexical class."""
    UNSUPPORTED = "unsupported"
    """A goal that lrgen refuses. The term is an atom: the message for whoever reaches it."""


class Predicate(NamedTuple):
    name: str
    arity: int
    is_nonterminal: bool

    def __str__(self) -> str:
        return f"{self.name}{'//' if self.is_nonterminal else '/'}{self.arity}"

    def written(self, notation: Notation) -> str:
        """As the grammar's author would name it."""
        return (
            notation.write_nonterminal(self.name, self.arity) if self.is_nonterminal else str(self)
        )


class Literal(NamedTuple):
    kind: Kind
    term: Term
    path: TermPath = ()
    """Where it is written in its rule's clause."""
    is_marked_head: bool = False

    @property
    def is_call(self) -> bool:
        """Whether rules of the grammar derive it."""
        return self.kind is _NONTERMINAL or self.kind is _PREDICATE

    @property
    def has_words(self) -> bool:
        return self.kind in _WITH_WORDS

    @property
    def predicate(self) -> Predicate:
        term = self.term
        name, arity = (term[0], len(term) - 1) if type(term) is tuple else (term, 0)
        return _predicate(name, arity, self.kind is _NONTERMINAL)

    def with_term(self, term: Term) -> "Literal":
        return Literal(self.kind, term, self.path, self.is_marked_head)


# Every pass asks these of every literal, and an enum's members and a named tuple are slow to get.
_NONTERMINAL, _PREDICATE = Kind.NONTERMINAL, Kind.PREDICATE
_predicate: Callable[..., Predicate] = lru_cache(maxsize=4096, typed=True)(Predicate)

PUSHBACK = "$pushback"
"""Around a terminal's term: the rule gives it back to the input, where another reads it."""

TERMINALS = (Kind.WORD, Kind.CHARACTERS, Kind.WORDS)
_WITH_WORDS = (Kind.NONTERMINAL, *TERMINALS)


@dataclass(frozen=True, eq=False)
class Rule:
    """One alternative of a clause. A clause with disjunctions gives several rules."""

    head: Literal
    body: tuple[Literal, ...]
    clause: Clause | None = None
    """None in a rule that was loaded from compiled tables."""


def variant_key_with(term: Term, literals: Iterable[Literal]) -> Hashable:
    """Equal where a term and its literals differ only in variable names."""
    return variant_key((term, *((literal.kind.value, literal.term) for literal in literals)))


def linked_to(
    seeds: Iterable[Var], literals: Sequence[Literal]
) -> tuple[list[Literal], list[Literal]]:
    """The literals that the variables bear on, directly or through others; and the rest."""
    own = [variables(literal.term) for literal in literals]
    holders: dict[Var, list[int]] = {}
    for index, its_variables in enumerate(own):
        for variable in its_variables:
            holders.setdefault(variable, []).append(index)
    linked: set[int] = set()
    reached = list(seeds)
    for variable in reached:
        for index in holders.pop(variable, ()):
            if index not in linked:
                linked.add(index)
                reached += own[index]
    rest = [literal for index, literal in enumerate(literals) if index not in linked]
    return [literals[index] for index in sorted(linked)], rest
