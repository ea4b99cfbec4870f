"""The cause of a failure, and the places in a logical form at which it is sought."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from lrgen.compiler.inversion.model import parts_of
from lrgen.compiler.tables.model import TERM
from lrgen.generator.forest import FIRST_ARGUMENT, Node
from lrgen.generator.probes import Probe
from lrgen.support.diagnostic import Related
from lrgen.terms import NUMBERED_VARIABLE, Compound, Term, TermPath, functor, subterm_at

_NEAR = 1000


@dataclass(frozen=True)
class Cause:
    message: str
    """One line."""
    path: TermPath = ()
    """Leads to the subterm at fault."""
    places: tuple[Related, ...] = ()
    """Empty where there are only tables to go by."""
    other_path: TermPath | None = None
    """Leads to the subterm that it disagrees with, if there is one."""


def is_variable(term: Term) -> bool:
    """Whether it was a variable in the logical form as given."""
    return functor(term) == (NUMBERED_VARIABLE, 1)


@dataclass(frozen=True, eq=False, repr=False)
class Site:
    """Each links to the one above, since a path at every level would cost the depth squared."""

    term: Term
    above: "Site | None" = None
    argument: int = 0
    """Which argument of the term above this is. 0 if the grammar computed it from that term."""
    reductions: tuple[int, ...] = ()
    """The rules that were tried above."""

    def upwards(self) -> Iterator["Site"]:
        site: Site | None = self
        while site is not None:
            yield site
            site = site.above

    @property
    def path(self) -> TermPath:
        """It stops short at a term from which the rest was computed."""
        steps = [site.argument for site in self.upwards()][-2::-1]
        return tuple(steps[: steps.index(0)] if 0 in steps else steps)

    def below(self, path: TermPath, reductions: tuple[int, ...] = ()) -> "Site":
        site = self
        for argument in path:
            assert type(site.term) is tuple
            part, tried = site.term[argument], reductions if site is self else ()
            # A nonterminal's several parts stand somewhere in the term that it was called for.
            given = site.above.descendants() if site.above and parts_of(site.term) else ()
            found = next((other for other in islice(given, _NEAR) if other.term is part), None)
            site = replace(found, reductions=tried) if found else Site(part, site, argument, tried)
        return site

    @property
    def root(self) -> "Site":
        return [*self.upwards()][-1]

    def descendants(self) -> Iterator["Site"]:
        """This and all below it, left to right. A variable has no parts."""
        stack = [self]
        while stack:
            site = stack.pop()
            yield site
            if type(term := site.term) is tuple and not is_variable(term):
                stack += [Site(term[place], site, place) for place in range(len(term) - 1, 0, -1)]


class Suspect(NamedTuple):
    """A node that should have said one of some goals, and did not."""

    site: Site
    node: Node
    goals: tuple[int, ...]
    given: Compound | None = None
    """For a goal that was deferred, what the rule above made of its exports."""

    def site_of(self, probe: Probe) -> Site:
        """The subterm that a probe into this node's inputs stands for."""
        path = _traced(self.node, probe.path)
        if subterm_at(self.site.term, path) is probe.value:
            return self.site.below(path)
        # It is a probe from the rule above, or from a reduction that has not kept their paths.
        sites = chain(self.site.descendants(), self.site.root.descendants())
        return next((site for site in sites if site.term is probe.value), self.site)


def _traced(node: Node, path: TermPath) -> TermPath:
    """Follows a slot down through the results that passed it up."""
    steps = []
    while len(path) > 1 and 0 <= (place := path[0] - FIRST_ARGUMENT) < len(node.children):
        node = node.children[place]
        if not 0 < path[1] <= len(node.action.slots):
            break
        steps.append(place + 1)
        path = (*node.action.slots[path[1] - 1], *path[2:])
    return (*steps, *path[1:]) if path[:1] == (TERM,) else tuple(steps)
