"""Runs goals in Prolog's order. The control constructs are here, and the rest in `predicates`."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

from lrgen.engine.builtins import BUILTINS, Trait, solutions, why_unsupported
from lrgen.engine.prolog import WAITING
from lrgen.engine.prolog.database import CompiledPredicate, Database
from lrgen.engine.prolog.dcg import Translator, unqualified, with_arguments
from lrgen.engine.prolog.predicates import (
    PREDICATES,
    PrologError,
    in_prologs_modes,
    is_debugging_output,
    standard_error,
)
from lrgen.engine.resolution import Event, Outcome, Resolution
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import NIL, Term, Var, arguments, dereference, functor, make_list, rename, unbound
from lrgen.terms.control import CONDITIONALS
from lrgen.terms.operators import Operators
from lrgen.terms.writing import write_term

_CHARACTERS_SHOWN = 120

_Goals: TypeAlias = "tuple[Any, int, Any, _Goals] | None"
"""A goal, the height to which a cut in it cuts, the calls that it lies in, and the other goals.

In place of a goal there may be a function, which is the next step of a control construct.
"""


class _Catch(NamedTuple):
    height: int
    thrown: list[PrologError]
    outer: "_Catch | None"


class Prolog(Resolution):
    def __init__(self, database: Database, operators: Operators, budget: Budget) -> None:
        super().__init__(budget)
        self.database = database
        self.operators = operators
        self._goals: _Goals = None
        self._catch: _Catch | None = None
        self._globals: dict[Term, Term] = {}
        self._delayed: tuple[Term, ...] = ()
        self._height = 0
        self._ancestors: Any = None

    def solve(self, goal: Term) -> Iterator[Event]:
        """Pauses at each answer. Raises GoalError for an exception that nothing catches."""
        self._goals = goal, 0, None, None
        try:
            yield from self.run()
        except RecursionError:
            nesting = f"{limits.CONTROL_NESTING:,}"
            raise LimitError(f"branches nest too deep to run; the limit is {nesting}") from None

    def save(self) -> Any:
        return self._goals, self._catch, self._globals, self._delayed

    def restore(self, state: Any) -> None:
        self._goals, self._catch, self._globals, self._delayed = state

    def step(self) -> Outcome:
        if self._delayed and (woken := next(filter(self._can_run, self._delayed), None)):
            self._delayed = tuple([goal for goal in self._delayed if goal is not woken])
            self._push((WAITING, woken))
        if self._goals is None:
            return Event.SOLVED
        goal, self._height, self._ancestors, self._goals = self._goals
        if callable(goal):
            outcome: Outcome = goal()
            return outcome
        goal = unqualified(goal, self.bindings)
        if type(goal) is tuple and type(goal[0]) is Var:
            goal = dereference(goal[0], self.bindings), *goal[1:]
        try:
            return self._call(goal)
        except PrologError as error:
            error.goal = error.goal or self.show(goal)
            return self._throw(error)

    def enter(self, call: Term, ancestors: Any) -> Any:
        """The ancestors for the body of a nonterminal, or False if it is not to be called."""
        return ancestors

    def unknown(self, goal: Term) -> Outcome:
        name, arity = functor(goal)
        if type(name) is Var:
            raise standard_error("instantiation_error")
        if reason := why_unsupported(name, arity):
            raise GoalError(f"{name}/{arity} is not supported: {reason}")
        raise standard_error(("existence_error", "procedure", ("/", name, arity)))

    def show(self, term: Term) -> str:
        text = write_term(self.resolved(term), self.operators)
        return f"`{text}`" if len(text) <= _CHARACTERS_SHOWN else f"`{text[:_CHARACTERS_SHOWN]}...`"

    def _call(self, goal: Term) -> Outcome:
        indicator = functor(goal)
        parts = goal[1:] if type(goal) is tuple else ()
        if control := _CONTROL.get(indicator):
            return control(self, *parts)
        if predicate := self.database.predicate(indicator):
            ancestors = self._ancestors
            if predicate.is_nonterminal and (ancestors := self.enter(goal, ancestors)) is False:
                return False
            numbers = predicate.candidates(goal, self.bindings)
            height = len(self.choice_points)
            return self.trying(numbers, self._apply, predicate, goal, height, ancestors)
        if indicator[0] == "call" and parts:
            closure = unqualified(parts[0], self.bindings)
            if type(closure) is Var:
                raise standard_error("instantiation_error")
            return self._push(with_arguments(closure, parts[1:]), len(self.choice_points))
        if own := PREDICATES.get(indicator):
            return own(self, *parts)
        if is_debugging_output(goal, self.bindings):
            return True
        if builtin := BUILTINS.get(indicator):
            return in_prologs_modes(self, builtin, goal, Trait.TYPE_TEST in builtin.traits)
        return self.unknown(goal)

    def _apply(
        self, number: int, predicate: CompiledPredicate, call: Term, height: int, ancestors: Any
    ) -> bool:
        body = predicate.definitions.compiled(number)(call, self.bindings, self.meter)
        if body is None:
            return False
        goals = self._goals
        for goal in reversed(body):
            goals = goal, height, ancestors, goals
        self._goals = goals
        return True

    def _push(self, goal: Any, height: int | None = None) -> bool:
        self._goals = goal, self._height if height is None else height, self._ancestors, self._goals
        return True

    def _branches(self, *branches: Callable[[], Outcome]) -> Iterator[Outcome]:
        """Each is taken in the context of the construct that is being called."""
        context = self._height, self._ancestors
        for branch in branches:
            self._height, self._ancestors = context
            if branch is branches[-1]:
                self.choice_points.pop()
            yield branch()

    def _cut(self) -> bool:
        del self.choice_points[self._height :]
        return True

    def _and(self, first: Term, second: Term) -> bool:
        return self._push(second) and self._push(first)

    def _or(self, first: Term, second: Term) -> Outcome:
        first = dereference(first, self.bindings)
        if type(first) is tuple and functor(first) in CONDITIONALS:
            return self._if(first[1], first[2], second, is_soft=first[0] == "*->")
        return self._branches(lambda: self._push(first), lambda: self._push(second))

    def _if(
        self, condition: Term, then: Term, otherwise: Term = "fail", is_soft: bool = False
    ) -> Outcome:
        height = len(self.choice_points)
        has_held: list[bool] = []

        def note() -> bool:
            has_held.append(True)
            return True

        def try_it() -> bool:
            self._push(then)
            self._push(note if is_soft else "!", height)
            return self._push(condition, height + 1)

        return self._branches(try_it, lambda: not has_held and self._push(otherwise))

    def _findall(self, template: Term, goal: Term, result: Term, tail: Term = NIL) -> Outcome:
        height = len(self.choice_points)
        found: list[Term] = []

        def collect() -> bool:
            found.append(rename(self.resolved(template)))
            return False

        return self._branches(
            lambda: self._push(collect) and self._push(goal, height + 1),
            lambda: self.unify(result, make_list(found, tail)),
        )

    def _catch_in(self, goal: Term, catcher: Term, recovery: Term) -> Outcome:
        frame = _Catch(len(self.choice_points), [], self._catch)

        def leave() -> bool:
            self._catch = frame.outer
            return True

        def attempt() -> bool:
            self._catch = frame
            return self._push(leave) and self._push(goal, frame.height + 1)

        def recover() -> bool:
            for error in frame.thrown:
                is_caught = self.unify(catcher, error.ball)
                return self._push(recovery, frame.height) if is_caught else self._throw(error)
            return False

        return self._branches(attempt, recover)

    def _throw(self, error: PrologError) -> bool:
        """Fails back to the innermost `catch/3`, whose second branch takes the error."""
        if self._catch is None:
            raise GoalError(f"Prolog would raise {error.described(self.show)} in {error.goal}")
        del self.choice_points[self._catch.height + 1 :]
        self._catch.thrown.append(error)
        return False

    def _phrase(self, body: Term, words: Term, rest: Term = NIL) -> bool:
        if type(dereference(body, self.bindings)) is Var:
            raise standard_error("instantiation_error")
        goal = Translator(self.database.spells_atoms, self.bindings).body(body, words, rest)
        return self._push(goal, len(self.choice_points))

    def _set_global(self, name: Term, value: Term) -> bool:
        self._globals = {**self._globals, self.resolved(name): value}
        return True

    def _get_global(self, name: Term, value: Term) -> bool:
        if (name := self.resolved(name)) not in self._globals:
            raise standard_error(("existence_error", "variable", name))
        return self.unify(value, self._globals[name])

    def _wait(self, goal: Term) -> Outcome:
        if not self._can_run(goal):
            self._delayed += (goal,)
            return True
        if functor(goal) not in BUILTINS:
            return self._push(goal)
        given = self.resolved(goal)
        return self.unifying(given[1:] if type(given) is tuple else (), solutions(given) or ())

    def _can_run(self, goal: Term) -> bool:
        self.steps += 1
        if functor(goal) in BUILTINS:
            return solutions(self.resolved(goal)) is not None
        if functor(goal) == ("$$when", 2):
            return self._holds(arguments(goal)[0])
        return not unbound(goal, self.bindings, self.meter)

    def _holds(self, condition: Term) -> bool:
        """A condition of `when/2`."""
        condition = dereference(condition, self.bindings)
        shape, parts = functor(condition), arguments(condition)
        if shape in ((",", 2), (";", 2)):
            return (all if shape[0] == "," else any)(map(self._holds, parts))
        if shape == ("nonvar", 1):
            return type(dereference(parts[0], self.bindings)) is not Var
        if shape == ("ground", 1):
            return not unbound(parts[0], self.bindings, self.meter)
        if shape == ("?=", 2):
            unifies, is_identical = self.would_unify(*parts)
            return is_identical or not unifies
        raise GoalError(f"{self.show(condition)} is not a condition that when/2 can wait for")


_CONTROL: dict[tuple[Any, int], Callable[..., Outcome]] = {
    ("!", 0): Prolog._cut,
    (",", 2): Prolog._and,
    (";", 2): Prolog._or,
    ("|", 2): Prolog._or,
    ("->", 2): Prolog._if,
    ("*->", 2): Prolog._and,
    ("\\+", 1): lambda prolog, goal: prolog._if(goal, "fail", "true"),
    ("=", 2): Prolog.unify,
    ("findall", 3): Prolog._findall,
    ("findall", 4): Prolog._findall,
    ("catch", 3): Prolog._catch_in,
    ("phrase", 2): Prolog._phrase,
    ("phrase", 3): Prolog._phrase,
    ("b_setval", 2): Prolog._set_global,
    ("b_getval", 2): Prolog._get_global,
    (WAITING, 1): Prolog._wait,
}
"""What a program cannot redefine."""
