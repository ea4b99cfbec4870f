"""The reduce action: unifies each item of a reductive state with what its arguments gave."""

from collections.abc import Hashable, Iterator, Sequence
from math import inf
from typing import Any, NamedTuple, TypeVar

from lrgen.compiler.tables.model import Reduction, State
from lrgen.engine.resolution import Event
from lrgen.engine.rules import TERMINALS, Kind, Literal, variant_key_with
from lrgen.engine.solver import Deferred, StepLimitError, Unfolding, goal_steps
from lrgen.generator.allowance import Allowance
from lrgen.generator.forest import FIRST_ARGUMENT, DeferredError, Node, Said
from lrgen.generator.guided_search import GuidedSolver, NeedsGuidance, Rounds, WatchfulSolver
from lrgen.generator.packing import Packed, Packer, Text, UnspeltEdge
from lrgen.generator.probes import Inputs, Probe, Resume, Trace, revealed, value_at
from lrgen.generator.residual import Children, DeferredChild, ResidualSolver, SaidConstituent
from lrgen.generator.runtime import Runtime
from lrgen.support import limits
from lrgen.support.cancellation import Budget
from lrgen.support.errors import GoalError, LimitError, SearchStopped
from lrgen.terms import (
    NIL,
    Bindings,
    Compound,
    String,
    Term,
    Var,
    is_ground,
    replace_leaves,
    resolve,
    split_list,
    undo,
    unify,
    variant_key,
)

Strategy = TypeVar("Strategy", bound=ResidualSolver)


