"""Causes for a subterm whose functor has no rule where it stands."""

from itertools import chain, islice

from lrgen.compiler.display.notation import is_auxiliary
from lrgen.diagnostics.explaining.cause import Cause, Place
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.near_misses import NearMiss
from lrgen.diagnostics.explaining.origins import Origins, Use
from lrgen.diagnostics.explaining.sites import Site, is_variable
from lrgen.diagnostics.explaining.wording import either, line_of
from lrgen.engine.rules import Kind
from lrgen.terms import Var, functor, identical, substitute, subterms

_NEAR_RULES = 20


def misfit(known: Knowledge, site: Site, goals: tuple[int, ...]) -> Cause:
    wording, origins, symbol = known.wording, known.origins, functor(site.term)
    term, position = wording.term(site.term), wording.position(site)
    if is_variable(site.term):
        occurrences = sum(identical(each, site.term) for each in subterms(site.root.term))
        kind = "a variable" if occurrences > 1 else "a free variable"
        message = f"{term} is {kind}, but {position} needs a meaning"
        return Cause(message + _expected(known, goals), site.path, _asking(known, site))
    is_misspelt = bool(known.suggestion(symbol, goals))
    if origins and not is_misspelt and (cause := _failed_test(known, origins, site, goals)):
        return cause
    if known.is_unknown(symbol):
        return unknown_functor(known, site, goals)
    if origins and (miss := known.near_miss(goals, symbol)):
        return _clash(known, origins, site, miss)

    message = f"{term} does not fit as {position}{_expected(known, goals)}"
    if origins is None:
        return Cause(message, site.path)
    saying, expected = origins.saying(symbol), origins.expected(goals)
    categories = dict.fromkeys(origins.category(use.rule) for use in saying)
    if type(symbol[0]) is str and categories and categories.keys().isdisjoint(expected):
        message += f", found {either(f'`{each}`' for each in categories)}"
    places = known.places(f"says {wording.functor(symbol)}", lambda _: saying)
    return Cause(message, site.path, (*_asking(known, site), *places))


def unknown_functor(known: Knowledge, site: Site, goals: tuple[int, ...] = ()) -> Cause:
    symbol = functor(site.term)
    name = known.wording.functor(symbol)
    if known.origins and (clause := known.origins.unreached(symbol)):
        message = f"{name} has a rule ({line_of(clause.span)}) that the start goal does not reach"
        return Cause(message, site.path, (Place(clause.span, "is never reached"),))
    message = f"unknown {'functor' if symbol[1] else 'atom'} {name}"
    message = f"{message} as {known.wording.position(site)}{_expected(known, goals)}"
    return Cause(message + known.suggestion(symbol, goals), site.path, _asking(known, site))


def _expected(known: Knowledge, goals: tuple[int, ...]) -> str:
    functors = either(known.wording.functors(known.vocabulary.accepted_by(goals)))
    names = either(f"`{each}`" for each in known.origins.expected(goals)) if known.origins else ""
    if names and functors:
        return f": expected {names} ({functors})"
    return f": expected {names or functors}" if names or functors else ""


def _asking(known: Knowledge, site: Site) -> tuple[Place, ...]:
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
            each for each in goal.pending if each.kind is Kind.PREDICATE and not is_auxiliary(each)
        )
        tests = (each.with_term(substitute(each.term, given)) for each in calls)
        unmatched = (each for each in tests if not any(origins.normal.definitions.matching(each)))
        failing.append(next((t for t in unmatched if t.predicate.name not in expected), None))
    if not all(failing) or not (test := failing[0]):
        return None
    span = origins.goal(test, origins.above(site))
    line, places = (f" ({line_of(span)})", (Place(span, "fails"),)) if span else ("", ())
    return Cause(f"the goal `{known.wording.goal(test.term)}`{line} fails", site.path, places)


def _clash(known: Knowledge, origins: Origins, site: Site, miss: NearMiss) -> Cause:
    uses = [Use(rule, functor(site.term)[0]) for rule in reversed(miss.rules)]
    wanted = origins.feature(miss.wanted, chain(islice(uses, 1, None), origins.above(site)))
    found = origins.feature(miss.found, chain(uses, origins.above(site)))
    text, places = known.clash((miss.wanted, wanted), (miss.found, found))
    where = f"{known.wording.term(site.term)} does not fit as {known.wording.position(site)}"
    return Cause(f"{where}: {text}", site.path, places)
