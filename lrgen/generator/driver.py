"""The LR driver (section 6): descend, go to the next argument, reduce.

Each visit is a Python generator that yields the visits it needs, so the depth of a logical form
is bounded by memory and not by the recursion limit.
"""

from collections.abc import Generator, Hashable, Sequence
from typing import Any, TypeAlias

from lrgen.compiler.tables.model import ROW, StartState
from lrgen.generator.allowance import Allowance
from lrgen.generator.cache import Cache
from lrgen.generator.forest import (
    FIRST_ARGUMENT,
    Answer,
    Branch,
    DeferredError,
    Node,
    ReduceAction,
    Step,
)
from lrgen.generator.probes import Inputs, Question, Reenter, Request, Resume, value_at
from lrgen.generator.reducer import Reducer
from lrgen.generator.runtime import Runtime
from lrgen.support.errors import LimitError, SearchStopped
from lrgen.terms import Term, functor, variant_key

_SYMBOLS_A_CALL = 10
_CALLS_BELOW_ZERO = 40
_OUTERMOST = 2
"""The start goal, and one constituent with a computed meaning."""

_Visit: TypeAlias = Generator["_Visit", Any, Node | None]


class _Runaway(Exception):
    """Ends every visit up to the outermost constituent with a computed meaning."""


class Driver:
    """One logical form's way through the tables."""

    def __init__(self, runtime: Runtime, cache: Cache) -> None:
        self._runtime = runtime
        self._tables = runtime.tables
        self._cache = cache
        self._no_entry = self._dead_end(frozenset(), ((), ()), (), ())
        self._visited: dict[tuple[int, int], Node] = {}
        self._reentered: dict[Hashable, Node] = {}
        self._resumed: dict[Hashable, Node] = {}
        self._in_progress: dict[Hashable, None] = {}
        self._entry_keys: dict[tuple[int, Node], Hashable] = {}
        self._being_resumed: set[Hashable] = set()
        self._cut_short: set[Hashable] = set()
        self._has_reentered = False
        self._symbols = 0
        self._below_zero = 0
        self.allowance = Allowance()
        self.reduced: list[Node] = []
        """The nodes at which a reductive state was reached."""

    def run(self, term: Term) -> Node:
        if self._tables.start is None:
            return self._no_entry
        stack = [self._enter(self._tables.start, term)]
        reply: Node | _Runaway | None = None
        while stack:
            try:
                visit = stack[-1]
                stack.append(visit.throw(reply) if type(reply) is _Runaway else visit.send(reply))
                reply = None
            except StopIteration as finished:
                stack.pop()
                reply = finished.value
            except _Runaway as runaway:
                stack.pop()
                reply = runaway.with_traceback(None)
        assert isinstance(reply, Node)
        return reply

    def _visit(self, choice: int, term: Any) -> _Visit:
        if known := self._visited.get((choice, id(term))):
            return known
        states = self._tables.states
        first = self._tables.descend(choice, term)
        inputs = [term, self._tables.alphabet.row(term)]
        if first is None:
            return self._dead_end(frozenset(), inputs, (), ())
        step = self._cache.first_step(first)
        passed = [first]
        children: list[Node] = []
        while not (state := states[step.state]).is_reductive:
            child = self._no_entry
            if state.descend is not None:
                child = yield self._visit(state.descend, term[state.dot + 1])
            children.append(child)
            inputs.append(child.result)
            following = self._cache.step_after(step, child.signature)
            if following is None:
                return self._dead_end(states[first].goals, inputs, children, passed)
            step = following
            passed.append(step.state)

        node = yield from self._reduce(inputs, children, passed, step)
        self.reduced.append(node)
        # Only a constituent that re-enters can bring the walk to a subterm twice.
        if self._has_reentered and not self._cut_short:
            self._visited[choice, id(term)] = node
        return node

    def _reduce(
        self,
        inputs: list[Any],
        children: list[Node],
        passed: Sequence[int],
        step: Step,
        resumed: Resume | None = None,
    ) -> Generator[_Visit, Any, Node]:
        """Takes the reduce action from the cache, or else works it out."""
        arity = len(children)
        action = step.decision
        while type(action) is Branch:
            if isinstance(question := action.question, Question):
                action = action.outcomes.get(question.answer(inputs))
            else:
                child = yield self._requested(question, inputs, children)
                action = action.outcomes.get(child.signature if child else False)
        if not isinstance(action, ReduceAction):
            del inputs[FIRST_ARGUMENT + arity :], children[arity:]
            reducer = Reducer(self._runtime, inputs, children, self.allowance, resumed)
            for _ in reducer.reduce(self._tables.states[step.state]):
                assert reducer.children.request is not None
                child = yield self._requested(reducer.children.request, inputs, children)
                reducer.children.supply(child)
            packed = reducer.packed()
            goals = self._tables.states[passed[0]].goals
            signature = self._cache.signature(goals, packed.answers, packed.key)
            action = ReduceAction(signature, tuple([p.path for p in packed.probes]), packed.edges)
            if reducer.trace.is_cacheable:
                self._cache.remember(step, reducer.trace, action)
            result = (signature, *[probe.value for probe in packed.probes])
        else:
            result = (action.signature, *[value_at(inputs, path) for path in action.slots])
        return Node(inputs, action, result, children, passed, step)

    def _requested(self, request: Request, inputs: list[Any], children: list[Node]) -> _Visit:
        """Makes a further child, and adds it to the others."""
        if isinstance(request, Reenter):
            visit = self._enter(request.start, request.term(inputs), inputs[0])
        else:
            visit = self._resume(children[request.child], request, inputs)
        child: Node | None = yield visit
        if child:
            inputs.append(child.result)
            children.append(child)
        return child

    def _enter(self, start: StartState, term: Term, above: Term | None = None) -> _Visit:
        key = start.goal, variant_key(term) if self._tables.reentries else ()
        if key in self._being_resumed:
            # It has exports, so the solver takes it on, and ends a cycle as it does any other.
            return None
        if key in self._reentered:
            return self._reentered[key]
        if key in self._in_progress:
            # What is found between there and here lacks the way round the cycle, so is not kept.
            later = list(self._in_progress)
            self._cut_short.update(later[later.index(key) + 1 :])
            return None
        if self._in_progress:
            self._has_reentered = True
            calls = 1 + max(len(key[1]) - self._symbols, 0) / _SYMBOLS_A_CALL
            self.allowance.take_calls(calls, is_nested=len(self._in_progress) >= _OUTERMOST)
        else:
            self._symbols = len(key[1])
        if type(term) is int and type(above) is int and term < above < 0:
            self._below_zero += 1
            if self._below_zero > _CALLS_BELOW_ZERO:
                # A count that is taken apart below zero is not likely to come back.
                message = f"the search for {_name_of(start)} stopped far below zero"
                return self._given_up(start, term, DeferredError(SearchStopped, message))
        self._in_progress[key] = None
        choice = self._tables.states[start.state].descend
        assert choice is not None
        try:
            if self.allowance.calls_left < 0:
                raise _Runaway(_name_of(start))
            node: Node = yield self._visit(choice, term)
        except _Runaway as runaway:
            if len(self._in_progress) > _OUTERMOST:
                raise
            return self._abandoned(start, term, str(runaway))
        finally:
            del self._in_progress[key]
            is_cut_short = key in self._cut_short
            self._cut_short.discard(key)
        if node.signature.has_deferred_answer:
            self._entry_keys[start.goal, node] = key
        if not is_cut_short:
            self._reentered[key] = node
        return node

    def _resume(self, node: Node, request: Resume, above: Inputs) -> _Visit:
        values = [value_at(above, path) for path in request.passed]
        key = node, request.key, *[id(value) if type(value) is tuple else value for value in values]
        if key not in self._resumed:
            assert node.step is not None
            arity, step = len(node.states) - 1, self._cache.resumed_step(node.step, request.key)
            inputs, children = [*node.inputs[: FIRST_ARGUMENT + arity]], [*node.children[:arity]]
            inputs[ROW] = (*inputs[ROW], *values)
            entry = self._entry_keys.get((request.goal, node))
            begun = set() if entry is None else {entry} - self._being_resumed
            self._being_resumed |= begun
            try:
                self._resumed[key] = yield from self._reduce(
                    inputs, children, node.states, step, request
                )
            finally:
                self._being_resumed -= begun
        return self._resumed[key]

    def _abandoned(self, start: StartState, term: Term, culprit: str) -> Node:
        self.allowance.note_calls_spent()
        message = (
            f"generating {culprit} from computed meanings passes the limit of "
            f"{self.allowance.calls:,} calls"
        )
        return self._given_up(start, term, DeferredError(LimitError, message))

    def _given_up(self, start: StartState, term: Term, error: DeferredError) -> Node:
        answer = Answer(start.goal, start.exports, error=error)
        signature = self._cache.signature(frozenset([start.goal]), [answer], error.message)
        return Node((term, ()), ReduceAction(signature, (), ((),)), (signature,), (), ())

    def _dead_end(
        self, goals: frozenset[int], inputs: Inputs, children: Sequence[Node], passed: Sequence[int]
    ) -> Node:
        signature = self._cache.signature(goals)
        return Node(inputs, ReduceAction(signature), (signature,), children, passed)


def _name_of(start: StartState) -> str:
    name, arity = functor(start.call)
    written, *made_up = str(name).split("$")
    return written if made_up else f"{name}//{arity}"
