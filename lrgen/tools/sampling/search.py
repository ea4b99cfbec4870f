"""The sampling strategy: derivations from the top down, up to a size, in order or at random."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from math import inf
from random import Random
from typing import NamedTuple, TypeVar

from lrgen.engine.program import LinkedProgram
from lrgen.engine.resolution import Event, Outcome, Resolution
from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.generator.spelling import Spelling
from lrgen.parser.goals import GoalRunner, Goals, terms_of, with_terms
from lrgen.parser.witnesses import open_variable, values_for
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    NIL,
    Compound,
    Term,
    Var,
    arguments,
    depth,
    identical,
    is_ground,
    resolve,
    unify,
    variables,
)
from lrgen.tools.sampling.routes import Route
from lrgen.tools.sampling.sizes import SizedRules, is_goal

T = TypeVar("T")

MARK = "$using "
"""Before a predicate's name, makes a copy of it that counts as the same constituent."""

_INVENTIONS = 2
_STEPS_A_TASK = 8


class Draw(NamedTuple):
    lf: Term
    terminals: Goals
    size: int
    has_inventions: bool

    def sentence(self, spelling: Spelling) -> str:
        pieces = (spelling.spell(terminal.kind, terminal.term) for terminal in self.terminals)
        return spelling.finish("".join(pieces))


class _Task(NamedTuple):
    literal: Literal | None
    """None stands for running the goals that wait."""
    above: tuple[tuple[Predicate, Compound], ...] = ()
    depth: int = 0
    route: Route = ()


class _Partial(NamedTuple):
    tasks: tuple[_Task, ...]
    size: float
    """So far, with the least that the tasks will add."""
    said: Goals = ()
    goals: Goals = ()
    have_run: bool = True
    nested: tuple[Compound, ...] = ()
    """The arguments of constituents, in pairs that must end up different."""
    has_inventions: bool = False


def shuffled(items: Sequence[T], random: Random | None) -> Iterator[T]:
    """Lazily, since mostly the first of a whole lexicon will do."""
    moved: dict[int, int] = {}
    for place in range(len(items)):
        other = random.randrange(place, len(items)) if random else place
        yield items[moved.get(other, other)]
        moved[other] = moved.get(place, place)


