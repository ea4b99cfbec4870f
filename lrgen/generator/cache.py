"""Remembers each reduction by state, symbol and the arguments' signatures, so it is unified once.

Threads may share a cache: every entry is complete before it is stored, and two threads that race
to store one compute the same thing.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from lrgen.compiler.tables.model import Tables
from lrgen.generator.forest import Answer, ReduceAction, Signature
from lrgen.generator.probes import Inputs, Question, Trace

_CAPACITY = 100_000
"""In steps, questions, answers and edges, which take a few hundred bytes each."""


@dataclass(eq=False, slots=True)
class Branch:
    question: Question
    outcomes: dict[Hashable, "Decision"]


Decision: TypeAlias = ReduceAction | Branch


@dataclass(eq=False, slots=True)
class Step:
    """A state, as reached by arguments with certain signatures."""

    state: int
    after: dict[Signature, "Step | None"] = field(default_factory=dict)
    decision: Decision | None = None

    def action_for(self, inputs: Inputs) -> ReduceAction | None:
        decision = self.decision
        while isinstance(decision, Branch):
            decision = decision.outcomes.get(decision.question.answer(inputs))
        return decision


class Cache:
    def __init__(self, tables: Tables) -> None:
        self._states = tables.states
        self._first_steps: dict[int, Step] = {}
        self._signatures: dict[Hashable, Signature] = {}
        self._size = 0

    @property
    def is_full(self) -> bool:
        return self._size > _CAPACITY

    def first_step(self, state: int) -> Step:
        return self._first_steps.get(state) or self._first_steps.setdefault(state, Step(state))

    def step_after(self, step: Step, signature: Signature) -> Step | None:
        """The goto action. None if no item is left."""
        if signature not in step.after:
            self._size += 1
            state = self._states[step.state].goto.get(signature.goals)
            return step.after.setdefault(signature, None if state is None else Step(state))
        return step.after[signature]

    def signature(
        self, goals: frozenset[int], answers: Sequence[Answer] = (), key: Hashable = ()
    ) -> Signature:
        if (goals, key) not in self._signatures:
            self._size += 1 + sum(1 + len(each.slots) + len(each.waiting) for each in answers)
            return self._signatures.setdefault((goals, key), Signature(goals, answers))
        return self._signatures[goals, key]

    def remember(self, step: Step, trace: Trace, action: ReduceAction) -> None:
        """Files a action under the answers that led to it."""
        self._size += 1 + len(trace.answers) + sum(map(len, action.edges))
        decisions: list[Decision] = [action]
        for question, answer in reversed(trace.answers.items()):
            decisions.append(Branch(question, {answer: decisions[-1]}))
        new = decisions.pop()
        known = step.decision = step.decision or new
        for answer in trace.answers.values():
            if known is new or not isinstance(known, Branch):
                break
            new = decisions.pop()
            known = known.outcomes.setdefault(answer, new)
