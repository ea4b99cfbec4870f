"""What a built-in is, and how a topic lists its own."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from lrgen.support import limits
from lrgen.support.errors import LimitError
from lrgen.terms import NIL, Compound, Term, Var, split_list

Solutions: TypeAlias = Iterable[Compound] | None
_Solve = TypeVar("_Solve", bound=Callable[..., Solutions])
_Check = TypeVar("_Check", bound=Callable[..., bool | None])


@dataclass(frozen=True)
class Builtin:
    solve: Callable[..., Solutions]
    """Takes the resolved arguments, and gives tuples of terms to unify with them.

    None means that the goal cannot run finitely yet. A tuple or list has at most one solution;
    anything else is a lazy iterator.
    """
    modes: tuple[frozenset[int], ...]
    """Sets of argument numbers that, once ground, make it finite and leave the others ground."""
    holds_when_open: bool | None = None
    """The verdict if it is still waiting when the sentence is done. None if there is none."""
    is_test: bool = False
    """Whether it never binds anything."""


class Table(dict[tuple[str, int], Builtin]):
    """The built-ins of one topic. `names` are synonyms, with spaces between them."""

    def relation(self, names: str, arity: int, *modes: set[int]) -> Callable[[_Solve], _Solve]:
        def register(solve: _Solve) -> _Solve:
            self._add(names, arity, Builtin(solve, tuple(map(frozenset, modes))))
            return solve

        return register

    def test(
        self, names: str, arity: int, holds_when_open: bool | None = None
    ) -> Callable[[_Check], _Check]:
        """Registers a function that says whether the goal holds, or None if it must wait."""

        def register(check: _Check) -> _Check:
            def solve(*arguments: Term) -> Solutions:
                verdict = check(*arguments)
                return None if verdict is None else (arguments,) if verdict else ()

            modes = (frozenset(range(1, arity + 1)),)
            self._add(names, arity, Builtin(solve, modes, holds_when_open, is_test=True))
            return check

        return register

    def _add(self, names: str, arity: int, builtin: Builtin) -> None:
        self.update({(name, arity): builtin for name in names.split()})


def is_atom(term: Term) -> bool:
    return type(term) is str and term != NIL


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