class Sampler(Resolution):
    """Raises OutOfSteps when its budget is spent. The flags tell what else it has left out."""

    def __init__(
        self,
        rules: SizedRules,
        program: LinkedProgram,
        steps: float,
        max_depth: float = inf,
        random: Random | None = None,
        reduced: Callable[[Term], Term] = lambda meaning: meaning,
    ) -> None:
        super().__init__(Budget(steps))
        self.skipped_larger = self.skipped_deeper = self.skipped_values = False
        self._rules = rules
        self._lexicon = program.lexicon
        self._runner = GoalRunner(program, self.budget, reduced)
        self._reduced = reduced
        self._max_depth = max_depth
        self._random = random
        self._partial = _Partial((), 0)
        self._lf: Term = NIL
        self._size = 0

    def smallest_first(self, call: Literal, lf: Term) -> Iterator[Draw]:
        size = self._rules.least.get(call.predicate, inf)
        while size < inf:
            yield from (found for found in self.up_to(int(size), call, lf) if found.size == size)
            size = size + 1 if self.skipped_larger else inf

    def up_to(self, size: int, call: Literal, lf: Term, route: Route = ()) -> Iterator[Draw]:
        """They use the rules of the `route`, which count as the smallest of their kind."""
        self._size, self._lf, self.skipped_larger = size, lf, False
        self.undo(0)
        least = self._rules.least.get(call.predicate, inf)
        self._partial = _Partial((_Task(call, route=route),), least)
        for _ in self.run():
            yield from self._finish(self._partial, lf)

    def save(self) -> _Partial:
        return self._partial

    def restore(self, state: _Partial) -> None:
        self._partial = state

    def step(self) -> Outcome:
        self.spend(_STEPS_A_TASK)
        partial = self._partial
        if partial.tasks:
            alternatives = self._next(partial)
        elif not (partial.have_run and self._is_resolved(partial.goals)):
            alternatives = self._run_goals(partial)
        elif variable := open_variable(
            self.resolved(self._lf), partial.goals, self._resolved(partial.said)
        ):
            alternatives = self._invent(variable, partial)
        else:
            return Event.SOLVED
        return map(self._adopt, alternatives)

    def _adopt(self, partial: _Partial) -> bool:
        self._partial = partial
        return True

    def _next(self, partial: _Partial) -> Iterator[_Partial]:
        task, rest = partial.tasks[0], partial._replace(tasks=partial.tasks[1:])
        if task.literal is None:
            return self._run_goals(rest)
        if task.literal.kind is Kind.ENTRY:
            return self._look_up(task.literal.term, rest)
        if task.literal.is_call:
            return self._expand(task.literal, task, rest)
        return iter([rest._replace(said=(*rest.said, task.literal))])

    def _expand(self, call: Literal, task: _Task, rest: _Partial) -> Iterator[_Partial]:
        rules, bindings, mark = self._rules, self.bindings, len(self.bindings)
        term, predicate, above = resolve(call.term, bindings), call.predicate, task.above
        unmarked = predicate._replace(name=predicate.name.removeprefix(MARK))
        if unmarked in rules.recursive:
            nested = [(outer, arguments(term)) for name, outer in above if name == unmarked]
            self.spend(len(above))
            if any(identical(*resolve(pair, bindings)) for pair in nested):
                return
            rest = rest._replace(nested=(*rest.nested, *nested))
            above = (*above, (unmarked, arguments(term)))
        others = rest.size - rules.least.get(predicate, 0) * rules.is_expanded(call)
        numbers = task.route[:1] or rules.definitions.candidates(predicate, term)
        for number in shuffled(numbers, self._random):
            size = rest.size if task.route else others + rules.least_by_rule[number]
            if size == inf or (size > self._size and self.skipped_larger):
                self.spend(1 / 5)
                continue
            self.spend(1)
            body = rules.definitions.unfold(number, term, bindings)
            if body is None:
                pass
            elif task.depth >= self._max_depth and any(map(is_goal, body)):
                self.skipped_deeper = True
            elif size > self._size:
                self.skipped_larger = True
            else:
                yield self._with_body(body, task._replace(above=above), rest._replace(size=size))
            self.undo(mark)

    def _with_body(self, body: Sequence[Literal], parent: _Task, rest: _Partial) -> _Partial:
        tasks, parts, goals = [], [], []
        for literal in body:
            if is_goal(literal):
                parts.append(_Task(literal, (), parent.depth + 1))
            elif (
                literal.has_words or literal.kind is Kind.ENTRY or self._rules.is_expanded(literal)
            ):
                tasks.append(parent._replace(literal=literal, route=()))
            else:
                goals.append(literal)
        # Whichever part goes first may take all the room that is left.
        tasks += shuffled(parts, self._random)
        if route := parent.route[1:]:
            wanted = self._rules.definitions.rules[route[0]].head.predicate
            calls = ((at, task.literal) for at, task in enumerate(tasks))
            places = [
                at for at, call in calls if call and call.is_call and call.predicate == wanted
            ]
            place = next(shuffled(places, self._random))
            tasks[place] = tasks[place]._replace(route=route)
        if goals:
            tasks = [_Task(None), *tasks, _Task(None)]
            rest = rest._replace(goals=(*rest.goals, *goals), have_run=False)
        return rest._replace(tasks=(*tasks, *rest.tasks))

    def _look_up(self, entry: Term, rest: _Partial) -> Iterator[_Partial]:
        entry, mark = resolve(entry, self.bindings), len(self.bindings)
        assert type(entry) is tuple
        rows = self._lexicon.solutions(entry)
        if self._random and all(type(part) is Var for part in entry[1:]):
            members = self._lexicon.classes[entry[0]]
            rows = ((entry[0], name, *members[name]) for name in shuffled([*members], self._random))
        for row in rows:
            if unify(entry, row, self.bindings):
                yield rest
            self.undo(mark)

    def _run_goals(self, partial: _Partial) -> Iterator[_Partial]:
        if partial.have_run and self._is_resolved(partial.goals):
            yield partial
            return
        goals, mark = self._resolved(partial.goals), len(self.bindings)
        unknown = tuple(variables(terms_of(goals)))
        try:
            solutions = self._runner.run(goals, unknown)
        except (GoalError, LimitError):
            return
        for values, waiting in shuffled(solutions, self._random):
            if unify(unknown, values, self.bindings):
                yield partial._replace(goals=self._resolved(waiting), have_run=True)
            self.undo(mark)

    def _invent(self, variable: Var, partial: _Partial) -> Iterator[_Partial]:
        self.skipped_values = True
        likely, others = values_for(variable, partial.goals, self._resolved(partial.said))
        accepted = 0
        for value in (*shuffled(likely, self._random), *others):
            mark = len(self.bindings)
            self.bindings[variable] = value
            for valued in islice(self._run_goals(partial._replace(has_inventions=True)), 1):
                accepted += 1
                yield valued
            self.undo(mark)
            if accepted == _INVENTIONS:
                return
        # Code such as `natural(s(N)) :- natural(N)` builds its own values.
        for goal in [call for call in partial.goals if call.is_call and not accepted][:1]:
            rest = partial._replace(
                goals=tuple(other for other in partial.goals if other is not goal)
            )
            yield from self._expand(goal, _Task(goal), rest)

    def _finish(self, partial: _Partial, lf: Term) -> Iterator[Draw]:
        self.spend(5 * len(partial.nested) + len(partial.said))
        lf, said, nested = resolve((lf, terms_of(partial.said), partial.nested), self.bindings)
        with suppress(GoalError, LimitError):
            if self._max_depth < inf and depth(self._reduced(lf)) > self._max_depth:
                self.skipped_deeper = True
                return
            for frozen, words, pairs in self._runner.conclude(partial.goals, lf, (said, nested)):
                if is_ground(words) and not any(identical(*pair) for pair in pairs):
                    terminals = with_terms(partial.said, words)
                    yield Draw(frozen, terminals, int(partial.size), partial.has_inventions)

    def _resolved(self, literals: Goals) -> Goals:
        return with_terms(literals, resolve(terms_of(literals), self.bindings))

    def _is_resolved(self, literals: Goals) -> bool:
        return self.bindings.keys().isdisjoint(variables(terms_of(literals)))
