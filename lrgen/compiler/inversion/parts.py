"""Keeps a nonterminal that says several parts of the meaning in the tables.

In `s(parcel(Size, Town)) --> [sends], details(Size, Town)` no one argument can have `details`. So
it stays residual, and re-enters the tables with a logical form made for it, `$parts(Size, Town)`.
That goal's chains follow the first part, and its rules hand the others to the further arguments.
Unfolding `details` in place would multiply the rules of sisters, and reorder their paraphrases.
"""

from collections.abc import Mapping

from lrgen.compiler.inversion.constituents import Constituent
from lrgen.compiler.inversion.goals import GoalTable
from lrgen.compiler.inversion.model import PARTS, Goal
from lrgen.compiler.inversion.placement import argument_holding, destination
from lrgen.compiler.normal_form.flow import Carries
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import MAX_DEPTH
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import (
    Bindings,
    Term,
    Var,
    arguments,
    depth,
    functor,
    rename,
    resolve,
    unify,
    variables,
)

_MAX_GOALS = 64
"""For one nonterminal, whose features may keep growing."""


class Splitter:
    def __init__(self, normal: NormalForm, table: GoalTable) -> None:
        self.reentries: dict[Predicate, dict[int, None]] = {}
        self.classes_read: set[int] = set()
        self.straddlers = 0
        """How many it has come across."""
        self._normal = normal
        self._table = table
        self._has_one_way: dict[Predicate, bool] = {}

    def take_straddlers(self, goal: Goal, focus: Term, free: dict[int, Constituent]) -> list[int]:
        """Removes from `free` the calls that are to re-enter, and lists them in argument order."""
        straddlers = sorted(
            (main, index)
            for index, call in free.items()
            if len(call.pattern.said) > 1
            if (main := _main_of_several(call, focus, free)) is not None
        )
        self.straddlers += len(straddlers)
        is_ordered = any(self._must_stay(free[at], main, focus, free) for main, at in straddlers)
        taken = []
        for main, index in straddlers:
            call = free[index]
            if (is_ordered or (goal.is_of_parts and main)) and self._may_vary(call):
                continue
            known = self.reentries.get(call.instance.predicate, {})
            if len(known) < _MAX_GOALS and depth(call.term) <= MAX_DEPTH:
                entry = _goal_of_parts(call.instance, focus, arguments(focus)[main])
                number = self._table.add(entry.focus, entry.pending).goal
                self.reentries[call.instance.predicate] = {**known, number: None}
                taken.append(index)
        for index in taken:
            del free[index]
        return taken

    def movable(self, group: list[int], free: Mapping[int, Constituent]) -> list[int]:
        """The group, if it can go to a further part and leave the paraphrases in their order.

        A residual's choices vary more slowly than an argument's, unless it re-enters anyway.
        """
        finite = self._normal.definitions.finite
        for call in (free[index] for index in group):
            is_searched = call.pattern.predicate in finite or len(call.pattern.said) > 1
            if is_searched and self._may_vary(call):
                return []
        return group

    def _must_stay(
        self, call: Constituent, main: int, focus: Term, free: Mapping[int, Constituent]
    ) -> bool:
        """True if its other parts can be listed, and its paraphrases come before a sister's.

        Such a call is not deferred where it stands, so to re-enter would move it behind the sister.
        """
        parts = arguments(focus)
        listed = {part for part, strength, _ in call.pattern.carried if strength < Carries.PHRASE}
        others = (p for p in call.pattern.said if argument_holding(call.subterms[p], parts) != main)
        later = (
            sister
            for sister in free.values()
            if sister is not call
            if len(sister.pattern.said) > 1 or (destination(sister, parts)[0] or 0) > main
        )
        return (
            listed.issuperset(others) and self._may_vary(call) and any(map(self._may_vary, later))
        )

    def _may_vary(self, call: Constituent) -> bool:
        """False only if the call has at most one derivation once its arguments are known."""
        called = [call.pattern.predicate] if call.pattern.predicate else []
        return not all(map(self._one_way, self._normal.definitions.reachable(called)))

    def _one_way(self, predicate: Predicate) -> bool:
        """True if no call with all its arguments known can match two of the rules."""
        if predicate not in self._has_one_way:
            definitions = self._normal.definitions
            pairs = (
                (definitions.rules[one], definitions.rules[other])
                for one in definitions.numbers.get(predicate, ())
                for other in definitions.candidates(predicate, definitions.rules[one].head.term)
                if other > one
            )
            self._has_one_way[predicate] = all(self._exclude(*pair) for pair in pairs)
        return self._has_one_way[predicate]

    def _exclude(self, one: Rule, other: Rule) -> bool:
        fresh: dict[Var, Term] = {}
        bindings: Bindings = {}
        if not unify(one.head.term, rename(other.head.term, fresh), bindings):
            return True
        entries = [part.term for part in one.body if part.kind is Kind.ENTRY]
        entries += [rename(part.term, fresh) for part in other.body if part.kind is Kind.ENTRY]
        classes: dict[Term, int] = {}
        for number, name, *_ in resolve(tuple(entries), bindings):
            if type(name) is Var:
                if classes.setdefault(name, number) != number:
                    return True
            else:
                self.classes_read.add(number)
                if type(name) is tuple or name not in self._normal.lexicon.classes[number]:
                    return True
        return False


def _main_of_several(call: Constituent, focus: Term, free: Mapping[int, Constituent]) -> int | None:
    """The argument with the call's main meaning, if the call alone says part of another too."""
    parts = arguments(focus)
    main = destination(call, parts)[0]
    said = [call.subterms[part] for part in call.pattern.said]
    carried = [call.subterms[part] for part, _, is_meaning in call.pattern.carried if is_meaning]
    # With meaning from outside the focus, it has sisters to wait for or to take along.
    if not set(variables(focus)).issuperset(variables((*said, *carried))):
        return None
    sisters = (other for other in free.values() if other is not call and other.pattern.has_words)
    supplied = [other.subterms[part] for other in sisters for part, _, _ in other.pattern.carried]
    # A sister's part that the call merely agrees with is a feature, and is exported as one.
    own = (variable for variable in said if variable not in supplied or variable not in carried)
    return main if any(argument_holding(variable, parts) != main for variable in own) else None


def _goal_of_parts(call: Literal, focus: Term, main: Term) -> Goal:
    """The call with a variable for each part of the focus and for each open feature."""
    known, first = set(variables(focus)), set(variables(main))
    parts: list[tuple[bool, Var]] = []

    def general(term: Term) -> Term:
        inside = variables(term)
        if not inside:
            return term
        is_part = known.issuperset(inside)
        is_one_part = is_part and (first.issuperset(inside) or first.isdisjoint(inside))
        if type(term) is tuple and not is_one_part and not known.isdisjoint(inside):
            return tuple(map(general, term))
        variable = Var(inside[0].name)
        if is_part:
            parts.append((first.isdisjoint(inside), variable))
        return variable

    pending = Literal(call.kind, (functor(call.term)[0], *map(general, arguments(call.term))))
    parts.sort(key=lambda part: part[0])
    return Goal((PARTS, *(variable for _, variable in parts)), (pending,))
