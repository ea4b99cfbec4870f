"""The goals of an inverted grammar: those of arguments, and those by which residuals re-enter."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from math import prod

from lrgen.compiler.inversion.chains import is_filler
from lrgen.compiler.inversion.constituents import Constituent, Constituents
from lrgen.compiler.inversion.model import Argument, Goal, InvertedRule
from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.positions import MAX_DEPTH, most_general_call
from lrgen.engine.definitions import Definitions
from lrgen.engine.rules import Literal, Predicate
from lrgen.terms import NIL, Term, Var, depth, rename, variables, variant_key

_KEPT_DEPTHS = ((64, 12), (160, 3), (320, 1))
"""With fewer than so many goals over the same set of predicates, features are kept so deep."""
# How many goals one counts as.
_WEIGHT_IF_COARSE = 8
_WEIGHT_OF_A_RUNAWAY = 16
_REENTRIES_A_PREDICATE = 2
_MAX_LISTED_WORDINGS = 256


class GoalTable:
    """Numbers goals up to renaming, and generalises those that would multiply without end."""

    def __init__(self, constituents: Constituents, is_coarse: bool) -> None:
        self.goals: list[Goal] = []
        self.generalised = 0
        """How often a goal was not taken as it was given."""
        self._constituents = constituents
        self._weight = _WEIGHT_IF_COARSE if is_coarse else 1
        self._numbers: dict[Hashable, int] = {}
        self._crowding: Counter[Hashable] = Counter()

    def add(self, focus: Term, literals: Sequence[Literal]) -> Argument:
        """The goal exactly as given."""
        fresh: dict[Var, Term] = {}
        own = tuple(Literal(literal.kind, rename(literal.term, fresh)) for literal in literals)
        goal = Goal(rename(focus, fresh), own)
        pending = [self._constituents.make(literal, literal.term) for literal in own]
        key, _ = _key(goal.focus, pending)
        if key not in self._numbers:
            self._numbers[key] = len(self.goals)
            self._crowding[_outline(pending)] += self._weight
            self.goals.append(goal)
        return Argument(self._numbers[key], Goal(focus, tuple(literals)).variables)

    def add_or_generalise(self, focus: Term, pending: Sequence[Constituent]) -> Argument | None:
        """A goal that subsumes the given one, or None if the work is better left to reduce time."""
        key, values = _key(focus, pending)
        if key in self._numbers:
            return Argument(self._numbers[key], values)
        general = self._general(focus, pending)
        self.generalised += general is None or bool(general[1])
        if general is None:
            return None
        literals, removed = general
        goal, values = self.add(focus, literals)
        return Argument(goal, tuple(removed.get(value, value) for value in values))

    def add_unless_generalised(self, focus: Term, literals: Sequence[Literal]) -> int | None:
        """The goal's number, if `add_or_generalise` would take it as it is."""
        pending = [self._constituents.make(literal, literal.term) for literal in literals]
        if (number := self._numbers.get(_key(focus, pending)[0])) is not None:
            return number
        general = self._general(focus, pending)
        return self.add(focus, literals).goal if general and not general[1] else None

    def note_runaway(self, pending: Sequence[Constituent]) -> None:
        """A goal with endless chains counts as many, since its variants would run away too."""
        self._crowding[_outline(pending)] += _WEIGHT_OF_A_RUNAWAY

    def _general(
        self, focus: Term, pending: Sequence[Constituent]
    ) -> tuple[list[Literal], dict[Var, Term]] | None:
        """The literals to make a goal of, and the features that they have variables for."""
        if depth((focus, *(call.term for call in pending if call.pattern.predicate))) > MAX_DEPTH:
            return None
        crowding = self._crowding[_outline(pending)] if pending else 0
        kept_depth = next((kept for most, kept in _KEPT_DEPTHS if crowding < most), None)
        meaning = set(variables(focus))
        removed: dict[Var, Term] = {}
        changed = self._constituents.changed
        general = [
            changed(old, _cut(old.term, kept_depth or 1, meaning, removed))
            if old.pattern.predicate
            else old
            for old in pending
        ]
        if kept_depth is None and _key(focus, general)[0] not in self._numbers:
            return None
        return [constituent.instance for constituent in general], removed


def _cut(term: Term, levels: int, meaning: set[Var], removed: dict[Var, Term]) -> Term:
    """The term with a variable for each feature that lies deeper. Adds those to `removed`."""
    if type(term) is Var:
        return term
    if levels <= 0 and meaning.isdisjoint(variables(term)):
        removed[variable := Var("_")] = term
        return variable
    if type(term) is not tuple:
        return term
    return (term[0], *(_cut(argument, levels - 1, meaning, removed) for argument in term[1:]))


def _key(focus: Term, pending: Sequence[Constituent]) -> tuple[Hashable, tuple[Var, ...]]:
    """A key that a goal shares with its variants, and the goal's variables."""
    numbers = {focus: 0} if type(focus) is Var else {v: n for n, v in enumerate(variables(focus))}
    key: list[Hashable] = [None if type(focus) is Var else variant_key(focus)]
    for constituent in pending:
        key.append(constituent.pattern)
        for part in constituent.pattern.variable_parts:
            key.append(numbers.setdefault(constituent.subterms[part], len(numbers)))
    return tuple(key), tuple(numbers)


def _outline(pending: Sequence[Constituent]) -> Hashable:
    return frozenset(part.pattern.predicate or part.pattern.kind for part in pending)


def reentry_goals(
    rules: Sequence[InvertedRule], called: Sequence[Predicate], flow: Flow
) -> dict[Predicate, list[Goal]]:
    """For the residual constituents that are better generated by the tables than searched for.

    `called` are the predicates whose rules, called from a residual, call others in turn.
    """
    definitions = flow.definitions
    reached = definitions.reachable(called)
    goals = {
        predicate: list(_most_general_goals(predicate, flow))
        for predicate in reached
        if predicate.is_nonterminal and predicate in definitions.recursive
    }
    bodies = [rule.residual for rule in rules]
    bodies += (rule.body for predicate in reached for rule in definitions.of(predicate))
    for filler in _crowded_fillers(bodies, definitions):
        goals[filler.predicate] = [Goal(NIL, (filler,))]
    return goals


def _most_general_goals(predicate: Predicate, flow: Flow) -> Iterator[Goal]:
    positions = sorted(flow.meaning_positions(predicate), key=flow.carries, reverse=True)
    for position in positions[:_REENTRIES_A_PREDICATE]:
        if flow.carries(position) == flow.carries(positions[0]) > Carries.HANDS_ON:
            call, focus = most_general_call(position)
            yield Goal(focus, (call,))


def _crowded_fillers(
    bodies: Sequence[Sequence[Literal]], definitions: Definitions
) -> Iterator[Literal]:
    """The engine lists every combination of fillers. As nodes of the forest they stay packed."""
    wordings: dict[Predicate, int] = {}

    def combinations(body: Sequence[Literal]) -> int:
        return prod(wordings.get(literal.predicate, 1) for literal in body if is_filler(literal))

    for predicate in definitions.finite:
        if predicate.arity == 0:
            count = sum(combinations(rule.body) for rule in definitions.of(predicate))
            wordings[predicate] = min(count, _MAX_LISTED_WORDINGS + 1)
    for body in bodies if max(wordings.values(), default=0) > 1 else ():
        if combinations(body) > _MAX_LISTED_WORDINGS:
            yield from (call for call in body if is_filler(call) and call.predicate in wordings)