class ItemMatch(NamedTuple):
    """A rule, with one choice of an answer for each of its arguments so far."""

    bindings: Bindings
    parts: tuple[SaidConstituent, ...] = ()
    waiting: tuple[Literal, ...] = ()
    """The tests that those answers have passed up."""
    deferred: tuple[DeferredChild, ...] = ()
    error: DeferredError | None = None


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
        self._packer = Packer(self.children.nodes, self.trace, runtime)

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
                    deferred = DeferredError(type(error), str(error))
                    self._packer.add_error(rule.goal, rule.exports, deferred)

    def packed(self) -> Packed:
        return self._packer.finish()

    def matches(self, rule: Reduction) -> list[ItemMatch]:
        start = ItemMatch({})
        given = self._resumed.exports(self._inputs, self.trace) if self._resumed else None
        if given is not None and not self._fits(start, rule.exports, given):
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

    def _extended(
        self, match: ItemMatch, place: int, goal: int, values: Term
    ) -> Iterator[ItemMatch]:
        assert type(values) is tuple
        child = self.children.nodes[place]
        for number in child.signature.by_goal.get(goal, ()):
            answer = child.signature.answers[number]
            bindings, parts, waiting, deferred, error = match
            bindings = bindings.copy()
            if answer.is_deferred:
                deferred += (DeferredChild(~place, place, goal, values),)
            else:
                exports, tests = child.instance(number, FIRST_ARGUMENT + place, self.trace)
                parts += (SaidConstituent(~place, place, number),)
                waiting += tuple(tests)
            extended = ItemMatch(bindings, parts, waiting, deferred, error or answer.error)
            if answer.is_deferred or answer.error or self._fits(extended, values, exports):
                yield extended

    def _fits(self, match: ItemMatch, wanted: Compound, found: Compound) -> bool:
        """Every unification of `matches` is made here, so that a failure can be explained."""
        return unify(wanted, found, match.bindings)

    def _apply(self, number: int, rule: Reduction) -> Iterator[Event]:
        allowance, mark = self._allowance, self._packer.size
        budget = Budget(allowance.steps_for(rule.residual))
        try:
            for match in self.matches(rule):
                if match.error:
                    exports = resolve(rule.exports, match.bindings)
                    self._packer.add_error(rule.goal, exports, match.error)
                    continue
                before, size = self._packer.size, len(match.bindings)
                try:
                    yield from self._solve(
                        number, match, self._solver(WatchfulSolver, rule, match, budget)
                    )
                except NeedsGuidance:
                    self._packer.truncate(before)
                    undo(match.bindings, size)
                    yield from self._search(number, match, budget)
        except (StepLimitError, SearchStopped) as error:
            if isinstance(error, StepLimitError):
                # An endless search has endless solutions, which would swamp the rules above.
                self._packer.truncate(mark)
            self.trace.is_cacheable &= allowance.is_whole
            allowance.note_runaway(budget.spent, budget.left, rule.residual)
            raise
        finally:
            allowance.spent[number] = allowance.spent.get(number, 0) + budget.spent

    def _solver(
        self, strategy: type[Strategy], rule: Reduction, match: ItemMatch, budget: Budget
    ) -> Strategy:
        may_defer = self._resumed is None or not self._resumed.is_last_chance
        solver = strategy(self._runtime, self.children, rule.exports, may_defer, budget)
        solver.bindings, solver.parts, solver.deferred = match.bindings, match.parts, match.deferred
        return solver

    def _solve(
        self,
        number: int,
        match: ItemMatch,
        solver: ResidualSolver,
        seen: set[Hashable] | None = None,
    ) -> Iterator[Event]:
        """Packs each solution, or with `seen` each that is not in it."""
        rule, runaways = self._tables.reductions[number], self._runtime.runaways
        literals = (*rule.residual, *match.waiting)
        is_whole, asked = solver.budget.left == limits.GOAL_STEPS, self.trace.asked
        if runaways and (message := runaways.get(_question(number, solver, literals))):
            raise StepLimitError(message)
        size = len(solver.bindings)
        try:
            for event in solver.solve(literals):
                if event is Event.PAUSED:
                    yield event
                    if self._allowance.steps < solver.budget.left:
                        # The constituent that it waited for has run away.
                        solver.budget.left, self.trace.is_cacheable = self._allowance.steps, False
                    continue
                edge, exports = _edge(number, rule, solver), solver.resolved(rule.exports)
                if seen is None or _is_new(edge, exports, seen):
                    self._packer.add(rule.goal, exports, solver.waiting, edge)
        except StepLimitError as error:
            if is_whole and self.trace.asked == asked:
                solver.undo(size)
                runaways[_question(number, solver, literals)] = str(error)
            raise
        for met in solver.errors[:1]:
            self._packer.add_error(rule.goal, rule.exports, DeferredError(type(met), str(met)))

    def _search(self, number: int, match: ItemMatch, budget: Budget) -> Iterator[Event]:
        """The guided search. What it has found stays, even if it stops early."""
        rule, size = self._tables.reductions[number], len(match.bindings)
        rounds = Rounds(list(match.bindings.values()), rule.residual)
        seen: set[Hashable] = set()
        cause = "the longest derivation that it tries"
        for bounds in rounds:
            undo(match.bindings, size)
            allowed = Budget(min(rounds.steps_to_confirm or inf, budget.left), within=budget)
            solver = self._solver(GuidedSolver, rule, match, allowed)
            solver.bounds = bounds
            try:
                yield from self._solve(number, match, solver, seen)
            except StepLimitError:
                rounds.is_complete = bool(rounds.steps_to_confirm) and len(seen) == rounds.found
                cause = f"the limit of {goal_steps.get():,} steps"
                break
            rounds.note(len(seen), allowed.spent)
        if not rounds.is_complete:
            calls = dict.fromkeys(str(call.predicate) for call in rule.residual if call.is_call)
            parts = " and ".join(name for name in calls if "$" not in name) or "its parts"
            raise SearchStopped(f"the search for {parts} stopped at {cause}")


def _is_new(edge: UnspeltEdge, exports: Term, seen: set[Hashable]) -> bool:
    texts = (text for string in edge.strings for text in string)
    words = tuple([text.term if isinstance(text, Literal) else text[:] for text in texts])
    before = len(seen)
    seen.add((edge.parts, variant_key((words, exports))))
    return len(seen) > before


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
