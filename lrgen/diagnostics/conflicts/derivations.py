"""A logical form under construction, with one or two derivations of it kept in step.

A partial derivation starts at a conflict, climbs to the start goal, and then fills its holes. Each
step applies an inverted rule on each side by unification, so features and shared variables come out
right. Running the tables over it shows which hole decides whether the two rules collide.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import NamedTuple

from lrgen.compiler.inversion.model import Argument, InvertedGrammar, InvertedRule
from lrgen.compiler.tables.model import State, Tables
from lrgen.diagnostics.conflicts.overlaps import GoalUse
from lrgen.diagnostics.conflicts.tracing import ConflictingItems
from lrgen.engine.definitions import Lexicon
from lrgen.engine.rules import Literal
from lrgen.terms import (
    NUMBERED_VARIABLE,
    Bindings,
    Term,
    TermPath,
    Var,
    arguments,
    dereference,
    functor,
    rename,
    resolve,
    substitute,
    unify,
    variables,
)

WORKING_NAME = "\0"
MEMBERS_IN_TURN = 4


class Hole(NamedTuple):
    """A term, and what each side wants of it."""

    term: Term
    wanted: tuple[Argument, ...]


class Anchor(NamedTuple):
    """Where the conflict lies: at `path` in a term that enters the tables with `goal`."""

    goal: int
    term: Term
    path: TermPath
    is_final: bool = False


class PartialDerivation(NamedTuple):
    bindings: Bindings
    top: Hole
    """The term so far, with the goal that says it on each side."""
    anchor: Anchor
    spine: tuple[int, ...]
    """The goals from the conflict up."""
    is_rooted: bool = False
    holes: tuple[Hole, ...] = ()
    residual: tuple[Literal, ...] = ()
    unsaid: tuple[Term, ...] = ()
    """Arguments that no constituent says, such as the variable of a quantifier."""
    classes: tuple[int, ...] = ()
    """The lexical classes that it has taken a member from."""
    settled: int = 0
    """How many open variables have been given a value."""

    @property
    def is_finished(self) -> bool:
        return self.is_rooted and not self.holes


class Deriver:
    """Each method gives a new derivation, or None if the rules do not unify."""

    def __init__(self, inverted: InvertedGrammar, lexicon: Lexicon) -> None:
        self._inverted = inverted
        self._lexicon = lexicon

    def begin(self, rules: Sequence[int], pattern: Term) -> PartialDerivation | None:
        applied = self._fresh(rules)
        term = rename(pattern)
        goal = applied[0].goal
        derivation = PartialDerivation({}, _top(term, applied), Anchor(goal, term, ()), (goal,))
        return self._apply(derivation, term, applied)

    def climb(
        self, derivation: PartialDerivation, use: GoalUse, rules: Sequence[int]
    ) -> PartialDerivation | None:
        applied = self._fresh(rules)
        bindings = derivation.bindings.copy()
        for side, (rule, below) in enumerate(zip(applied, derivation.top.wanted, strict=True)):
            if use.reentering is None:
                called = rule.arguments[use.place]
                assert called
                fits = unify(called.values, below.values, bindings)
                rest = (*rule.arguments[: use.place], None, *rule.arguments[use.place + 1 :])
                applied[side] = replace(rule, arguments=rest)
            else:
                goal = self._inverted.goals[below.goal]
                values = dict(zip(goal.variables, below.values, strict=True))
                call = substitute(goal.pending[0].term, values)
                fits = unify(rule.residual[use.place].term, call, bindings)
                left = rule.residual[: use.place] + rule.residual[use.place + 1 :]
                applied[side] = replace(rule, residual=left)
            if not fits:
                return None
        term = applied[0].focus
        anchor = derivation.anchor._replace(is_final=True)
        if use.reentering is None and not derivation.anchor.is_final:
            anchor = Anchor(applied[0].goal, term, (use.place + 1, *anchor.path))
        top, spine = _top(term, applied), (*derivation.spine, applied[0].goal)
        above = derivation._replace(
            bindings=bindings, top=top, anchor=anchor, spine=spine, holes=()
        )
        climbed = self._apply(above, term, applied)
        # The conflict's own holes are the likeliest to fail, so they stay first.
        return climbed and climbed._replace(holes=(*derivation.holes, *climbed.holes))

    def root(self, derivation: PartialDerivation) -> PartialDerivation:
        return _with_bound_variables(
            derivation._replace(bindings=derivation.bindings.copy(), is_rooted=True)
        )

    def fill(
        self, derivation: PartialDerivation, place: int, rules: Sequence[int]
    ) -> PartialDerivation | None:
        hole = derivation.holes[place]
        applied = self._fresh(rules)
        bindings = derivation.bindings.copy()
        for rule, wanted in zip(applied, hole.wanted, strict=True):
            if not unify(wanted.values, rule.values, bindings):
                return None
        holes = derivation.holes[:place] + derivation.holes[place + 1 :]
        filled = self._apply(
            derivation._replace(bindings=bindings, holes=holes), hole.term, applied
        )
        return filled and _with_bound_variables(filled)

    def _apply(
        self, derivation: PartialDerivation, term: Term, rules: Sequence[InvertedRule]
    ) -> PartialDerivation | None:
        """Adds to the bindings of the derivation, which must have its own."""
        bindings = derivation.bindings
        if not all(unify(term, rule.focus, bindings) for rule in rules):
            return None
        classes = derivation.classes
        for rule in rules:
            if (lexical_class := rule.label.lexical_class) is not None:
                if not self._take_member(rule, lexical_class, classes, bindings):
                    return None
                classes = (*derivation.classes, lexical_class)
        columns = zip_longest(*(rule.arguments for rule in rules))
        parts = arguments(dereference(term, bindings))
        holes = [
            Hole(part, tuple(filter(None, wanted)))
            for part, wanted in zip(parts, columns, strict=False)
        ]
        return derivation._replace(
            holes=(*(hole for hole in holes if hole.wanted), *derivation.holes),
            residual=(
                *derivation.residual,
                *(literal for rule in rules for literal in rule.residual),
            ),
            unsaid=(*derivation.unsaid, *(hole.term for hole in holes if not hole.wanted)),
            classes=classes,
        )

    def _take_member(
        self, rule: InvertedRule, lexical_class: int, used: Sequence[int], bindings: Bindings
    ) -> bool:
        """Members take turns: "Kim sees Lee" shows more than "Kim sees Kim"."""
        members = self._lexicon.classes[lexical_class]
        name = dereference(functor(rule.focus)[0], bindings)
        if type(name) is Var:
            first = list(islice(members, MEMBERS_IN_TURN))
            bindings[name] = first[used.count(lexical_class) % len(first)]
            name = bindings[name]
        is_member = type(name) is not tuple and name in members
        return is_member and unify(rule.words, members[name], bindings)

    def _fresh(self, numbers: Sequence[int]) -> list[InvertedRule]:
        return [_renamed(self._inverted.rules[number]) for number in numbers]


def frozen_variable(mark: object) -> Term:
    """A variable of the logical form, under a working name that no grammar's atom has."""
    return NUMBERED_VARIABLE, f"{WORKING_NAME}{mark}"


