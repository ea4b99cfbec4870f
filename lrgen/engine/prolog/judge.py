"""Prolog's verdict on a grammar whose rules depend on its order, in the direction that they run."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.database import Database
from lrgen.engine.prolog.machine import Prolog
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    NIL,
    Term,
    Var,
    dereference,
    is_ground,
    make_list,
    rename,
    split_list,
    subterms,
    variant_key,
)
from lrgen.terms.operators import Operators

_STEPS_A_SYMBOL = 50


@dataclass(frozen=True, eq=False)
class Judge:
    """Its methods raise GoalError where Prolog would raise an exception, and LimitError."""

    direction: Direction
    database: Database
    start: Term
    lf: Var
    """The variable of `start` that stands for the logical form."""
    operators: Operators

    def meanings(self, words: Sequence[Term], within: Budget | None = None) -> Iterator[Term]:
        """Prolog's answers for a sentence. They may have variables."""
        prolog = Prolog(self.database, self.operators, _budget(len(words), within))
        for _ in prolog.solve(("phrase", self.start, make_list(words))):
            yield prolog.resolved(self.lf)

    def parses_as(self, words: Sequence[Term], lf: Term, within: Budget | None = None) -> bool:
        prolog = Prolog(self.database, self.operators, _budget(len(words), within))
        return any(
            prolog.solve((",", ("phrase", self.start, make_list(words)), ("=", self.lf, lf)))
        )

    def wordings(self, lf: Term) -> Iterator[list[Term]]:
        """Prolog's answers for a logical form, in its order, each once."""
        parts = list(subterms(lf))
        budget, words = _budget(len(parts), None), Var("Words")
        prolog = _Generating(self.database, self.operators, budget)
        prolog.number_parts(parts)
        steps, seen = budget.left, set()
        for _ in prolog.solve(("phrase", rename(self.start, {self.lf: lf}), words)):
            said, tail = split_list(prolog.resolved(words))
            if tail != NIL or not all(map(is_ground, said)):
                raise GoalError(f"nothing tells which words {prolog.show(words)} stands for")
            if (key := variant_key(tuple(said))) not in seen:
                seen.add(key)
                budget.left = steps
                yield said


class _Generating(Prolog):
    """No constituent recurs inside itself with the same arguments, up to renaming."""

    def number_parts(self, parts: Sequence[Term]) -> None:
        """Numbers the logical form's parts, so that calls are compared without reading them."""
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[int, Hashable] = {}
        self._called: set[Hashable] = set()
        for part in reversed(parts):
            if type(part) is tuple:
                self._known[id(part)] = self._key(part)

    def enter(self, call: Term, ancestors: Any) -> Any:
        assert type(call) is tuple
        key = self._key(call[:-2])
        above = ancestors if key in self._called else None
        self._called.add(key)
        while above:
            self.steps += 1 / 8
            if above[0] == key:
                return False
            above = above[1]
        return key, ancestors

    def _key(self, term: Term) -> Hashable:
        """Equal for terms that differ only in the names of their variables."""
        names: dict[Var, Hashable] = {}
        done: list[Hashable] = []
        stack: list[tuple[Term, bool]] = [(term, False)]
        while stack:
            part, has_parts_done = stack.pop()
            part = dereference(part, self.bindings)
            if type(part) is Var:
                done.append(names.setdefault(part, ("_", len(names))))
            elif type(part) is not tuple:
                done.append(part)
            elif id(part) in self._known:
                done.append(self._known[id(part)])
            elif has_parts_done:
                flat = tuple(done[-len(part) :])
                done[-len(part) :] = [(self._numbers.setdefault(flat, len(self._numbers)),)]
                self.spend(1 / 2)
            else:
                stack += [(part, True), *((inner, False) for inner in reversed(part))]
        return done[0]


def _budget(symbols: int, within: Budget | None) -> Budget:
    def refusal() -> LimitError:
        steps = f"{limits.GOAL_STEPS:,}"
        return LimitError(
            f"running the grammar in Prolog's order passes the limit of {steps} steps"
        )

    return Budget(limits.GOAL_STEPS + _STEPS_A_SYMBOL * symbols, refusal, within)
