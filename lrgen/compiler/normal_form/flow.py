"""Argument flow: where meaning sits in each predicate, and which constituents supply it.

The paper leaves this to the grammar writer. Here it is inferred by following the logical form
from the start goal. A wrong guess costs speed, never sentences.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from lrgen.compiler.normal_form.positions import MAX_DEPTH, Position, Steps, core, descend, sites
from lrgen.engine.builtins import builtin_of
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import TERMINALS, Kind, Literal, Predicate, Rule
from lrgen.grammar.settings import Start
from lrgen.support.cancellation import checkpoint
from lrgen.support.lazy import Lazy
from lrgen.terms import Term, Var, depth, variables

_MAX_POSITIONS = 200
"""For each predicate. Lists that rules shift would otherwise give endlessly many."""
_MAX_SEARCH = 2000
_SLACK = 4
"""How much deeper than any one term of the grammar a position is followed."""


class Carries(IntEnum):
    """The most that some derivation does with a position. Higher means more of the meaning."""

    NOTHING = 0
    HANDS_ON = 1
    """It passes the position on as another argument, as `np((X^S)^S)` does."""
    CONSTANT = 2
    """It binds the position to a constant, or computes it in a goal."""
    COMPOUND = 3
    PHRASE = 4
    """It binds the position to a term whose parts come from other constituents."""


class _Occurrence(NamedTuple):
    literal: Literal
    steps: Steps


class Flow:
    def __init__(
        self, definitions: Definitions, start: Start | None, earlier: Sequence["Flow"] = ()
    ) -> None:
        """What an `earlier` flow found is shared, if its rules differ only in their constants."""
        self.definitions = definitions
        self._meaning: dict[Predicate, dict[Steps, None]] = {}
        self._above_meaning: set[Position] = set()
        self._carries: dict[Position, Carries] = {}
        self._direct: dict[Position, tuple[Carries, list[Position]]] = {}
        self._wordless: set[Position] = set()
        self._occurrences: dict[Rule, dict[Var, list[_Occurrence]]] = {}
        literals = [part for rule in definitions.rules.values() for part in (rule.head, *rule.body)]
        calls = [
            call.term for call in (*literals, *([start.goal] if start else ())) if call.is_call
        ]
        self._deepest = min(MAX_DEPTH, max(depth(tuple(calls)) - 1, 0) + _SLACK)
        self.start = start
        if twin := next((flow for flow in earlier if flow._skeleton == self._skeleton), None):
            self._meaning, self._above_meaning = twin._meaning, twin._above_meaning
            self._carries, self._direct = twin._carries, twin._direct
        elif start is not None:
            self._follow_meaning(start)

    @Lazy
    def _skeleton(self) -> list[object]:
        rules = self.definitions.rules.values()
        bodies = [(rule.head, *rule.body) for rule in rules]
        if self.start:
            bodies.append((self.start.goal, Literal(Kind.WORD, self.start.lf)))
        skeleton: list[object] = []
        for literals in bodies:
            skeleton.append([(part.kind, part.is_call and part.predicate) for part in literals])
            numbers: dict[Var, int] = {}
            todo = [literal.term for literal in literals]
            for term in todo:
                if type(term) is tuple:
                    is_named = type(term[0]) is not Var
                    skeleton.append((term[0] if is_named else None, len(term)))
                    todo += term[is_named:]
                else:
                    skeleton.append(
                        numbers.setdefault(term, len(numbers)) if type(term) is Var else None
                    )
        return skeleton

    def meaning_positions(self, predicate: Predicate) -> list[Position]:
        """Where the predicate holds parts of the logical form, nearest the start goal first."""
        return [Position(predicate, steps) for steps in self._meaning.get(predicate, ())]

    def is_within_meaning(self, position: Position) -> bool:
        known = self._meaning.get(position.predicate, ())
        steps = position.steps
        return any(steps[:length] in known for length in range(1, len(steps) + 1))

    def is_meaningful(self, position: Position) -> bool:
        """Whether the position is part of a meaning, or holds one."""
        return position in self._above_meaning or self.is_within_meaning(position)

    def core_position(self, predicate: Predicate) -> Position | None:
        """The position of the predicate's own meaning."""
        return max(self.meaning_positions(predicate), key=self.carries, default=None)

    def core_of(self, literal: Literal) -> Term | None:
        position = self.core_position(literal.predicate) if literal.is_call else None
        found = position and descend(literal.term, position.steps)
        return core(found[0]) if found else None

    def carries(self, position: Position) -> Carries:
        if position not in self._carries:
            best = Carries.NOTHING
            seen = {position}
            queue = deque(seen)
            while queue and best < Carries.PHRASE and len(seen) < _MAX_SEARCH:
                here, onward = self._carries_directly(queue.popleft())
                best = max([best, here, *(self._carries.get(below, best) for below in onward)])
                queue += [new for new in onward if new not in seen and new not in self._carries]
                seen.update(onward)
            self._carries |= dict.fromkeys(seen if best is Carries.NOTHING else [position], best)
        return self._carries[position]

    def is_said(self, position: Position) -> bool:
        """True of meaning that some derivation binds, or takes as it is for a word."""
        if not self.is_within_meaning(position):
            return False
        return self.carries(position) > Carries.HANDS_ON or self._becomes_a_word(position)

    def _becomes_a_word(self, position: Position) -> bool:
        todo, seen = [position], {position}
        for here in (place for place in todo if place not in self._wordless):
            for rule in self.definitions.of(here.predicate):
                found = descend(rule.head.term, here.steps)
                if found and type(found[0]) is Var:
                    terminals = (part.term for part in rule.body if part.kind in TERMINALS)
                    if found[0] in variables(tuple(terminals)):
                        return True
            onward = self._carries_directly(here)[1] if len(seen) < _MAX_SEARCH else []
            todo += [below for below in onward if below not in seen]
            seen.update(onward)
        self._wordless |= seen
        return False

    def carried_by(self, literal: Literal, variable: Var, below: Steps = ()) -> Carries:
        """What a body literal does for a variable in it, or for a place `below` that variable."""
        if literal.is_call:
            found = (steps + below for steps, part in sites(literal.term) if part is variable)
            carried = (self.carries(Position(literal.predicate, steps)) for steps in found)
            return max(carried, default=Carries.NOTHING)
        return Carries.CONSTANT if _binds(literal, variable) else Carries.NOTHING

    def _carries_directly(self, position: Position) -> tuple[Carries, list[Position]]:
        """What the predicate's own rules do, and the positions that they leave it to."""
        if position not in self._direct:
            best = Carries.NOTHING
            onward: list[Position] = []
            for rule in self.definitions.of(position.predicate):
                if found := descend(rule.head.term, position.steps):
                    term, below = core(found[0]), found[1]
                    if type(term) is Var:
                        best = max(best, self._through_variable(rule, position, term, below))
                        onward += self._calls_with(rule, term, below)
                    else:
                        best = max(best, self._bound_to(rule, term))
            self._direct[position] = best, onward
        return self._direct[position]

    def _bound_to(self, rule: Rule, term: Term) -> Carries:
        if type(term) is not tuple:
            return Carries.CONSTANT
        has_daughters = any(self._calls_with(rule, inner, ()) for inner in variables(term[1:]))
        return Carries.PHRASE if has_daughters else Carries.COMPOUND

    def _through_variable(
        self, rule: Rule, position: Position, variable: Var, below: Steps
    ) -> Carries:
        best = Carries.NOTHING
        for literal, steps in self._occurrences_in(rule).get(variable, ()):
            if literal is rule.head:
                is_elsewhere = steps != position.steps[: len(steps)] and (
                    steps[: len(position.steps)] != position.steps
                )
                inside = self.is_within_meaning(Position(position.predicate, steps[:-1]))
                if is_elsewhere and not inside:
                    best = Carries.HANDS_ON
            elif _binds(literal, variable) and not below:
                return Carries.CONSTANT
        return best

    def _calls_with(self, rule: Rule, variable: Var, below: Steps) -> list[Position]:
        return [
            Position(literal.predicate, steps + below)
            for literal, steps in self._occurrences_in(rule).get(variable, ())
            if literal.is_call and literal is not rule.head and len(steps + below) <= self._deepest
        ]

    def _occurrences_in(self, rule: Rule) -> dict[Var, list[_Occurrence]]:
        if rule not in self._occurrences:
            found: dict[Var, list[_Occurrence]] = {}
            for literal in (rule.head, *rule.body):
                for steps, part in sites(literal.term):
                    if type(part) is Var:
                        found.setdefault(part, []).append(_Occurrence(literal, steps))
            self._occurrences[rule] = found
        return self._occurrences[rule]

    def _follow_meaning(self, start: Start) -> None:
        """Spreads meaning through shared variables, down into callees and up into callers."""
        uses: dict[Predicate, list[tuple[Rule, Literal]]] = {}
        for rule in self.definitions.rules.values():
            for literal in (rule.head, *rule.body):
                if literal.is_call:
                    uses.setdefault(literal.predicate, []).append((rule, literal))
        # Shallow places first: what lies inside a meaning needs no position of its own.
        by_depth: list[deque[Position]] = [deque() for _ in range(MAX_DEPTH + 1)]
        found = [
            Position(start.goal.predicate, steps)
            for steps, part in sites(start.goal.term)
            if part is start.lf
        ]
        reached: dict[Rule, set[tuple[Var, Steps]]] = {}
        while True:
            for position in found:
                if len(position.steps) <= self._deepest:
                    by_depth[len(position.steps)].append(position)
            queue = next(filter(None, by_depth), None)
            if queue is None:
                return
            position, found = queue.popleft(), []
            checkpoint(len(position.steps))
            for rule, literal in (
                uses.get(position.predicate, ()) if self._add_meaning(position) else ()
            ):
                if below := descend(literal.term, position.steps):
                    found += self._spread(rule, *below, reached.setdefault(rule, set()))

    def _add_meaning(self, position: Position) -> bool:
        predicate, steps = position
        known = self._meaning.setdefault(predicate, {})
        if len(known) >= _MAX_POSITIONS or self.is_within_meaning(position):
            return False
        for inner in [other for other in known if other[: len(steps)] == steps]:
            del known[inner]
        known[steps] = None
        self._above_meaning.update(Position(predicate, steps[:end]) for end in range(len(steps)))
        return True

    def _spread(
        self, rule: Rule, term: Term, below: Steps, reached: set[tuple[Var, Steps]]
    ) -> Iterator[Position]:
        todo = [(variable, below) for variable in variables(term)]
        for entry in todo:
            if entry in reached:
                continue
            reached.add(entry)
            variable, below = entry
            for literal, steps in self._occurrences_in(rule).get(variable, ()):
                if literal.is_call:
                    yield Position(literal.predicate, steps + below)
                elif literal.kind is Kind.BUILTIN and _binds(literal, variable):
                    todo += [(other, ()) for other in variables(literal.term)]


def _binds(literal: Literal, variable: Var) -> bool:
    """Whether a literal that is not a call can give the variable its value."""
    if literal.kind is Kind.ENTRY:
        return isinstance(literal.term, tuple) and literal.term[1] is variable
    is_computation = literal.kind is Kind.BUILTIN and not builtin_of(literal.term).is_test
    return is_computation and variable in variables(literal.term)
