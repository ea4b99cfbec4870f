"""The reduce action: unifies each item of a reductive state with what its arguments gave."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from lrgen.compiler.tables.model import Reduction, State
from lrgen.engine.resolution import Event
from lrgen.engine.rules import TERMINALS, Kind, Literal, variant_key_with
from lrgen.engine.solver import Deferred, StepLimitError, Unfolding
from lrgen.generator.forest import FIRST_ARGUMENT, DeferredError, Node, Said
from lrgen.generator.packing import Packed, Packer, Text, UnspeltEdge
from lrgen.generator.probes import Inputs, Probe, Resume, Trace, revealed, value_at
from lrgen.generator.residual import Children, DeferredChild, Part, ResidualSolver
from lrgen.generator.runtime import Runtime
from lrgen.support import limits
from lrgen.support.errors import GoalError, LimitError
from lrgen.terms import (
    NIL,
    Bindings,
    Compound,
    String,
    Term,
    Var,
    is_ground,
    rename,
    replace_leaves,
    resolve,
    split_list,
    unify,
)


class Match(NamedTuple):
    """A rule, with one choice of an answer for each of its arguments so far."""

    bindings: Bindings
    parts: tuple[Part, ...] = ()
    waiting: tuple[Literal, ...] = ()
    """The tests that those answers have passed up."""
    deferred: tuple[DeferredChild, ...] = ()
    error: DeferredError | None = None


class Allowance:
    """The steps for one rule's residual at a node. They run out once a logical form."""

    def __init__(self) -> None:
        self.steps = limits.GOAL_STEPS
        self.spent: dict[int, float] = {}
        """By reduction."""

    @property
    def is_whole(self) -> bool:
        return self.steps == limits.GOAL_STEPS

    def shrink(self) -> None:
        self.steps = limits.GOAL_STEPS // 100


class Reducer:
    """Reduces one node. With `resumed`, it does so for one goal whose exports are partly known."""

    def __init__(
        self,
        runtime: Runtime,
        inputs: Inputs,
        children: Sequence[Node],
        allowance: Allowance,
        resumed: Resume | None = None,
    ) -> None:
        self._runtime = runtime
        self._tables = runtime.tables
        self._inputs = inputs
        self._allowance = allowance
        self._resumed = resumed
        self.trace = Trace()
        self.children = Children(children, self.trace)
        self._packer = Packer(self.children.nodes, self.trace, runtime.spelling)

    def reduce(self, state: State) -> Iterator[Event]:
        """Pauses whenever `children` has a request."""
        items = (self._tables.items[number] for number in state.items)
        for number in sorted(number for item in items for number in item.reductions):
            rule = self._tables.reductions[number]
            if self._resumed is None or self._resumed.goal == rule.goal:
                try:
                    yield from self._apply(number, rule)
                except Deferred:
                    self._packer.defer(rule.goal)
                except (GoalError, LimitError) as error:
                    self._packer.add_error(rule.goal, DeferredError(type(error), str(error)))

    def packed(self) -> Packed:
        return self._packer.finish()

    def matches(self, rule: Reduction) -> list[Match]:
        start = Match({})
        if self._resumed and not self._fits(start, rule.exports, rename(self._resumed.given)):
            return []
        for path, term in rule.matches:
            probe = Probe(value_at(self._inputs, path), path, self.trace)
            if not self._fits(start, (term,), (probe,)):
                return []
        matches = [start]
        for place, argument in enumerate(rule.arguments):
            if argument is not None:
                extended = (self._extended(match, place, *argument) for match in matches)
                matches = [match for some in extended for match in some]
        return matches

    def _extended(self, match: Match, place: int, goal: int, values: Term) -> Iterator[Match]:
        assert type(values) is tuple
        child = self.children.nodes[place]
        for number in child.signature.by_goal.get(goal, ()):
            answer = child.signature.answers[number]
            bindings, parts, waiting, deferred, error = match
            bindings = bindings.copy()
            if answer.is_deferred:
                deferred += (DeferredChild(~place, place, goal, values),)
            elif not answer.error:
                exports, tests = child.instance(number, FIRST_ARGUMENT + place, self.trace)
                parts += (Part(~place, place, number),)
                waiting += tuple(tests)
            extended = Match(bindings, parts, waiting, deferred, error or answer.error)
            if answer.is_deferred or answer.error or self._fits(extended, values, exports):
                yield extended

    def _fits(self, match: Match, wanted: Compound, found: Compound) -> bool:
        """Every unification of `matches` is made here, so that a failure can be explained."""
        return unify(wanted, found, match.bindings)

    def _apply(self, number: int, rule: Reduction) -> Iterator[Event]:
        may_defer = self._resumed is None or not self._resumed.is_last_chance
        allowance, mark = self._allowance, self._packer.size
        steps: float = allowance.steps
        for match in self.matches(rule):
            if match.error:
                self._packer.add_error(rule.goal, match.error)
                continue
            solver = ResidualSolver(self._runtime, self.children, rule.exports, may_defer, steps)
            solver.bindings, solver.parts = match.bindings, match.parts
            solver.deferred = match.deferred
            try:
                yield from self._solve(number, solver, (*rule.residual, *match.waiting))
            except StepLimitError:
                # An endless search has endless solutions, which would swamp the rules above.
                self._packer.truncate(mark)
                self.trace.is_cacheable &= allowance.is_whole
                allowance.shrink()
                raise
            finally:
                allowance.spent[number] = (
                    allowance.spent.get(number, 0) + steps - solver.budget.left
                )
            steps = solver.budget.left

    def _solve(
        self, number: int, solver: ResidualSolver, literals: Sequence[Literal]
    ) -> Iterator[Event]:
        rule, runaways = self._tables.reductions[number], self._runtime.runaways
        is_whole, asked = solver.budget.left == limits.GOAL_STEPS, self.trace.asked
        if runaways and (message := runaways.get(_question(number, solver, literals))):
            raise StepLimitError(message)
        size = len(solver.bindings)
        try:
            for event in solver.solve(literals):
                if event is Event.PAUSED:
                    yield event
                else:
                    edge = _edge(number, rule, solver)
                    self._packer.add(rule.goal, solver.resolved(rule.exports), solver.waiting, edge)
        except StepLimitError as error:
            if is_whole and self.trace.asked == asked:
                solver.undo(size)
                runaways[_question(number, solver, literals)] = str(error)
            raise
        for met in solver.errors[:1]:
            self._packer.add_error(rule.goal, DeferredError(type(met), str(met)))


