"""Solves residual literals: words without meaning, inflection, and goals in braces.

It is plain resolution with delays. A constituent whose meaning has become known is not searched
for here: it is handed back to the tables.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from lrgen.engine.rules import Kind, Literal
from lrgen.generator.forest import Node
from lrgen.generator.leftovers import settle
from lrgen.generator.probes import Trace, revealed
from lrgen.generator.runtime import ResidualProgram
from lrgen.generator.selection import Reentry, Selector, Solved, Urgency
from lrgen.generator.tasks import (
    Agenda,
    Ancestry,
    DeferredChild,
    Derived,
    Expanded,
    Log,
    Reenter,
    Request,
    Resume,
    Stuck,
    Task,
    tasks_for,
)
from lrgen.support import limits
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    dereference,
    rename,
    resolve,
    subterms,
    undo,
    unify,
    variables,
    variant_key,
)
from lrgen.terms.writing import write_term

_STEPS_BEFORE_DEFERRING = 5000
_SCANS_A_STEP = 25
_SYMBOLS_A_STEP = 8
_OCCURRENCES_A_STEP = 30
_SAMPLING = 64
_MAX_SHOWN = 120

Solving: TypeAlias = Generator[Request, Node | None, None]
Found: TypeAlias = Callable[[Sequence[Literal], Log | None], None]
"""Called for each solution, with the tests that wait for an export, while its bindings hold."""
_Alternatives: TypeAlias = Iterator[Agenda]


@dataclass
class Effort:
    """What the solvers of one inverted rule at one node have in common."""

    program: ResidualProgram
    trace: Trace
    limit: int
    steps: float = 0


class Solver:
    def __init__(
        self,
        effort: Effort,
        bindings: Bindings,
        exports: Compound = (),
        may_defer: bool = False,
        nesting: int = 0,
    ) -> None:
        self._effort = effort
        self._program = effort.program
        self._bindings = bindings
        self._exports = exports
        self._may_defer = may_defer
        self._nesting = nesting
        self._unfoldings = 0
        self._first_tasks: Sequence[Task | DeferredChild] = ()
        self._selector = Selector(effort.program, bindings, self._is_provable)

    def solve(self, agenda: Agenda, found: Found) -> Solving:
        """Raises Stuck if it is better to wait for the exports."""
        self._first_tasks = agenda.tasks
        stack: list[tuple[int, _Alternatives]] = [(len(self._bindings), iter([agenda]))]
        while stack:
            mark, alternatives = stack[-1]
            undo(self._bindings, mark)
            next_agenda = next(alternatives, None)
            if next_agenda is None:
                stack.pop()
                continue
            tasks, log = list(next_agenda.tasks), next_agenda.log
            index, (urgency, how) = self._selector.select(tasks)
            scans = len(tasks) + len(self._bindings) / 50
            reading = self._selector.symbols_read / _SYMBOLS_A_STEP
            weighing = max(1, self._selector.tasks_weighed / 4)
            self._spend(weighing + scans / _SCANS_A_STEP + reading, tasks)
            if urgency is Urgency.WAITING:
                waiting = self._settle(tasks)
                if waiting is not None:
                    self._spend(sum(1 for _ in log.entries()) / 5 if log else 0, ())
                    found(waiting, log)
                continue
            if urgency.is_guess:
                self._refuse_unsupported(tasks)
                self.defer_if_exported(self._terms(tasks))
            if urgency is Urgency.DEFERRED:
                alternatives = yield from self._resume_one(tasks, log)
            else:
                is_partial = isinstance(how, Solved) and how.is_partial
                task = tasks[index] if is_partial else tasks.pop(index)
                assert isinstance(task, Task)
                rest = Agenda(tuple(tasks), log)
                if isinstance(how, Solved):
                    alternatives = self._unifying(how, rest)
                elif isinstance(how, Reentry):
                    alternatives = yield from self._reenter(task, how, rest)
                else:
                    alternatives = self._unfolding(task, rest)
            stack.append((len(self._bindings), alternatives))

    def has_solution(self, agenda: Agenda) -> bool:
        """For literals that cannot re-enter the generator, and so ask nothing of the walk."""

        def stop(waiting: Sequence[Literal], log: Log | None) -> None:
            raise _Proved

        try:
            next(self.solve(agenda, stop), None)
        except _Proved:
            return True
        return False

    def defer_if_exported(self, term: Term) -> None:
        """Gives up for now if the rule above might still bind a variable of the term."""
        if self._may_defer and not self._exported().isdisjoint(self._open_variables(term)):
            raise Stuck

    def show(self, term: Term) -> str:
        shown = revealed(resolve(term, self._bindings))
        text = write_term(shown, self._program.operators)
        return f"`{text}`" if len(text) <= _MAX_SHOWN else f"`{text[:_MAX_SHOWN]}...`"

    def _unifying(self, solved: Solved, rest: Agenda) -> _Alternatives:
        mark = len(self._bindings)
        for solution in solved.solutions:
            if unify(solved.term, solution, self._bindings):
                yield rest
            undo(self._bindings, mark)
            self._spend(1, rest.tasks)

    def _unfolding(self, task: Task, rest: Agenda) -> _Alternatives:
        bindings, definitions = self._bindings, self._program.definitions
        predicate, term = task.literal.predicate, task.literal.term
        ancestry = task.ancestry
        tests: list[Task] | None = []
        recursion = self._program.recursions.get(predicate)
        if recursion and not recursion.always_shrinks:
            term = resolve(term, bindings)
            tests = self._recurrence_tests(task, term, rest)
            ancestry = Ancestry(predicate, term, ancestry)
        if tests is None:
            return
        self._spend_on_occurs_checks(task)
        mark = len(bindings)
        call = (predicate.name, *[dereference(each, bindings) for each in arguments(term)])
        for number in definitions.candidates(predicate, call):
            rule = definitions.rules[number]
            fresh: dict[Var, Term] = {}
            if unify(term, rename(rule.head.term, fresh), bindings):
                body = [each.with_term(rename(each.term, fresh)) for each in rule.body]
                tasks, parts = tasks_for(body, ancestry)
                said = tuple(
                    [part for part, each in zip(parts, body, strict=True) if each.has_words]
                )
                log = Log(task.phrase, Expanded(number, said), rest.log)
                yield Agenda((*tasks, *tests, *rest.tasks), log)
            undo(bindings, mark)
            self._spend(1 / _SCANS_A_STEP, (task,))

    def _recurrence_tests(self, task: Task, term: Term, rest: Agenda) -> list[Task] | None:
        """No constituent recurs inside itself. None if this one does, else what rules it out."""
        tests = []
        predicate = task.literal.predicate
        size = len(variant_key(term))
        above = task.ancestry
        while above is not None:
            if above.predicate == predicate:
                self._spend(size / _SYMBOLS_A_STEP / 4, (task,))
                mark = len(self._bindings)
                can_be_equal = unify(above.term, term, self._bindings)
                if len(self._bindings) > mark:  # Each binding took an occurs check.
                    self._spend(mark / _SCANS_A_STEP, (task,))
                undo(self._bindings, mark)
                if can_be_equal:
                    earlier = resolve(above.term, self._bindings)
                    self._spend(size / _SYMBOLS_A_STEP, (task,))
                    if variant_key(earlier) == variant_key(term):
                        differing = set(variables(earlier)).symmetric_difference(variables(term))
                        outside = (self._exports, self._terms(rest.tasks))
                        if differing and differing.isdisjoint(self._open_variables(outside)):
                            return None
                    tests.append(Task(Literal(Kind.BUILTIN, ("dif", earlier, term))))
            above = above.above
        return tests

    def _reenter(
        self, task: Task, reentry: Reentry, rest: Agenda
    ) -> Generator[Request, Node | None, _Alternatives]:
        self._effort.trace.is_cacheable = False
        node = yield Reenter(reentry.entrance, revealed(reentry.focus))
        if node is None:
            return self._unfolding(task, rest) if reentry.exports else iter(())
        assert task.phrase is not None
        child = DeferredChild(node, reentry.entrance.goal, reentry.exports, task.phrase)
        return self._answers(child, node, rest)

    def _resume_one(
        self, tasks: list[Task | DeferredChild], log: Log | None
    ) -> Generator[Request, Node | None, _Alternatives]:
        """Resumes the first deferred child that can now finish, or else forces the first."""
        self._effort.trace.is_cacheable = False
        children = [each for each in tasks if isinstance(each, DeferredChild)]
        for child, is_last_chance in [*((each, False) for each in children), (children[0], True)]:
            if is_last_chance:
                self.defer_if_exported(self._terms(tasks))
            given = revealed(resolve(child.values, self._bindings))
            assert type(given) is tuple
            node = yield Resume(child.node, child.goal, given, is_last_chance)
            assert node is not None
            if not any(answer.is_deferred for answer in node.signature.answers):
                break
        assert node is not None
        return self._answers(child, node, Agenda(tuple(t for t in tasks if t is not child), log))

    def _answers(self, child: DeferredChild, node: Node, rest: Agenda) -> _Alternatives:
        mark = len(self._bindings)
        for number in node.signature.by_goal.get(child.goal, ()):
            answer = node.signature.answers[number]
            if answer.error:
                raise answer.error.kind(answer.error.message)
            if answer.is_deferred:
                yield Agenda((*rest.tasks, child), rest.log)
                continue
            exports, waiting = node.instance(number, 0, self._effort.trace)
            if unify(child.values, exports, self._bindings):
                log = Log(child.phrase, Derived(node, number), rest.log)
                yield Agenda((*map(Task, waiting), *rest.tasks), log)
            undo(self._bindings, mark)

    def _settle(self, tasks: Sequence[Task | DeferredChild]) -> list[Literal] | None:
        """Nothing can run. Returns the tests that an export may wake; None if another one fails."""
        if not tasks:
            return []
        self._refuse_unsupported(tasks)
        waiting = [each.literal for each in tasks if isinstance(each, Task)]
        waiting = [each.with_term(resolve(each.term, self._bindings)) for each in waiting]
        exports = resolve(self._exports, self._bindings)
        return settle(waiting, exports, self._is_provable, self.show)

    def _is_provable(self, goal: Term) -> bool:
        if self._nesting > limits.NESTED_NEGATIONS:
            raise LimitError(f"negations nest past the limit of {limits.NESTED_NEGATIONS}")
        solver = Solver(self._effort, {}, nesting=self._nesting + 1)
        return solver.has_solution(Agenda((Task(Literal(Kind.PREDICATE, goal)),)))

    def _refuse_unsupported(self, tasks: Sequence[Task | DeferredChild]) -> None:
        for task in tasks:
            if isinstance(task, Task) and task.literal.kind is Kind.UNSUPPORTED:
                raise GoalError(str(task.literal.term))

    def _spend(self, steps: float, tasks: Sequence[Task | DeferredChild]) -> None:
        checkpoint()
        self._effort.steps += steps
        if self._effort.steps > _STEPS_BEFORE_DEFERRING:
            self.defer_if_exported(self._exports)
        if self._effort.steps > self._effort.limit:
            calls = [
                each.literal for each in (*tasks, *self._first_tasks) if isinstance(each, Task)
            ]
            names = dict.fromkeys(str(each.predicate) for each in calls if each.is_call)
            culprit = (
                " and ".join([each for each in names if "$" not in each][:3]) or "a goal in braces"
            )
            raise LimitError(f"solving {culprit} passes the limit of {limits.GOAL_STEPS:,} steps")

    def _spend_on_occurs_checks(self, task: Task) -> None:
        """They cost as much as the call is large. So does measuring it, hence the sampling."""
        self._unfoldings += 1
        if self._unfoldings % _SAMPLING == 0:
            parts = subterms(resolve(task.literal.term, self._bindings))
            size = sum(1 for _ in islice(parts, limits.GOAL_STEPS))
            self._spend(_SAMPLING * size / _OCCURRENCES_A_STEP, (task,))

    def _terms(self, tasks: Sequence[Task | DeferredChild]) -> Compound:
        return tuple(
            [each.literal.term if isinstance(each, Task) else each.values for each in tasks]
        )

    def _exported(self) -> set[Var]:
        return set(self._open_variables(self._exports))

    def _open_variables(self, term: Term) -> list[Var]:
        return variables(resolve(term, self._bindings))


class _Proved(Exception):
    pass
