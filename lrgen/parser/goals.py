"""Runs goals in braces through the generator's solver, when the logical form is not yet known."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.compiler.normal_form.lexicon import Lexicon
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.engine.rules import Literal
from lrgen.generator.probes import Trace
from lrgen.generator.runtime import ResidualProgram
from lrgen.generator.solver import Effort, Solver
from lrgen.generator.tasks import Agenda, Stuck, Task
from lrgen.support import limits
from lrgen.terms import (
    NUMBERED_VARIABLE,
    Bindings,
    Compound,
    Term,
    Var,
    resolve,
    substitute,
    subterms,
    variables,
)
from lrgen.terms.writing import ANONYMOUS_PREFIX

Goals = tuple[Literal, ...]


@dataclass(frozen=True)
class _LexiconByWord(Lexicon):
    _names: dict[tuple[int, int], dict[Term, list[Term]]] = field(default_factory=dict)

    def solutions(self, entry: Compound) -> Iterator[Compound]:
        number, name, *words = entry
        place = next((at for at, word in enumerate(words) if type(word) not in (Var, tuple)), None)
        if type(name) is not Var or place is None:
            return super().solutions(entry)
        members = self.classes[number]
        if (number, place) not in self._names:
            names: dict[Term, list[Term]] = {}
            for each, row in members.items():
                names.setdefault(row[place], []).append(each)
            self._names[number, place] = names
        found = self._names[number, place].get(words[place], ())
        return ((number, each, *members[each]) for each in found)


class Solution(NamedTuple):
    exports: Compound
    waiting: Goals


def terms_of(literals: Sequence[Literal]) -> Compound:
    return tuple([each.term for each in literals])


def with_terms(literals: Sequence[Literal], terms: Compound) -> Goals:
    return tuple([each.with_term(term) for each, term in zip(literals, terms, strict=True)])


def program_of(normal: NormalForm) -> ResidualProgram:
    lexicon = _LexiconByWord(normal.lexicon.classes)
    return ResidualProgram(normal.definitions, lexicon, normal.grammar.program.operators)


class GoalRunner:
    """`exports` are terms that may be bound further, so a goal may wait for their variables."""

    def __init__(self, program: ResidualProgram, spend: Callable[[float], None]) -> None:
        self._program = program
        self._spend = spend

    def run(self, goals: Goals, exports: Compound) -> list[Solution]:
        """Runs what can run. A goal that might have endlessly many solutions waits too."""
        try:
            return self._solve(goals, exports, exports, may_defer=True)
        except Stuck:
            finite = self._program.definitions.finite
            endless = tuple(each for each in goals if each.is_call and each.predicate not in finite)
        if 0 < len(endless) < len(goals):
            others = tuple(each for each in goals if not each.is_call or each.predicate in finite)
            return [
                Solution(values[0], (*waiting, *with_terms(endless, values[1])))
                for values, waiting in self.run(others, (exports, terms_of(endless)))
            ]
        return [Solution(exports, goals)]

    def conclude(self, goals: Goals, lf: Term, exports: Compound = ()) -> Iterator[Compound]:
        """The logical form, frozen, and the exports, for each way that the goals then hold."""
        wanted = lf, *exports
        for values, waiting in self._solve(goals, wanted, wanted):
            if any(type(each) is tuple and type(each[0]) is Var for each in subterms(values[0])):
                continue
            values, terms = substitute((values, terms_of(waiting)), _frozen_variables(values[0]))
            yield from (each[0] for each in self._solve(with_terms(waiting, terms), values, ()))

    def _solve(
        self, goals: Goals, wanted: Compound, exports: Compound, may_defer: bool = False
    ) -> list[Solution]:
        if not goals:
            return [Solution(wanted, ())]
        found: list[Solution] = []
        bindings: Bindings = {}
        effort = Effort(self._program, Trace(), limits.GOAL_STEPS)
        solving = Solver(effort, bindings, exports, may_defer).solve(
            Agenda(tuple(map(Task, goals))),
            lambda waiting, _: found.append(Solution(resolve(wanted, bindings), tuple(waiting))),
        )
        try:
            next(solving, None)
        finally:
            self._spend(effort.steps)
        return found


def _frozen_variables(lf: Term) -> dict[Var, Term]:
    """As reading would freeze them, had they been written `A`, `B`, or `_` if they occur once."""
    uses = Counter(each for each in subterms(lf) if type(each) is Var)
    shared = [each for each in variables(lf) if uses[each] > 1]
    lone = [each for each in variables(lf) if uses[each] == 1]
    names = {each: f"{chr(ord('A') + at % 26)}{at // 26 or ''}" for at, each in enumerate(shared)}
    names |= {each: f"{ANONYMOUS_PREFIX}{at}" for at, each in enumerate(lone, 1)}
    return {each: (NUMBERED_VARIABLE, name) for each, name in names.items()}
