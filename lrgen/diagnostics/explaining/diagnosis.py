"""Why not? Finds the subterm at fault in a logical form that has no sentence, and the cause."""

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from weakref import WeakKeyDictionary

from lrgen.compiler.inversion.model import ANY_TERM, InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Item
from lrgen.diagnostics.explaining.attempts import Attempt, attempts, deferred_suspects
from lrgen.diagnostics.explaining.blame import Blame
from lrgen.diagnostics.explaining.cause import Cause
from lrgen.diagnostics.explaining.clashes import clash_cause
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.misfits import misfit
from lrgen.diagnostics.explaining.repairs import repair
from lrgen.diagnostics.explaining.residuals import Residual
from lrgen.diagnostics.explaining.sites import Site, Suspect, is_variable
from lrgen.diagnostics.explaining.wording import ELLIPSIS
from lrgen.generator.forest import Node
from lrgen.generator.generator import Generator
from lrgen.support.errors import LimitError
from lrgen.terms import Term, TermPath, functor

_MAX_REDUCTIONS = 64
_MAX_RESIDUALS = 8
_MAX_SUSPECTS = 200
_MAX_LISTED = 6
_REASON = re.compile(r"(?<= fails), as .*")
_LINES = re.compile(r" \([^()]*:\d+\)")

_KNOWLEDGE: WeakKeyDictionary[Generator, dict[bool, Knowledge]] = WeakKeyDictionary()
"""With the source, and without."""


def why_not(
    generator: Generator,
    lf: Term,
    normal: NormalForm | None = None,
    inverted: InvertedGrammar | None = None,
) -> Cause:
    """For a logical form that has no sentence.

    With the `normal` form that the tables were made from, the cause names categories and rules.
    Passing its `inverted` grammar as well saves inverting it again.
    """
    both = _KNOWLEDGE.setdefault(generator, {})
    has_source = normal is not None
    if has_source not in both:
        both[has_source] = Knowledge(generator.tables, normal, inverted)
    with both[has_source].lock:
        cause = _cause(both[has_source], lf)
        if cause is None:
            raise ValueError("this logical form has a sentence")
        return _with_repair(both[has_source], lf, cause)


def _with_repair(known: Knowledge, lf: Term, cause: Cause) -> Cause:
    def fault_in(other: Term) -> TermPath | None:
        found = _cause(known, other)
        return found.path if found else None

    if cause.message.endswith("?"):
        return cause
    question = repair(known, Site(lf).below(cause.path), fault_in)
    return replace(cause, message=cause.message + question)


def _cause(known: Knowledge, lf: Term) -> Cause | None:
    start = known.tables.start
    if start is None:
        return Cause("the grammar has no start goal")
    if not any(item.goal == start.goal for item in known.tables.items):
        return Cause(f"the start goal {known.wording.term(start.call)} derives no sentence at all")
    try:
        root, visited = known.open_tables.walk(lf)
    except LimitError as error:
        return Cause(str(error))
    for answer in root.signature.answers:
        return Cause(answer.error.message) if answer.error else None

    blame = Blame(known.open_tables)
    suspects = deque([Suspect(Site(lf), root, (start.goal,))])
    certain = None
    for _ in range(_MAX_SUSPECTS):
        if not suspects:
            break
        suspect, items = blame.deepest(suspects.popleft())
        if not items:
            return misfit(known, suspect.site, suspect.goals)
        tried = _best_attempts(known, suspect, items)
        found = _examine(known, tried, visited)
        if isinstance(found, Cause):
            return _with_named_rules(known, suspect, items, found)
        suspects += found
        # A deferred argument is only under suspicion: it is known to fail once it is seen to.
        is_certain = suspect.given is None and (suspect.site.argument or not suspect.site.above)
        certain = tried[0] if is_certain else certain
    assert certain is not None
    return _unexplained(known, certain, visited)


def _unexplained(known: Knowledge, attempt: Attempt, visited: Sequence[Node]) -> Cause:
    """A search among recursive rules has failed, and no one step of it can be singled out."""
    site = attempt.suspect.site
    message = _no_rule(known, site)
    if not attempt.deferred and (named := Residual(known, attempt, visited).named()):
        message += f": there is no solution for {named}"
    message += known.suggestion(functor(site.term), attempt.suspect.goals)
    return Cause(message, site.path, known.places("fails", attempt.nearest_chain))


def _best_attempts(known: Knowledge, suspect: Suspect, items: Sequence[Item]) -> list[Attempt]:
    reductions = islice((each for item in items for each in item.reductions), _MAX_REDUCTIONS)
    tried = [each for number in reductions for each in attempts(known, suspect, number)]
    return sorted(tried, key=lambda each: each.progress, reverse=True)


def _examine(
    known: Knowledge, tried: Sequence[Attempt], visited: Sequence[Node]
) -> Cause | list[Suspect]:
    """The cause, or where else to look for it."""
    if tried[0].clash:
        return clash_cause(known, tried[0])
    unified = [each for each in tried[:_MAX_RESIDUALS] if not each.clash]
    faults = [Residual(known, each, visited).fault() for each in unified]
    further = [each for each in faults if isinstance(each, Suspect)]
    for attempt, fault in zip(unified, faults, strict=True):
        further += deferred_suspects(known, attempt) if fault is None else ()
    causes = [cause for each in faults if isinstance(each, list) for cause in each]
    if further or None in faults:
        return further[:1]
    return _together(known, tried[0].suspect, causes)


def _together(known: Knowledge, suspect: Suspect, causes: Sequence[Cause]) -> Cause:
    """Where several rules might have applied, the failure of one is not the whole cause."""
    site = suspect.site
    distinct = list({_LINES.sub("", each.message): each for each in causes}.values())
    cause = distinct[0]
    if len(distinct) > 1:
        listed = [each.message for each in distinct[:_MAX_LISTED]]
        # A reason that several share is given with the last of them.
        for at, text in enumerate(listed[:-1]):
            if (reason := _REASON.search(text)) and listed[-1].endswith(reason[0]):
                listed[at] = text[: reason.start()]
        listed += [ELLIPSIS] * (len(distinct) > _MAX_LISTED)
        cause = Cause(
            f"{_no_rule(known, site)}: {'; '.join(listed)}",
            cause.path if all(each.path == cause.path for each in distinct) else site.path,
            tuple(dict.fromkeys(place for each in distinct for place in each.places)),
        )
    return cause


def _with_named_rules(
    known: Knowledge, suspect: Suspect, items: Sequence[Item], cause: Cause
) -> Cause:
    """A failed test is only part of the cause where other rules name their values."""
    site = suspect.site
    is_about_whole = cause.path == site.path and all(each.label == ANY_TERM for each in items)
    if not (is_about_whole and any(known.vocabulary.accepted_by(suspect.goals))):
        return cause
    main = misfit(known, site, suspect.goals)
    if is_variable(site.term) or known.suggestion(functor(site.term), suspect.goals):
        return main
    rest = cause.message.removeprefix(f"{_no_rule(known, site)}: ")
    message = f"{main.message}; other values must pass a test, and {rest}"
    return Cause(message, main.path, (*main.places, *cause.places))


def _no_rule(known: Knowledge, site: Site) -> str:
    return f"no rule says {known.wording.term(site.term)} as {known.wording.position(site)}"
