"""The reduce action: unifies each item of a reductive state with what its arguments gave."""

from collections.abc import Generator, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from lrgen.compiler.tables.model import Reduction, State
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.forest import FIRST_ARGUMENT, DeferredError, Node, Said
from lrgen.generator.packing import Derivation, Packed, Packer, Text
from lrgen.generator.probes import Inputs, Probe, Trace, revealed, value_at
from lrgen.generator.runtime import Runtime
from lrgen.generator.solver import Effort, Solver, Solving
from lrgen.generator.tasks import (
    Agenda,
    DeferredChild,
    Derived,
    Expanded,
    Log,
    Phrase,
    Request,
    Resume,
    Stuck,
    Task,
    tasks_for,
)
from lrgen.support import limits
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import NIL, Bindings, String, is_ground, rename, resolve, split_list, unify


class _Match(NamedTuple):
    """One choice of an answer for each argument so far."""

    bindings: Bindings
    phrases: tuple[Phrase | None, ...] = ()
    agenda: Agenda = Agenda(())
    error: DeferredError | None = None


class Patience:
    """The steps that a goal may take. One walk can meet an endless search at every node."""

    def __init__(self) -> None:
        self.steps = limits.GOAL_STEPS

    def wear(self) -> None:
        self.steps = max(self.steps // 4, limits.GOAL_STEPS // 100)


class Reducer:
    """Reduces one node. With `resumed`, it does so for one goal whose exports are partly known."""

    def __init__(
        self,
        runtime: Runtime,
        inputs: Inputs,
        children: Sequence[Node],
        patience: Patience,
        resumed: Resume | None = None,
    ) -> None:
        self._runtime = runtime
        self._tables = runtime.tables
        self._inputs = inputs
        self._children = children
        self._patience = patience
        self._resumed = resumed
        self._trace = Trace()
        self._trace.is_cacheable = resumed is None
        self._packer = Packer(children, self._trace, runtime.spelling)

    def reduce(self, state: State) -> Generator[Request, Node | None, Packed]:
        items = (self._tables.items[each] for each in state.items)
        for number in sorted(each for item in items for each in item.reductions):
            rule = self._tables.reductions[number]
            if self._resumed is None or self._resumed.goal == rule.goal:
                try:
                    yield from self._apply(number, rule)
                except Stuck:
                    self._packer.defer(rule.goal)
                except (GoalError, LimitError) as error:
                    if isinstance(error, LimitError):
                        self._trace.is_cacheable &= self._patience.steps == limits.GOAL_STEPS
                        self._patience.wear()
                    self._packer.add_error(rule.goal, DeferredError(type(error), str(error)))
        return self._packer.finish()

    def _apply(self, number: int, rule: Reduction) -> Solving:
        effort = Effort(self._runtime.program, self._trace, self._patience.steps)
        may_defer = self._resumed is None or not self._resumed.is_last_chance
        for match in self._matches(rule):
            if match.error:
                raise match.error.kind(match.error.message)
            tasks, residual = tasks_for(rule.residual)
            solver = Solver(effort, match.bindings, rule.exports, may_defer)
            agenda = Agenda((*tasks, *match.agenda.tasks), match.agenda.log)
            yield from solver.solve(agenda, partial(self._found, number, match, residual, solver))

    def _matches(self, rule: Reduction) -> list[_Match]:
        bindings: Bindings = {}
        if self._resumed and not unify(rule.exports, rename(self._resumed.given), bindings):
            return []
        for path, term in rule.matches:
            if not unify(term, Probe(value_at(self._inputs, path), path, self._trace), bindings):
                return []
        matches = [_Match(bindings)]
        for place in range(len(rule.arguments)):
            matches = [each for match in matches for each in self._extended(match, rule, place)]
        return matches

    def _extended(self, match: _Match, rule: Reduction, place: int) -> Iterator[_Match]:
        argument, child = rule.arguments[place], self._children[place]
        if argument is None:
            yield match._replace(phrases=(*match.phrases, None))
            return
        phrase = Phrase()
        for number in child.signature.by_goal.get(argument.goal, ()):
            answer = child.signature.answers[number]
            bindings = match.bindings.copy()
            tasks, log = match.agenda
            if answer.is_deferred:
                tasks += (DeferredChild(child, argument.goal, argument.values, phrase),)
            elif not answer.error:
                exports, waiting = child.instance(number, FIRST_ARGUMENT + place, self._trace)
                if not unify(argument.values, exports, bindings):
                    continue
                tasks += tuple(map(Task, waiting))
                log = Log(phrase, Derived(child, number), log)
            error = match.error or answer.error
            yield _Match(bindings, (*match.phrases, phrase), Agenda(tasks, log), error)

    def _found(
        self,
        number: int,
        match: _Match,
        residual: Sequence[Literal | Phrase],
        solver: Solver,
        waiting: Sequence[Literal],
        log: Log | None,
    ) -> None:
        rule = self._tables.reductions[number]
        entries = list(log.entries())[::-1] if log else []
        content = {entry.phrase: entry.content for entry in entries}
        derived = [each for each in entries if isinstance(each.content, Derived)]
        part_numbers = {each.phrase: place for place, each in enumerate(derived)}

        def text(start: Literal | Phrase | None, string: int) -> Iterator[Text]:
            stack = [start]
            while stack:
                part = stack.pop()
                if isinstance(part, Literal):
                    yield self._terminal(part, match.bindings, solver, waiting)
                elif isinstance(said := content[part], Expanded):
                    stack += reversed(said.parts)
                else:
                    yield Said(part_numbers[part], string)

        strings = [
            [
                each
                for argument, string in template
                for each in (
                    text(residual[string], 0)
                    if argument is None
                    else text(match.phrases[argument], string)
                )
            ]
            for template in rule.strings
        ]
        parts = [each.content for each in derived if isinstance(each.content, Derived)]
        used = tuple([each.content.rule for each in entries if isinstance(each.content, Expanded)])
        exports = resolve(rule.exports, match.bindings)
        self._packer.add(rule.goal, exports, waiting, Derivation(number, parts, strings, used))

    def _terminal(
        self, literal: Literal, bindings: Bindings, solver: Solver, waiting: Sequence[Literal]
    ) -> Literal:
        term = resolve(literal.term, bindings)
        if not is_ground(term):
            solver.defer_if_exported((term, *(each.term for each in waiting)))
            raise GoalError(f"nothing tells which word {solver.show(term)} stands for")
        if literal.kind is Kind.WORDS:
            term = revealed(term)
            if type(term) is not String and split_list(term)[1] != NIL:
                raise GoalError(f"{solver.show(term)} stands for words, but is not a list of them")
        return literal.with_term(term)
