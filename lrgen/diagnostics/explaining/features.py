"""Causes for two features that clash when a rule is reduced."""

from collections.abc import Iterable
from itertools import chain

from lrgen.diagnostics.explaining.attempts import Attempt
from lrgen.diagnostics.explaining.cause import Cause
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.origins import Use
from lrgen.diagnostics.explaining.sites import Site
from lrgen.diagnostics.explaining.vocabulary import functors_in
from lrgen.generator.forest import Node
from lrgen.support.source import Span
from lrgen.terms import Term, arguments, functor

_Answer = tuple[Node, int]


def sisters_clash(known: Knowledge, attempt: Attempt, wanted: Term, found: Term) -> Cause:
    """The last argument so far has `found`, where the rule or an earlier argument has `wanted`."""
    other, wanted_at = _trace(known, attempt, wanted, attempt.answers[:-1])
    site, found_at = _trace(known, attempt, found, attempt.answers[-1:])
    return _cause(known, attempt, site, other, (wanted, wanted_at), (found, found_at))


def rule_clash(known: Knowledge, attempt: Attempt, wanted: Term, found: Term, rule: int) -> Cause:
    """A residual constituent is called with `wanted`, and the head of its `rule` has `found`."""
    site, wanted_at = _trace(known, attempt, wanted, attempt.answers)
    found_at = known.origins.feature(found, [Use(rule)]) if known.origins else None
    return _cause(known, attempt, site, None, (wanted, wanted_at), (found, found_at))


def _cause(
    known: Knowledge,
    attempt: Attempt,
    site: Site | None,
    other: Site | None,
    *features: tuple[Term, Span | None],
) -> Cause:
    text, places = known.clash(*features)
    wording, site = known.wording, site or attempt.suspect.site
    if other is None:
        message = f"{wording.term(site.term)} does not fit as {wording.position(site)}: {text}"
        return Cause(message, site.path, places)
    message = f"{wording.term(site.term)} does not agree with {wording.term(other.term)}: {text}"
    return Cause(message, site.path, places, other.path)


def _trace(
    known: Knowledge, attempt: Attempt, value: Term, answers: Iterable[_Answer]
) -> tuple[Site | None, Span | None]:
    """The smallest subterm that passes a feature up, if one does, and the rule that gives it."""
    site, node, bearer = attempt.suspect.site, attempt.suspect.node, None
    while below := next((each for each in answers if _passes_up(node, each, value)), None):
        site = site.below((node.children.index(below[0]) + 1,))
        node, number = bearer = below
        parts = (part for edge in node.action.edges[number][:1] for part in edge.parts)
        answers = [(node.children[child], answer) for child, answer in parts]
    span = None
    if origins := known.origins:
        nearest = origins.below(*bearer) if bearer else ()
        span = origins.feature(value, chain(nearest, attempt.rules(origins)))
    return site if bearer else None, span


def _passes_up(parent: Node, answer: _Answer, value: Term) -> bool:
    child, number = answer
    exports = child.signature.answers[number].exports
    is_argument = (
        child in parent.children[: min(len(arguments(parent.term)), len(parent.states) - 1)]
    )
    return is_argument and any(functor(value) in functors_in(each) for each in exports)
