"""Reduces a rule again, slowly, to see at which step it fails though its arguments are fine."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from lrgen.explaining.cause import Cause
from lrgen.explaining.disagreements import disagreements
from lrgen.explaining.knowledge import Knowledge
from lrgen.explaining.origins import Origins, Use
from lrgen.explaining.sites import Site, Suspect, is_variable
from lrgen.explaining.vocabulary import functors_in
from lrgen.generation.forest import FIRST_ARGUMENT, Node
from lrgen.generation.probes import Probe, Trace, revealed, value_at
from lrgen.grammar.rules import Literal
from lrgen.source import Span
from lrgen.terms import Bindings, Term, Var, functor, rename, resolve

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

    def own_rules(self, origins: Origins) -> list[Use]:
        return origins.chain(self.reduction, self.suspect.site.term)

    def nearest_chain(self, origins: Origins) -> list[Use]:
        """From the goal down. A rule that only takes a pattern apart has none of its own."""
        return self.own_rules(origins)[::-1] or origins.leading_to(self.suspect.site)

    def rules(self, origins: Origins) -> Iterator[Use]:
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
    for number in child.profile.by_goal[argument.goal]:
        answer = child.profile.answers[number]
        if answer.is_deferred or answer.trouble:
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
        given = revealed(resolve(argument.values, attempt.bindings))
        assert type(given) is tuple
        below = site.below((place + 1,), (attempt.reduction,))
        yield Suspect(below, node.children[place], (argument.goal,), given)


def clash_cause(known: Knowledge, attempt: Attempt) -> Cause:
    assert attempt.clash is not None
    suspect, wording = attempt.suspect, known.wording
    wanted, found = resolve(attempt.clash, attempt.bindings)
    if type(wanted) is Probe and type(found) is Probe:
        return _not_the_same(known, attempt, suspect.site_of(wanted), suspect.site_of(found))
    places = known.places("requires it", attempt.nearest_chain)
    if type(wanted) is Probe or type(found) is Probe:
        part, pattern = (found, wanted) if type(found) is Probe else (wanted, found)
        site = suspect.site_of(part)
        message = f"{wording.term(part)} does not fit as {wording.position(site)}"
        return Cause(f"{message}: expected {wording.term(pattern)}", site.path, places)
    if type(wanted) is Var or type(found) is Var:
        equation = wording.term(("=", wanted, found))
        message = f"{wording.term(suspect.site.term)} needs {equation}, a term inside itself"
        return Cause(message, suspect.site.path, places)
    return _features(known, attempt, wanted, found)


def _not_the_same(known: Knowledge, attempt: Attempt, *sites: Site) -> Cause:
    wording = known.wording
    # Of a variable and something else, it is the something else that is out of place.
    first, second = sorted(sites, key=lambda site: (not is_variable(site.term), site.path))
    message = (
        f"{wording.term(second.term)} must be the same term as {wording.term(first.term)}: "
        f"the grammar ties {wording.position(second)} to {wording.position(first)}"
    )

    places = known.places("ties them", attempt.nearest_chain)
    message += known.suggestion(functor(second.term), ())
    return Cause(message, second.path, places, first.path)


def _features(known: Knowledge, attempt: Attempt, wanted: Term, found: Term) -> Cause:
    site, origins = attempt.suspect.site, known.origins
    spans: tuple[Span | None, Span | None] = None, None
    if origins:
        rule = known.tables.reductions[attempt.reduction]
        own = chain(rule.exports, *(each.values for each in rule.arguments if each))
        is_own = any(functor(wanted) in functors_in(each) for each in own)
        sisters = (each for answer in attempt.answers[:-1] for each in origins.below(*answer))
        around = attempt.rules(origins)
        last = origins.below(*attempt.answers[-1]) if attempt.answers else origins.above(site)
        spans = (
            origins.feature(wanted, around if is_own else chain(sisters, around)),
            origins.feature(found, chain(last, origins.above(site))),
        )
    text, places = known.clash((wanted, spans[0]), (found, spans[1]))
    return Cause(f"{text} in {known.wording.term(site.term)}", site.path, places)
