"""Suggests what a subterm at fault was meant to be, once that is seen to remove the fault."""

from collections.abc import Callable, Iterator

from lrgen.diagnostics.explaining.knowledge import Knowledge
from lrgen.diagnostics.explaining.sites import Site
from lrgen.terms import String, Term, TermPath, functor, make_list

_QUOTES = "Single quotes make an atom, and double quotes a string"
_TUPLES = "From Python, pass a list: a tuple is a compound term"


def repair(known: Knowledge, site: Site, fault_in: Callable[[Term], TermPath | None]) -> str:
    """A question to end the message with, or nothing. `fault_in` is None for a sound form."""
    path = site.path
    for term, question in _candidates(known, site.term):
        fault = fault_in(_replaced(site, term))
        # Faults are found from left to right.
        if fault is None or (fault > path and fault[: len(path)] != path):
            return f"; did you mean {question}"
    if type(site.term) is tuple and len(site.term) == 1:
        return f"; did you mean {_as_list(known, site.term)}"
    return ""


def _candidates(known: Knowledge, term: Term) -> Iterator[tuple[Term, str]]:
    wording, (name, arity) = known.wording, functor(term)
    if type(term) is String:
        yield term.text, f"the atom {wording.term(term.text)}? {_QUOTES}"
    if type(term) is tuple and known.vocabulary.knows((name, 0)):
        if not arity:
            yield name, f"the atom {wording.term(name)}?"
        yield make_list(term), _as_list(known, term)
    if known.is_unknown((name, arity)):
        for meant in known.vocabulary.nearest((name, arity), None):
            if meant[1] == arity:
                renamed = (meant[0], *term[1:]) if type(term) is tuple else meant[0]
                yield renamed, f"{wording.functor(meant)}?"


def _as_list(known: Knowledge, parts: tuple[Term, ...]) -> str:
    return f"the list {known.wording.term(make_list(parts))}? {_TUPLES}"


def _replaced(site: Site, term: Term) -> Term:
    """The whole logical form, with another term at the site."""
    for each in site.upwards():
        if each.above:
            parent = each.above.term
            assert type(parent) is tuple
            term = (*parent[: each.argument], term, *parent[each.argument + 1 :])
    return term