def _renamed(rule: InvertedRule) -> InvertedRule:
    fresh: dict[Var, Term] = {}
    return InvertedRule(
        rule.goal,
        rename(rule.focus, fresh),
        rename(rule.values, fresh),
        rule.label,
        rename(rule.words, fresh),
        tuple(
            [
                argument and Argument(argument.goal, rename(argument.values, fresh))
                for argument in rule.arguments
            ]
        ),
        tuple([literal.with_term(rename(literal.term, fresh)) for literal in rule.residual]),
        rule.strings,
        rule.sources,
    )


def _top(term: Term, rules: Sequence[InvertedRule]) -> Hole:
    return Hole(term, tuple([Argument(rule.goal, rule.values) for rule in rules]))


def _with_bound_variables(derivation: PartialDerivation) -> PartialDerivation:
    """Freezes the variables that nothing says or tests, before a later step makes names of them."""
    bindings = derivation.bindings
    unsaid = [
        part for term in derivation.unsaid if type(part := dereference(term, bindings)) is Var
    ]
    if unsaid:
        elsewhere = (
            *(hole.term for hole in derivation.holes),
            *(literal.term for literal in derivation.residual),
        )
        spoken_for = set(variables(resolve(elsewhere, bindings)))
        for variable in dict.fromkeys(unsaid):
            if variable not in spoken_for:
                bindings[variable] = frozen_variable(len(bindings))
    return derivation._replace(unsaid=())


class _Unbound(Exception):
    def __init__(self, variable: Var) -> None:
        self.variable = variable


def collides(
    tables: Tables, derivation: PartialDerivation, conflict: ConflictingItems
) -> bool | Var:
    """Whether both rules lead into one reductive state, or the variable on which that depends."""
    try:
        return _PartialDriver(tables).collides(derivation, conflict)
    except _Unbound as unknown:
        return unknown.variable


class _PartialDriver:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def collides(self, derivation: PartialDerivation, conflict: ConflictingItems) -> bool:
        tables, (goal, term, path, _) = self._tables, derivation.anchor
        term = resolve(term, derivation.bindings)
        start = next(state for state in tables.start_states if state.goal == goal)
        first = self._descend(tables.states[start.state], term)
        for place in path:
            steps = (step for step in self._steps(first, term) if step[0].dot == place - 1)
            _, term, first = next(steps, (None, term, None))
        todo = [(first, term, {conflict.items[0]}, {conflict.items[1]})]
        for first, term, mine, theirs in todo:
            for state, part, below in self._steps(first, term):
                if mine.isdisjoint(state.items) or theirs.isdisjoint(state.items):
                    break
                if state.is_reductive:
                    return True
                if below:
                    own = self._serving(state, mine, below)
                    rivals = self._serving(state, theirs, below) - own
                    todo += [(below, part, own, rivals)] if own and rivals else []
        return False

    def _steps(self, state: State | None, term: Term) -> Iterator[tuple[State, Term, State | None]]:
        """Each state passed at a term, with the argument at its dot and the state descended to."""
        parts = arguments(term)
        while state and not state.is_reductive:
            below = self._descend(state, parts[state.dot])
            yield state, parts[state.dot], below
            following = state.goto.get(below.goals if below else frozenset())
            state = None if following is None else self._tables.states[following]
        if state:
            yield state, term, None

    def _serving(self, state: State, items: Collection[int], below: State) -> set[int]:
        known = self._tables.items
        wanted = {known[item].goal_at(state.dot) for item in state.items if item in items}
        return {item for item in below.items if known[item].goal in wanted}

    def _descend(self, state: State, term: Term) -> State | None:
        if state.descend is None:
            return None
        below = self._tables.descend(state.descend, term, _require_functor)
        return None if below is None else self._tables.states[below]


def _require_functor(term: Term) -> None:
    if type(name := functor(term)[0]) is Var:
        raise _Unbound(name)
