"""Causes for a rule that does not unify with its arguments."""

from lrgen.diagnostics.explaining.attempts import Attempt
from lrgen.diagnostics.explaining.cause import Cause
from lrgen.diagnostics.explaining.features import sisters_clash
from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.sites import Site, is_variable
from lrgen.generator.probes import Probe
from lrgen.terms import Var, resolve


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