def _question(number: int, solver: ResidualSolver, literals: Sequence[Literal]) -> Hashable:
    """Equal for searches that are the same until they look at the logical form."""

    def blurred(term: Term) -> Term:
        return replace_leaves(term, lambda leaf: ("$", 0) if type(leaf) is Probe else leaf)

    exports = blurred(resolve(solver.exports, solver.bindings))
    goals = (goal.with_term(blurred(resolve(goal.term, solver.bindings))) for goal in literals)
    return number, solver.may_defer, variant_key_with(exports, goals)


def _edge(number: int, rule: Reduction, solver: ResidualSolver) -> UnspeltEdge:
    """The edge for the solver's current solution."""
    derivation = solver.derivation()
    unfoldings: dict[int, Unfolding] = {unfolding.goal: unfolding for unfolding in derivation}
    parts = {part.number: place for place, part in enumerate(solver.parts)}
    rules = solver.program.definitions.rules

    def texts(literal: Literal, goal: int) -> Iterator[Text]:
        stack = [(literal, literal.term, goal)]
        while stack:
            literal, term, goal = stack.pop()
            if literal.kind in TERMINALS:
                yield _terminal(literal, term, solver)
            elif goal in parts:
                yield Said(parts[goal], 0)
            elif literal.kind is Kind.NONTERMINAL:
                _, used, first, terms = unfoldings[goal]
                numbers = range(first, first - len(terms), -1)
                stack += reversed([*zip(rules[used].body, terms, numbers, strict=True)])

    strings: list[list[Text]] = [[] for _ in rule.strings]
    for string, template in zip(strings, rule.strings, strict=True):
        for argument, piece in template:
            if argument is None:
                string += texts(rule.residual[piece], solver.first_number - piece)
            else:
                string.append(Said(parts[~argument], piece))
    said = tuple([(part.child, part.answer) for part in solver.parts])
    used = tuple([unfolding.rule for unfolding in derivation])
    return UnspeltEdge(number, said, strings, used, _members(rule, derivation, solver))


def _members(
    rule: Reduction, derivation: Sequence[Unfolding], solver: ResidualSolver
) -> list[tuple[int, Term]]:
    """Each lexical class that the solution looked into, with the name that it found."""
    rules = solver.program.definitions.rules
    entries: list[Any] = [literal.term for literal in rule.residual if literal.kind is Kind.ENTRY]
    entries += [
        unfolding.terms[place]
        for unfolding in derivation
        for place, literal in enumerate(rules[unfolding.rule].body)
        if literal.kind is Kind.ENTRY
    ]
    return [(entry[0], solver.resolved(entry[1])) for entry in entries]


def _terminal(literal: Literal, term: Term, solver: ResidualSolver) -> Literal:
    if type(term) is Var or type(term) is tuple:
        term = solver.resolved(term)
        if not is_ground(term):
            solver.defer_if_exported((term, *(test.term for test in solver.waiting)))
            raise GoalError(f"nothing tells which word {solver.show(term)} stands for")
    if literal.kind is Kind.WORDS:
        term = revealed(term)
        if type(term) is not String and split_list(term)[1] != NIL:
            raise GoalError(f"{solver.show(term)} stands for words, but is not a list of them")
    return literal.with_term(term)
