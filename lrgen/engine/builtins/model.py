"""What a built-in is. Each states its modes and its properties once, where it is defined."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from lrgen.support import limits
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import NIL, Compound, Term, Var, split_list

Solutions: TypeAlias = Iterable[Compound] | None
Comparison: TypeAlias = Callable[[Any, Any], bool]

_Solve = TypeVar("_Solve", bound=Callable[..., Solutions])
_Check = TypeVar("_Check", bound=Callable[..., bool | None])


class Guess(chain[Compound]):
    """Solutions that are not all there are, and so a last resort when nothing else binds them."""


class Trait(Flag):
    NONE = 0
    TYPE_TEST = auto()
    """It looks only at what kind of term its argument is."""
    NUMERIC = auto()
    """Its arguments are numbers or expressions."""
    BOUND = auto()
    """It limits the values of a number."""
    EQUATION = auto()
    """It runs backwards for one unknown that occurs linearly."""
    ONE_WAY = auto()
    """Its result says too little of its inputs. Others can do more than their modes promise."""


@dataclass(frozen=True, eq=False)
class Builtin:
    solve: Callable[..., Solutions]
    """Takes the resolved arguments, and gives tuples of terms to unify with them.

    None means that the goal cannot run finitely yet. A tuple or list has at most one solution;
    anything else is a lazy iterator.
    """
    modes: tuple[frozenset[int], ...]
    """Sets of argument numbers that, once ground, make it finite and leave the others ground."""
    summary: str
    traits: Trait = Trait.NONE
    sorts: tuple[str, ...] = ()
    """Argument by argument: atom, number, float, string, code(s), char(s), list, item, or _."""
    holds_when_open: bool | None = None
    """The verdict if it is still waiting when the sentence is done. None if there is none."""
    if_identical: bool | None = None
    """For a test of identity, the verdict on identical arguments."""
    opposite: str | None = None
    """The test that holds of known arguments exactly when this one fails."""
    comparison: Comparison | None = None
    """For an arithmetic comparison, what it does with two numbers."""
    check: Callable[..., bool | None] | None = None
    """For a test, which never binds anything: whether it holds, or None if it must wait."""

    @property
    def is_test(self) -> bool:
        return self.check is not None

    def test_on(self, given: Sequence[Term], place: int) -> Callable[[Term], bool | None]:
        """The test as a function of one argument, with the others given."""
        return _Test(self, tuple(given[:place]), tuple(given[place + 1 :]))


@dataclass(frozen=True, slots=True)
class _Test:
    builtin: Builtin
    before: Compound
    after: Compound

    def __call__(self, term: Term) -> bool | None:
        try:
            return bool(self.builtin.solve(*self.before, term, *self.after))
        except (GoalError, LimitError):
            return None


class Table(dict[tuple[str, int], Builtin]):
    """The built-ins of one topic. `names` are synonyms, with spaces between them."""

    def relation(
        self, names: str, modes: str, summary: str, sorts: str = "", **properties: Any
    ) -> Callable[[_Solve], _Solve]:
        """Each of the `modes` has a `+` for an argument that must be known, and else a `?`."""
        patterns = modes.split(" ")
        inputs = tuple(
            frozenset(place for place, mark in enumerate(pattern, 1) if mark == "+")
            for pattern in patterns
        )

        def register(solve: _Solve) -> _Solve:
            builtin = Builtin(solve, inputs, summary, sorts=tuple(sorts.split()), **properties)
            self.update({(name, len(patterns[0])): builtin for name in names.split()})
            return solve

        return register

    def test(
        self, names: str, arity: int, summary: str, sorts: str = "", **properties: Any
    ) -> Callable[[_Check], _Check]:
        """Registers a function that says whether the goal holds, or None if it must wait."""

        def register(check: _Check) -> _Check:
            def solve(*arguments: Term) -> Solutions:
                verdict = check(*arguments)
                return None if verdict is None else (arguments,) if verdict else ()

            self.relation(names, "+" * arity, summary, sorts, check=check, **properties)(solve)
            return check

        return register


def is_atom(term: Term) -> bool:
    return isinstance(term, str) and term != NIL


def could_be_integers(*terms: Term) -> bool:
    return all(type(term) in (int, Var) for term in terms)


def elements(term: Term) -> list[Term] | None:
    """The elements of a proper list."""
    items, tail = split_list(term)
    return items if tail == NIL else None


def wait_for_lists(*terms: Term) -> Solutions:
    """Waits if all of them can still become lists, and fails if not."""
    tails = (split_list(term)[1] for term in terms)
    return None if all(type(tail) is Var or tail == NIL for tail in tails) else ()


def check_size(count: int, what: str) -> None:
    if count > limits.ELEMENTS:
        raise LimitError(f"A goal would build {what} longer than the limit of {limits.ELEMENTS:,}.")


def fresh_variables(count: int) -> list[Term]:
    check_size(count, "a list or a term")
    return [Var() for _ in range(count)]
