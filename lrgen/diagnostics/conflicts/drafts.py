"""A logical form under construction, with one or two derivations of it kept in step.

A draft starts at a fork, climbs to the start goal, and then fills its holes. Each step applies an
inverted rule on each side by unification, so features and shared variables come out right.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import NamedTuple

from lrgen.compiler.inversion.model import Argument, InvertedGrammar, InvertedRule
from lrgen.compiler.normal_form.lexicon import Lexicon
from lrgen.diagnostics.conflicts.contexts import Use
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
_MEMBERS_IN_TURN = 4


class Hole(NamedTuple):
    """A term, and what each side wants of it."""

    term: Term
    wanted: tuple[Argument, ...]


class Anchor(NamedTuple):
    """Where the fork lies: at `path` in a term that enters the tables with `goal`."""

    goal: int
    term: Term
    path: TermPath
    is_final: bool = False


@dataclass(frozen=True)
class Draft:
    bindings: Bindings
    top: Hole
    """The term so far, with the goal that says it on each side."""
    anchor: Anchor
    spine: tuple[int, ...]
    """The goals from the fork up."""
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


class Drafter:
    """Each method gives a new draft, or None if the rules do not unify."""

    def __init__(self, inverted: InvertedGrammar, lexicon: Lexicon) -> None:
        self._inverted = inverted
        self._lexicon = lexicon

    def begin(self, rules: Sequence[int], pattern: Term) -> Draft | None:
        applied = self._fresh(rules)
        term = rename(pattern)
        goal = applied[0].goal
        draft = Draft({}, _top(term, applied), Anchor(goal, term, ()), (goal,))
        return self._apply(draft, term, applied)

    def climb(self, draft: Draft, use: Use, rules: Sequence[int]) -> Draft | None:
        applied = self._fresh(rules)
        bindings = draft.bindings.copy()
        for side, (rule, below) in enumerate(zip(applied, draft.top.wanted, strict=True)):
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
        anchor = draft.anchor._replace(is_final=True)
        if use.reentering is None and not draft.anchor.is_final:
            anchor = Anchor(applied[0].goal, term, (use.place + 1, *anchor.path))
        top, spine = _top(term, applied), (*draft.spine, applied[0].goal)
        above = replace(draft, bindings=bindings, top=top, anchor=anchor, spine=spine, holes=())
        climbed = self._apply(above, term, applied)
        # The fork's own holes are the likeliest to fail, so they stay first.
        return climbed and replace(climbed, holes=(*draft.holes, *climbed.holes))

    def root(self, draft: Draft) -> Draft:
        return _with_bound_variables(replace(draft, bindings=draft.bindings.copy(), is_rooted=True))

    def fill(self, draft: Draft, place: int, rules: Sequence[int]) -> Draft | None:
        hole = draft.holes[place]
        applied = self._fresh(rules)
        bindings = draft.bindings.copy()
        for rule, wanted in zip(applied, hole.wanted, strict=True):
            if not unify(wanted.values, rule.values, bindings):
                return None
        holes = draft.holes[:place] + draft.holes[place + 1 :]
        filled = self._apply(replace(draft, bindings=bindings, holes=holes), hole.term, applied)
        return filled and _with_bound_variables(filled)

    def _apply(self, draft: Draft, term: Term, rules: Sequence[InvertedRule]) -> Draft | None:
        """Adds to the bindings of the draft, which must have its own."""
        bindings = draft.bindings
        if not all(unify(term, rule.focus, bindings) for rule in rules):
            return None
        classes = draft.classes
        for rule in rules:
            if (lexical_class := rule.label.lexical_class) is not None:
                if not self._take_member(rule, lexical_class, classes, bindings):
                    return None
                classes = (*draft.classes, lexical_class)
        columns = zip_longest(*(rule.arguments for rule in rules))
        parts = arguments(dereference(term, bindings))
        holes = [
            Hole(part, tuple(filter(None, wanted)))
            for part, wanted in zip(parts, columns, strict=False)
        ]
        return replace(
            draft,
            holes=(*(hole for hole in holes if hole.wanted), *draft.holes),
            residual=(*draft.residual, *(each for rule in rules for each in rule.residual)),
            unsaid=(*draft.unsaid, *(hole.term for hole in holes if not hole.wanted)),
            classes=classes,
        )

    def _take_member(
        self, rule: InvertedRule, lexical_class: int, used: Sequence[int], bindings: Bindings
    ) -> bool:
        """Members take turns: "Kim sees Lee" shows more than "Kim sees Kim"."""
        members = self._lexicon.classes[lexical_class]
        name = dereference(functor(rule.focus)[0], bindings)
        if type(name) is Var:
            first = list(islice(members, _MEMBERS_IN_TURN))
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
            [each and Argument(each.goal, rename(each.values, fresh)) for each in rule.arguments]
        ),
        tuple([each.with_term(rename(each.term, fresh)) for each in rule.residual]),
        rule.strings,
        rule.sources,
    )


def _top(term: Term, rules: Sequence[InvertedRule]) -> Hole:
    return Hole(term, tuple([Argument(rule.goal, rule.values) for rule in rules]))


def _with_bound_variables(draft: Draft) -> Draft:
    """Freezes the variables that nothing says or tests, before a later step makes names of them."""
    bindings = draft.bindings
    unsaid = [each for term in draft.unsaid if type(each := dereference(term, bindings)) is Var]
    if unsaid:
        elsewhere = (*(each.term for each in draft.holes), *(each.term for each in draft.residual))
        spoken_for = set(variables(resolve(elsewhere, bindings)))
        for variable in dict.fromkeys(unsaid):
            if variable not in spoken_for:
                bindings[variable] = frozen_variable(len(bindings))
    return replace(draft, unsaid=())
