"""Solves what a reduction leaves over: words without meaning, inflection, and goals in braces.

It is the engine's pure strategy, except that a constituent whose meaning has become known is not
searched for: it re-enters the tables. So does a child that was waiting for its features.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from lrgen.compiler.tables.model import ROW, StartState
from lrgen.engine.resolution import Event, Outcome
from lrgen.engine.resolvent import Goal, Suspension, Urgency
from lrgen.engine.rules import Kind
from lrgen.engine.solver import Solver
from lrgen.generator.forest import FIRST_ARGUMENT, Node
from lrgen.generator.probes import (
    Given,
    Input,
    Probe,
    Reenter,
    Request,
    Resume,
    Trace,
    if_small,
    revealed,
)
from lrgen.generator.runtime import Runtime
from lrgen.support.cancellation import Budget
from lrgen.support.errors import LrgenError
from lrgen.terms import (
    Bindings,
    Compound,
    Opaque,
    Term,
    TermPath,
    Var,
    dereference,
    rename,
    replace_leaves,
    unbound,
    variant_key,
)


class Children:
    """A node's children: one for each argument, then one for each request of its reduction."""

    def __init__(self, nodes: Sequence[Node], trace: Trace) -> None:
        self.nodes = list(nodes)
        self.trace = trace
        self.request: Request | None = None
        """What the reduction is paused for."""
        self._places: dict[Request, int | None] = {}

    def ask(self, request: Request) -> Iterator[Event]:
        """Pauses until the driver has called `supply`, unless it has been asked before."""
        self.trace.asked += 1
        if request not in self._places:
            self.request = request
            yield Event.PAUSED

    def supply(self, node: Node | None) -> None:
        assert self.request is not None
        self.trace.note(self.request, node.signature if node else False)
        self._places[self.request] = len(self.nodes) if node else None
        self.nodes += [node] if node else []

    def place_of(self, request: Request) -> int | None:
        return self._places[request]


class SaidConstituent(NamedTuple):
    """A constituent that one of a child's answers says."""

    number: int
    """The constituent's number as a goal; for an argument, the complement of its place."""
    child: int
    answer: int


class DeferredChild(NamedTuple):
    """A child whose goal must be reduced again, once more of these values are known."""

    number: int
    child: int
    goal: int
    values: Compound


