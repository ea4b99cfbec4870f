"""Remembers each reduction by state, symbol and the arguments' signatures, so it is unified once.

Threads may share a cache: every entry is complete before it is stored, and two threads that race
to store one compute the same thing.
"""

from collections.abc import Hashable, Sequence

from lrgen.compiler.tables.model import Tables
from lrgen.generator.forest import Answer, Branch, Decision, ReduceAction, Signature, Step
from lrgen.generator.probes import Trace

_CAPACITY = 100_000
"""In steps, questions, answers and edges, which take a few hundred bytes each."""
_LONG_TRACE = 48
"""So many answers seldom come again, so their action is kept only once they have."""


class Cache:
    def __init__(self, tables: Tables) -> None:
        self._states = tables.states
        self._first_steps: dict[int, Step] = {}
        self._signatures: dict[Hashable, Signature] = {}
        self._seen_once: set[int] = set()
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

    def resumed_step(self, step: Step, key: Hashable) -> Step:
        resumed = step.resumed = step.resumed or {}
        self._size += key not in resumed
        return resumed.setdefault(key, Step(step.state))

    def signature(
        self, goals: frozenset[int], answers: Sequence[Answer] = (), key: Hashable = ()
    ) -> Signature:
        if (goals, key) not in self._signatures:
            self._size += 1 + sum(1 + len(answer.slots) + len(answer.waiting) for answer in answers)
            return self._signatures.setdefault((goals, key), Signature(goals, answers))
        return self._signatures[goals, key]

    def remember(self, step: Step, trace: Trace, action: ReduceAction) -> None:
        """Files a action under the answers that led to it."""
        if len(trace.answers) > _LONG_TRACE:
            sighting = hash((step, *trace.answers.values()))
            if sighting not in self._seen_once:
                self._seen_once.add(sighting)
                self._size += 1
                return
        used = (len(edge.residual_rules) for edges in action.edges for edge in edges)
        self._size += 1 + len(trace.answers) + sum(1 + rules // 32 for rules in used)
        decisions: list[Decision] = [action]
        for question, answer in reversed(trace.answers.items()):
            decisions.append(Branch(question, {answer: decisions[-1]}))
        new = decisions.pop()
        known = step.decision = step.decision or new
        for question, answer in trace.answers.items():
            if known is new or not isinstance(known, Branch) or known.question != question:
                break
            new = decisions.pop()
            known = known.outcomes.setdefault(answer, new)
