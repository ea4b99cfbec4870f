"""Reduces a rule again, slowly, to see at which step it fails though its arguments are fine."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.near_misses import disagreements
from lrgen.diagnostics.explaining.origins import Origins, RuleUse
from lrgen.diagnostics.explaining.sites import Suspect
from lrgen.engine.rules import Literal
from lrgen.generator.forest import FIRST_ARGUMENT, Node
from lrgen.generator.probes import Probe, Trace, value_at
from lrgen.terms import Bindings, Term, rename, resolve

_MAX_COMBINATIONS = 32


class Attempt(NamedTuple):
    """One reduction at one node, with one choice of an answer for each argument so far."""

    suspect: Suspect
    reduction: int
    bindings: Bindings
    answers: tuple[tuple[Node, int], ...] = ()
    waiting: tuple[Literal, ...] = ()
    """The tests that those answers have passed up."""
    deferred: tuple[int, ...] = ()
    """The arguments whose words wait for this rule's features."""
    clash: tuple[Term, Term] | None = None
    """What the rule has, and what it was given instead."""

    @property
    def progress(self) -> tuple[bool, bool, int]:
        """A clash of mere features may just mean that this is the wrong inflected form."""
        concerns_meaning = self.clash is not None and Probe in map(type, self.clash)
        return self.clash is None, concerns_meaning, len(self.answers)

    def own_rules(self, origins: Origins) -> list[RuleUse]:
        return origins.chain(self.reduction, self.suspect.site.term)

    def nearest_chain(self, origins: Origins) -> list[RuleUse]:
        """From the goal down. A rule that only takes a pattern apart has none of its own."""
        return self.own_rules(origins)[::-1] or origins.leading_to(self.suspect.site)

    def rules(self, origins: Origins) -> Iterator[RuleUse]:
        """All that have a hand in it, nearest first."""
        below = (each for answer in self.answers for each in origins.below(*answer))
        return chain(self.own_rules(origins), origins.above(self.suspect.site), below)


def attempts(known: Knowledge, suspect: Suspect, reduction: int) -> list[Attempt]:
    rule, node, trace = known.tables.reductions[reduction], suspect.node, Trace()
    pairs = [(term, Probe(value_at(node.inputs, at), at, trace)) for at, term in rule.matches]
    given = [] if suspect.given is None else zip(rule.exports, rename(suspect.given), strict=True)
    bindings: Bindings = {}
    found = [Attempt(suspect, reduction, bindings, clash=_clash([*given, *pairs], bindings))]
    for place in range(len(rule.arguments)):
        found = [each for attempt in found for each in _extended(known, attempt, place, trace)]
        found = sorted(found, key=lambda each: each.progress, reverse=True)[:_MAX_COMBINATIONS]
    return found


def _extended(known: Knowledge, attempt: Attempt, place: int, trace: Trace) -> Iterator[Attempt]:
    argument = known.tables.reductions[attempt.reduction].arguments[place]
    if attempt.clash or argument is None:
        yield attempt
        return
    child = attempt.suspect.node.children[place]
    for number in child.signature.by_goal[argument.goal]:
        answer = child.signature.answers[number]
        if answer.is_deferred or answer.error:
            yield attempt._replace(deferred=(*attempt.deferred, place))
            continue
        exports, waiting = child.instance(number, FIRST_ARGUMENT + place, trace)
        bindings = attempt.bindings.copy()
        yield attempt._replace(
            bindings=bindings,
            answers=(*attempt.answers, (child, number)),
            waiting=(*attempt.waiting, *waiting),
            clash=_clash(list(zip(argument.values, exports, strict=True)), bindings),
        )


def _clash(pairs: list[tuple[Term, Term]], bindings: Bindings) -> tuple[Term, Term] | None:
    return next((each for pair in pairs for each in disagreements(*pair, bindings)), None)


def deferred_suspects(known: Knowledge, attempt: Attempt) -> Iterator[Suspect]:
    site, node, _, _ = attempt.suspect
    for place in attempt.deferred:
        argument = known.tables.reductions[attempt.reduction].arguments[place]
        assert argument is not None
        given = resolve(argument.values, attempt.bindings)
        below = site.below((place + 1,), (attempt.reduction,))
        yield Suspect(below, node.children[place], (argument.goal,), given)
