"""Numbers goals up to renaming, and generalises those that would multiply without end."""

from collections import Counter
from collections.abc import Hashable, Sequence

from lrgen.compiler.inversion.model import Argument, Goal
from lrgen.compiler.normal_form.positions import MAX_DEPTH
from lrgen.engine.rules import Literal, variant_key_with
from lrgen.terms import Term, Var, depth, rename, variables

_KEPT_DEPTHS = ((64, 12), (160, 3), (320, 1))
"""With fewer than so many goals over the same predicates, features are kept so deep."""


class GoalTable:
    def __init__(self) -> None:
        self.goals: list[Goal] = []
        self._numbers: dict[Hashable, int] = {}
        self._crowding: Counter[Hashable] = Counter()

    def add(self, focus: Term, pending: Sequence[Literal]) -> Argument:
        """The goal exactly as given."""
        key = variant_key_with(focus, pending)
        if key not in self._numbers:
            self._numbers[key] = len(self.goals)
            self._crowding[_outline(pending)] += 1
            fresh: dict[Var, Term] = {}
            own = tuple(Literal(each.kind, rename(each.term, fresh)) for each in pending)
            self.goals.append(Goal(rename(focus, fresh), own))
        return Argument(self._numbers[key], Goal(focus, tuple(pending)).variables)

    def add_or_generalise(self, focus: Term, pending: Sequence[Literal]) -> Argument | None:
        """A goal that subsumes the given one, or None if the work is better left to reduce time."""
        if variant_key_with(focus, pending) in self._numbers:
            return self.add(focus, pending)
        if depth((focus, *(each.term for each in pending if each.is_call))) > MAX_DEPTH:
            return None
        crowding = self._crowding[_outline(pending)] if pending else 0
        kept_depth = next((kept for most, kept in _KEPT_DEPTHS if crowding < most), None)
        meaning = set(variables(focus))
        removed: dict[Var, Term] = {}

        def cut(term: Term, levels: int) -> Term:
            if type(term) is Var:
                return term
            if levels <= 0 and meaning.isdisjoint(variables(term)):
                removed[variable := Var("_")] = term
                return variable
            if type(term) is not tuple:
                return term
            return (term[0], *(cut(each, levels - 1) for each in term[1:]))

        general = [
            each.with_term(cut(each.term, kept_depth or 1)) if each.is_call else each
            for each in pending
        ]
        if kept_depth is None and variant_key_with(focus, general) not in self._numbers:
            return None
        goal, values = self.add(focus, general)
        return Argument(goal, tuple(removed.get(each, each) for each in values))


def _outline(pending: Sequence[Literal]) -> Hashable:
    return tuple(each.predicate if each.is_call else each.kind for each in pending)