class ResidualSolver(Solver):
    def __init__(
        self,
        runtime: Runtime,
        children: Children,
        exports: Compound,
        may_defer: bool,
        budget: Budget,
    ) -> None:
        super().__init__(runtime.program, exports, may_defer, budget.left, within=budget)
        self.parts: tuple[SaidConstituent, ...] = ()
        self.deferred: tuple[DeferredChild, ...] = ()
        self.errors: list[LrgenError] = []
        """Of the children's answers that the search came to depend on."""
        self._runtime = runtime
        self._children = children

    def save(self) -> Any:
        return super().save(), self.parts, self.deferred

    def restore(self, state: Any) -> None:
        inner, self.parts, self.deferred = state
        super().restore(inner)

    def open_terms(self, goals: Sequence[Goal]) -> Compound:
        return *super().open_terms(goals), *(child.values for child in self.deferred)

    def examine_call(self, goal: Goal) -> bool:
        site, term, _, _ = goal
        starts = self._runtime.tables.reentries.get(site.predicate)
        if not starts:
            return super().examine_call(goal)
        awaited = self.open_arguments(term)
        urgency = Urgency.BLIND
        for start in starts:
            if (entering := entry_by(start, term, self.bindings, awaited)) is None:
                continue
            meaning = dereference(entering[0], self.bindings)
            if type(meaning) is int and site.predicate in self._runtime.passing_closures:
                # The tables would try every closure, on every remainder of the number.
                return self.suspend(goal, Urgency.MEANING_KNOWN, awaited, type(self).unfold)
            if not (missing := unbound(meaning, self.bindings, self.meter)):
                reenter = partial(type(self)._reenter, start=start, entering=entering)
                return self.suspend(goal, Urgency.MEANING_KNOWN, awaited, reenter)
            awaited.append(missing[0])
            urgency = urgency if type(meaning) is Var else Urgency.MEANING_PARTLY_KNOWN
        return self.suspend(goal, urgency, awaited, type(self).unfold)

    def guess(self, suspension: Suspension | None) -> Outcome:
        return self._resume_a_child() if self.deferred else super().guess(suspension)

    def _reenter(
        self, goal: Goal, start: StartState, entering: tuple[Term, Compound]
    ) -> Iterator[Outcome]:
        meaning, exports = entering
        request = Reenter(start, self._abstracted(self.resolved(meaning)))
        yield from self._children.ask(request)
        child = self._children.place_of(request)
        if child is not None and not (self._is_deferred(child) and self._blindly_tested(exports)):
            yield self._answers(DeferredChild(goal[2], child, start.goal, exports), child)
        elif exports:
            # The goal must run in step with a helper, or the same meaning is being said further
            # up, though perhaps with other features.
            yield self.unfold(goal)

    def _is_deferred(self, child: int) -> bool:
        return self._children.nodes[child].signature.has_deferred_answer

    def _blindly_tested(self, exports: Compound) -> bool:
        """Whether a helper with endless solutions shares them: the two must then run in step."""
        helpers = [
            goal[1]
            for goal in self.goals()
            if goal[0].kind is Kind.PREDICATE and self._readiness(goal)[0] is Urgency.BLIND
        ]
        awaited = set(unbound(tuple(helpers), self.bindings, self.meter))
        return not awaited.isdisjoint(unbound(exports, self.bindings, self.meter))

    def _abstracted(self, meaning: Term) -> Term:
        """With paths for its probes, so that the request serves other logical forms too."""
        trace = self._children.trace
        trace.is_cacheable &= if_small(meaning) is not None
        if not trace.is_cacheable:
            return Given(meaning.value if type(meaning) is Probe else revealed(meaning))
        return replace_leaves(
            meaning, lambda leaf: Input(leaf.path) if type(leaf) is Probe else leaf
        )

    def _resume_a_child(self) -> Iterator[Outcome]:
        """Resumes the first deferred child that can now finish, or else forces the first."""
        tries = [(deferred, False) for deferred in self.deferred] + [(self.deferred[0], True)]
        for deferred, is_last_chance in tries:
            if is_last_chance:
                self.defer_if_exported(self.open_terms(self.goals()))
            given, passed = self._passed_down(deferred.values)
            key = deferred.goal, variant_key(given), is_last_chance
            request = Resume(deferred.child, key, deferred.goal, given, is_last_chance, passed)
            yield from self._children.ask(request)
            child = self._children.place_of(request)
            assert child is not None
            if is_last_chance or not self._is_deferred(child):
                self.deferred = tuple([other for other in self.deferred if other is not deferred])
                yield self._answers(deferred, child)
                return

    def _passed_down(self, values: Compound) -> tuple[Compound, tuple[TermPath, ...]]:
        """The values with an `Input` of the child's for each probe, and where those come from."""
        if not self._children.trace.is_cacheable:
            return self.resolved(values, reveals=True), ()
        inputs: dict[TermPath, Input] = {}

        def passed(leaf: Any) -> Any:
            if type(leaf) is not Probe:
                return leaf
            return inputs.setdefault(leaf.path, Input((ROW, ~len(inputs))))

        return replace_leaves(self.resolved(values), passed), tuple(reversed(inputs))

    def _answers(self, wanted: DeferredChild, child: int) -> Iterator[Outcome]:
        node = self._children.nodes[child]
        for number in node.signature.by_goal.get(wanted.goal, ()):
            answer = node.signature.answers[number]
            if answer.error:
                if self.would_unify(wanted.values, rename(answer.exports))[0]:
                    self.errors.append(answer.error.exception())
            elif answer.is_deferred:
                self.deferred += (wanted,)
                yield True
            else:
                exports, waiting = node.instance(
                    number, FIRST_ARGUMENT + child, self._children.trace
                )
                self.parts += (SaidConstituent(wanted.number, child, number),)
                yield self.unify(wanted.values, exports) and self.add(waiting)


def entry_by(
    start: StartState, call: Term, bindings: Bindings, awaited: list[Var]
) -> tuple[Term, Compound] | None:
    """A call's meaning and exports, if it is an instance of the start state's own call.

    If not, a variable whose value might make it one is added to `awaited`.
    """
    values: dict[Var, Term] = {}
    stack = [(start.call, call)]
    while stack:
        pattern, term = stack.pop()
        term = dereference(term, bindings)
        if type(pattern) is Var:
            values[pattern] = term
        elif type(term) is Var:
            awaited.append(term)
            return None
        elif type(pattern) is not tuple:
            if not (term.equals(pattern) if isinstance(term, Opaque) else term == pattern):
                return None
        else:
            term = term.opened() if isinstance(term, Opaque) else term
            if type(term) is not tuple or len(term) != len(pattern):
                return None
            stack += zip(pattern[::-1], term[::-1], strict=True)
    return rename(start.focus, values), rename(start.exports, values)
