"""Words the cause of a failure: a functor with no rule where it stands, or a rule that clashes."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from lrgen.compiler.display.notation import is_auxiliary
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.near_misses import NearMiss, disagreements
from lrgen.diagnostics.explaining.origins import Origins
from lrgen.diagnostics.explaining.sites import Cause, Site, Suspect, is_variable
from lrgen.diagnostics.explaining.wording import either, functors_in, line_of
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.allowance import Allowance
from lrgen.generator.forest import Node
from lrgen.generator.probes import Probe, Resume
from lrgen.generator.reducer import ItemMatch, Reducer
from lrgen.support.diagnostic import Related
from lrgen.support.source import Span
from lrgen.terms import (
    Bindings,
    Compound,
    Term,
    Var,
    arguments,
    functor,
    identical,
    resolve,
    substitute,
    subterms,
)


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
        below = (use for answer in self.answers for use in origins.below(*answer))
        return chain(self.own_rules(origins), origins.above(self.suspect.site), below)


class _ClashRecorder(Reducer):
    """Reduces a node again, and keeps the matches that fail."""

    def __init__(self, known: Knowledge, suspect: Suspect, goal: int) -> None:
        node, given = suspect.node, suspect.given
        resumed = None if given is None else Resume(0, None, goal, given, is_last_chance=True)
        super().__init__(
            known.open_tables.runtime, node.inputs, node.children, Allowance(), resumed
        )
        self.failed: list[tuple[ItemMatch, tuple[Term, Term] | None]] = []

    def _fits(self, match: ItemMatch, wanted: Compound, found: Compound) -> bool:
        pairs = zip(wanted, found, strict=True)
        if clash := next((c for pair in pairs for c in disagreements(*pair, match.bindings)), None):
            self.failed.append((match, clash))
        return clash is None


def attempts(known: Knowledge, suspect: Suspect, reduction: int) -> list[Attempt]:
    """The ways in which a rule meets its arguments, whether or not they unify."""
    rule, children = known.tables.reductions[reduction], suspect.node.children
    reducer = _ClashRecorder(known, suspect, rule.goal)
    matched = [(match, None) for match in reducer.matches(rule)]
    return [
        Attempt(
            suspect,
            reduction,
            match.bindings,
            tuple((children[part.child], part.answer) for part in match.parts),
            match.waiting,
            tuple(child.child for child in match.deferred),
            clash,
        )
        for match, clash in (*matched, *reducer.failed)
    ]


def deferred_suspects(known: Knowledge, attempt: Attempt) -> Iterator[Suspect]:
    site, node, _, _ = attempt.suspect
    for place in attempt.deferred:
        argument = known.tables.reductions[attempt.reduction].arguments[place]
        assert argument is not None
        given = resolve(argument.values, attempt.bindings)
        below = site.below((place + 1,), (attempt.reduction,))
        yield Suspect(below, node.children[place], (argument.goal,), given)


_NEAR_RULES = 20


def misfit(known: Knowledge, site: Site, goals: tuple[int, ...]) -> Cause:
    wording, origins, symbol = known.wording, known.origins, functor(site.term)
    term, position = wording.term(site.term), wording.position(site)
    if is_variable(site.term):
        occurrences = sum(identical(part, site.term) for part in subterms(site.root.term))
        kind = "a variable" if occurrences > 1 else "a free variable"
        message = f"{term} is {kind}, but {position} needs a meaning"
        return Cause(message + _expected(known, goals), site.path, _asking(known, site))
    is_misspelt = bool(known.suggestion(symbol, goals))
    if origins and not is_misspelt and (cause := _failed_test(known, origins, site, goals)):
        return cause
    if known.is_unknown(symbol):
        return unknown_functor(known, site, goals)
    if origins and (miss := known.near_miss(goals, symbol)):
        return _near_miss_cause(known, origins, site, miss)

    message = f"{term} does not fit as {position}{_expected(known, goals)}"
    if origins is None:
        return Cause(message, site.path)
    saying, expected = origins.saying(symbol), origins.expected(goals)
    categories = dict.fromkeys(origins.category(use.rule) for use in saying)
    if type(symbol[0]) is str and categories and categories.keys().isdisjoint(expected):
        message += f", found {either(f'`{category}`' for category in categories)}"
    places = known.places(f"says {wording.functor(symbol)}", lambda _: saying)
    return Cause(message, site.path, (*_asking(known, site), *places))


def unknown_functor(known: Knowledge, site: Site, goals: tuple[int, ...] = ()) -> Cause:
    symbol = functor(site.term)
    name = known.wording.functor(symbol)
    if known.origins and (clause := known.origins.unreached(symbol)):
        message = f"{name} has a rule ({line_of(clause.span)}) that the start goal does not reach"
        return Cause(message, site.path, (Related(clause.span, "is never reached"),))
    message = f"unknown {known.wording.kind(symbol)} {name}"
    message = f"{message} as {known.wording.position(site)}{_expected(known, goals)}"
    return Cause(message + known.suggestion(symbol, goals), site.path, _asking(known, site))


def _expected(known: Knowledge, goals: tuple[int, ...]) -> str:
    functors = either(known.wording.functors(known.vocabulary.accepted_by(goals)))
    names = either(f"`{name}`" for name in known.origins.expected(goals)) if known.origins else ""
    if names and functors:
        return f": expected {names} ({functors})"
    return f": expected {names or functors}" if names or functors else ""


def _asking(known: Knowledge, site: Site) -> tuple[Related, ...]:
    return known.places("leads here", lambda origins: origins.leading_to(site))


def _failed_test(
    known: Knowledge, origins: Origins, site: Site, goals: tuple[int, ...]
) -> Cause | None:
    """A goal in braces that inversion has already run, and that admits no such term."""
    if not any(origins.calls_predicate(use) for use in islice(origins.above(site), _NEAR_RULES)):
        return None
    expected = origins.expected(goals)
    failing = []
    for goal in known.goals(goals):
        given = {goal.focus: site.term} if type(goal.focus) is Var else {}
        calls = (
            literal
            for literal in goal.pending
            if literal.kind is Kind.PREDICATE and not is_auxiliary(literal)
        )
        tests = (call.with_term(substitute(call.term, given)) for call in calls)
        unmatched = (test for test in tests if not any(origins.normal.definitions.matching(test)))
        failing.append(next((t for t in unmatched if t.predicate.name not in expected), None))
    if not all(failing) or not (test := failing[0]):
        return None
    span = origins.goal(test, origins.above(site))
    line, places = (f" ({line_of(span)})", (Related(span, "fails"),)) if span else ("", ())
    return Cause(f"the goal `{known.wording.goal(test.term)}`{line} fails", site.path, places)


def _near_miss_cause(known: Knowledge, origins: Origins, site: Site, miss: NearMiss) -> Cause:
    uses = [RuleUse(rule, functor(site.term)[0]) for rule in reversed(miss.rules)]
    wanted = origins.feature(miss.wanted, chain(islice(uses, 1, None), origins.above(site)))
    found = origins.feature(miss.found, chain(uses, origins.above(site)))
    text, places = known.clash((miss.wanted, wanted), (miss.found, found))
    where = f"{known.wording.term(site.term)} does not fit as {known.wording.position(site)}"
    return Cause(f"{where}: {text}", site.path, places)


_NodeAnswer = tuple[Node, int]


def sisters_clash(known: Knowledge, attempt: Attempt, wanted: Term, found: Term) -> Cause:
    """The last argument so far has `found`, where the rule or an earlier argument has `wanted`."""
    other, wanted_at = _trace(known, attempt, wanted, attempt.answers[:-1])
    site, found_at = _trace(known, attempt, found, attempt.answers[-1:])
    return _feature_cause(known, attempt, site, other, (wanted, wanted_at), (found, found_at))


def rule_clash(known: Knowledge, attempt: Attempt, wanted: Term, found: Term, rule: int) -> Cause:
    """A residual constituent is called with `wanted`, and the head of its `rule` has `found`."""
    site, wanted_at = _trace(known, attempt, wanted, attempt.answers)
    found_at = known.origins.feature(found, [RuleUse(rule)]) if known.origins else None
    return _feature_cause(known, attempt, site, None, (wanted, wanted_at), (found, found_at))


def _feature_cause(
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
    known: Knowledge, attempt: Attempt, value: Term, answers: Iterable[_NodeAnswer]
) -> tuple[Site | None, Span | None]:
    """The smallest subterm that passes a feature up, if one does, and the rule that gives it."""
    site, node, bearer = attempt.suspect.site, attempt.suspect.node, None
    while below := next((answer for answer in answers if _passes_up(node, answer, value)), None):
        site = site.below((node.children.index(below[0]) + 1,))
        node, number = bearer = below
        parts = (part for edge in node.action.edges[number][:1] for part in edge.parts)
        answers = [(node.children[child], answer) for child, answer in parts]
    span = None
    if origins := known.origins:
        nearest = origins.below(*bearer) if bearer else ()
        span = origins.feature(value, chain(nearest, attempt.rules(origins)))
    return site if bearer else None, span


def _passes_up(parent: Node, answer: _NodeAnswer, value: Term) -> bool:
    child, number = answer
    exports = child.signature.answers[number].exports
    is_argument = (
        child in parent.children[: min(len(arguments(parent.term)), len(parent.states) - 1)]
    )
    return is_argument and any(functor(value) in functors_in(export) for export in exports)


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
    return sisters_clash(known, attempt, wanted, found)


def _not_the_same(known: Knowledge, attempt: Attempt, *sites: Site) -> Cause:
    wording = known.wording
    # Of a variable and something else, it is the something else that is out of place.
    first, second = sorted(sites, key=lambda site: (not is_variable(site.term), site.path))
    message = (
        f"{wording.term(second.term)} must be the same term as {wording.term(first.term)}: "
        f"the grammar ties {wording.position(second)} to {wording.position(first)}"
    )

    places = known.places("ties them", attempt.nearest_chain)
    return Cause(message, second.path, places, first.path)
