"""Finishes a draft: finds names and numbers for what is left open, to suit the goals in braces."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from string import ascii_uppercase

from lrgen.conflicts.budget import GaveUp
from lrgen.conflicts.drafts import Draft
from lrgen.errors import GoalError, LimitError
from lrgen.generation.probes import Trace
from lrgen.generation.runtime import ResidualProgram
from lrgen.generation.solver import Effort, Solver
from lrgen.generation.tasks import TERMINALS, Agenda, Stuck, tasks_for
from lrgen.grammar.rules import Literal
from lrgen.terms import (
    NUMBERED_VARIABLE,
    Bindings,
    Compound,
    Float,
    String,
    Term,
    Var,
    functor,
    is_ground,
    make_list,
    replace_leaves,
    resolve,
    substitute,
    subterms,
    variables,
    variant_key,
)

_NAMES = ("alpha", "beta", "gamma", "delta")
_STEPS = 1500


class _Solved(Exception):
    pass


class Grounder:
    def __init__(self, program: ResidualProgram) -> None:
        self._program = program
        self._known: dict[Hashable, Compound | None] = {}

    def ground(self, draft: Draft) -> Term | None:
        """None if the draft's tests cannot hold. Raises GaveUp if no value was found for them."""
        lf = resolve(draft.top.term, draft.bindings)
        literals = [each.with_term(resolve(each.term, draft.bindings)) for each in draft.residual]
        for turn, variable in enumerate(variables(lf)):
            open_variables = variables(lf)
            if variable not in open_variables:
                continue
            linked = _linked(variable, literals)
            mentioned = variables(tuple(each.term for each in linked))
            unknowns = tuple(each for each in open_variables if each in mentioned)
            found: Compound | None = (_NAMES[turn % len(_NAMES)],)
            if linked:
                found = self._values(unknowns, linked, turn % len(_NAMES))
            if found is None:
                return None
            values = dict(zip(unknowns or (variable,), found, strict=True))
            lf = substitute(lf, values)
            literals = _applied(literals, values)
        return _lettered(lf)

    def _values(
        self, unknowns: Compound, literals: Sequence[Literal], turn: int
    ) -> Compound | None:
        key = turn, variant_key((unknowns, *((each.kind.value, each.term) for each in literals)))
        if key not in self._known:
            self._known[key] = self._find(unknowns, literals, turn)
        return self._known[key]

    def _find(self, unknowns: Compound, literals: Sequence[Literal], turn: int) -> Compound | None:
        found: Term | None = unknowns
        with suppress(GaveUp):
            found = self._solution(unknowns, literals)
        if type(found) is not tuple:
            return None
        values: dict[Var, Term] = {}
        for place, (variable, value) in enumerate(zip(unknowns, found, strict=True)):
            name = _NAMES[(turn + place) % len(_NAMES)]
            # Where any name will do, the first solution tends to be the grammar's one exception.
            samples = [name, value] if type(value) is str else [value] if is_ground(value) else []
            samples += [name, *_other_samples(literals, name, turn + place)]
            for sample in samples:
                with suppress(GaveUp):
                    tried = _applied(literals, {**values, variable: sample})
                    if self._solution(unknowns[place + 1 :], tried, may_wait=True) is not None:
                        values[variable] = sample
                        break
            else:
                raise GaveUp
        return tuple(values.values())

    def _solution(
        self, unknowns: Compound, literals: Sequence[Literal], may_wait: bool = False
    ) -> Compound | None:
        """The unknowns in the first solution. Some stay open if tests only wait for them."""
        bindings: Bindings = {}

        def stop(*solution: object) -> None:
            raise _Solved

        solver = Solver(Effort(self._program, Trace(), limit=_STEPS), bindings, unknowns, may_wait)
        try:
            next(solver.solve(Agenda(tuple(tasks_for(tuple(literals))[0])), stop), None)
        except (_Solved, Stuck):
            return resolve(unknowns, bindings)
        except (GoalError, LimitError):
            raise GaveUp from None
        return None


def _other_samples(literals: Sequence[Literal], name: str, turn: int) -> list[Term]:
    """One of each sort, and the numbers on either side of each that the tests mention."""
    parts = (part for each in literals for part in subterms(each.term))
    near = [part + step for part in parts if type(part) is int for step in (0, 1, -1)]
    return [2 + turn, *dict.fromkeys(near), Float(2.5), String(name), make_list([name])]


def _linked(variable: Var, literals: Sequence[Literal]) -> list[Literal]:
    """The tests and constituents that bear on a variable, directly or through others."""
    tests = [(each, variables(each.term)) for each in literals if each.kind not in TERMINALS]
    reached = {variable}
    linked: list[Literal] = []
    while len(now := [each for each, own in tests if not reached.isdisjoint(own)]) > len(linked):
        linked = now
        reached.update(variables(tuple(each.term for each in linked)))
    return linked


def _applied(literals: Sequence[Literal], values: dict[Var, Term]) -> list[Literal]:
    return [each.with_term(substitute(each.term, values)) for each in literals]


def _lettered(lf: Term) -> Term:
    """Calls the frozen variables A, B, C and so on."""
    frozen = (p for p in subterms(lf) if type(p) is tuple and functor(p) == (NUMBERED_VARIABLE, 1))
    letters = {
        name: ascii_uppercase[place % 26] + str(place // 26 or "")
        for place, name in enumerate(dict.fromkeys(each[1] for each in frozen))
    }
    return replace_leaves(lf, lambda leaf: letters.get(leaf, leaf))
