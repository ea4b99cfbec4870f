"""Decides what kind of conflict each parting is, by finding an example of it."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import inf
from typing import NamedTuple

from lrgen.diagnostics.conflicts.budget import Budget, GaveUp
from lrgen.diagnostics.conflicts.evidence import Choice, Evidence
from lrgen.diagnostics.conflicts.findings import Alternative, ConflictKind, Finding, RuleUse
from lrgen.diagnostics.conflicts.forks import Fork, Parting, shared_length
from lrgen.diagnostics.conflicts.grounding import NoValueFound
from lrgen.diagnostics.conflicts.likeness import echoing_seeds, excluded_by_features, is_inflection
from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.diagnostics.conflicts.refutation import Refutation, refute
from lrgen.diagnostics.conflicts.search import Search, Seed
from lrgen.generator.generator import Generator
from lrgen.generator.sentences import Derivation
from lrgen.pipeline import Compilation
from lrgen.support.errors import LrgenError
from lrgen.terms import Term, arguments, functor, variant_key

_STEPS_IN_ALL = 40_000
_STEPS_A_SEARCH = 5000
_STEPS_FOR_A_DUPLICATE = 300
_EXAMPLES_A_SEARCH = 12
_EXAMPLES_FOR_A_DUPLICATE = 3


class Classified(NamedTuple):
    findings: list[Finding]
    unclassified: list[Parting]


def classify(
    compilation: Compilation, partings: dict[Parting, list[Fork]], overlaps: Overlaps
) -> Classified:
    """Partings that agreement, tests or bound variables decide are in neither list."""
    classifier = _Classifier(compilation, overlaps)
    classified = Classified([], [])
    for parting, forks in partings.items():
        try:
            if finding := classifier.finding(parting, forks):
                classified.findings.append(finding)
        except GaveUp:
            classified.unclassified.append(parting)
    return classified


class _Classifier:
    def __init__(self, compilation: Compilation, overlaps: Overlaps) -> None:
        self._compilation = compilation
        self._tables = compilation.tables
        self._overlaps = overlaps
        self._search = Search(compilation, overlaps)
        # A cache that others have warmed would change the count of steps.
        self._generator = Generator(self._tables)
        self._budget = Budget(_STEPS_IN_ALL)
        self._evidence: dict[Hashable, Evidence] = {}

    def finding(self, parting: Parting, forks: Sequence[Fork]) -> Finding | None:
        spend = partial(self._budget.spend, _STEPS_A_SEARCH)
        forks = [each for each in forks if not excluded_by_features(self._tables, each)]
        overlapping = self._budget.spend(_STEPS_IN_ALL, partial(self._overlapping, forks))
        if not overlapping:
            forks = [each for each in forks if not is_inflection(self._compilation, each)]
            return spend(partial(self._spurious, parting, forks)) if forks else None
        try:
            seeds = [Seed(each) for each in overlapping]
            found = spend(partial(self._real, parting, seeds, _EXAMPLES_A_SEARCH))
        except GaveUp as reason:
            # Drafts that fail without end suggest exclusion. A value that was not found does not.
            is_plausible = not isinstance(reason, NoValueFound)
            if is_plausible and spend(partial(self._is_decided_unseen, overlapping)):
                return None
            raise
        if found and found.kind is ConflictKind.PARAPHRASE:
            seeds = echoing_seeds(self._compilation, overlapping)
            with suppress(GaveUp):
                work = partial(self._duplicate, parting, seeds)
                return self._budget.spend(_STEPS_FOR_A_DUPLICATE, work) or found
        return found

    def _overlapping(self, forks: Sequence[Fork]) -> list[Fork]:
        """Those that no lookahead can separate, because some term fits both rules."""
        pairs = dict.fromkeys(each.items for each in forks)
        fitting = {each for each in pairs if self._overlaps.size_of(each) < inf}
        return [each for each in forks if each.items in fitting]

    def _real(self, parting: Parting, seeds: Sequence[Seed], most: int) -> Finding | None:
        coincidence = None
        try:
            for found in self._real_findings(parting, seeds, most):
                if not _is_coincidence(found):
                    return found
                coincidence = coincidence or found
        except GaveUp:
            if coincidence is None:
                raise
        return coincidence

    def _duplicate(self, parting: Parting, seeds: Sequence[Seed]) -> Finding | None:
        found = self._real_findings(parting, seeds, _EXAMPLES_FOR_A_DUPLICATE)
        duplicates = (each for each in found if each.kind is ConflictKind.DUPLICATE)
        return next((each for each in duplicates if not _is_coincidence(each)), None)

    def _real_findings(
        self, parting: Parting, seeds: Sequence[Seed], most: int
    ) -> Iterator[Finding]:
        forks = [each.fork for each in seeds]
        for lf, evidence in self._generated(self._search.shared(seeds), most):
            for one, other in evidence.both_used(forks):
                mine, theirs = evidence.wordings(one), evidence.wordings(other)
                same = next((each for each in mine if each in theirs), None)
                kind = ConflictKind.PARAPHRASE if same is None else ConflictKind.DUPLICATE
                alternatives = []
                for choice, rival, said in (one, other, mine), (other, one, theirs):
                    sentence = next(iter(said)) if same is None else same
                    chain = self._chain(choice.edge.reduction, rival.edge.reduction, choice)
                    alternatives.append(Alternative(chain, sentence, self._below(said[sentence])))
                above = self._above(one, other.edge.reduction)
                yield Finding(kind, (parting,), lf, one.node.term, above, tuple(alternatives))

    def _spurious(self, parting: Parting, forks: Sequence[Fork]) -> Finding | None:
        for lf, evidence, choice, fork, state, refutation in self._discards(forks):
            if refutation is None:
                return None
            winner, loser = fork.rules
            alternatives = (
                Alternative(
                    self._chain(winner, loser, choice), next(iter(evidence.wordings(choice)))
                ),
                Alternative(self._chain(loser, winner, choice), refutation),
            )
            above = self._above(choice, loser)
            kind = ConflictKind.SPURIOUS
            return Finding(kind, (parting,), lf, choice.node.term, above, alternatives, state)
        return None

    def _is_decided_unseen(self, forks: Sequence[Fork]) -> bool:
        """Whether an example shows one rule losing to the other by what no lookahead can see."""
        return any(refutation is None for *_, refutation in self._discards(forks))

    def _discards(
        self, forks: Sequence[Fork]
    ) -> Iterator[tuple[Term, Evidence, Choice, Fork, int, Refutation | None]]:
        forks = [*forks, *(each.flipped() for each in forks)]
        proposed = self._search.contested(forks)
        for lf, evidence in self._generated(proposed, _EXAMPLES_A_SEARCH):
            for choice, fork, state in evidence.one_discarded(forks):
                refutation = refute(
                    self._compilation.compiler.index, fork.items[1], choice.node.term
                )
                yield lf, evidence, choice, fork, state, refutation

    def _generated(self, proposed: Iterator[Term], most: int) -> Iterator[tuple[Term, Evidence]]:
        tried: set[Hashable] = set()
        for lf in proposed:
            if (key := variant_key(lf)) in tried:
                continue
            if len(tried) == most:
                raise GaveUp
            tried.add(key)
            if key not in self._evidence:
                try:
                    self._evidence[key] = Evidence(self._generator.forest(lf))
                except LrgenError:
                    raise GaveUp from None
            yield lf, self._evidence[key]

    def _split(self, rule: int, rival: int) -> tuple[Sequence[int], Sequence[int]]:
        """A chain's rules before it parts from another, and from there on."""
        own, other = (self._tables.reductions[each].sources for each in (rule, rival))
        shared = shared_length(own, other)
        if shared == min(len(own), len(other)):
            shared = max(shared - 1, 0)
        return own[:shared], own[shared:]

    def _chain(self, rule: int, rival: int, at: Choice) -> tuple[RuleUse, ...]:
        return _uses(self._split(rule, rival)[1], at.node.term)

    def _above(self, choice: Choice, rival: int) -> tuple[RuleUse, ...]:
        uses = _uses(self._split(choice.edge.reduction, rival)[0][::-1], choice.node.term)
        while choice.above:
            choice = choice.above[0]
            sources = self._tables.reductions[choice.edge.reduction].sources
            uses += _uses(sources[::-1], choice.node.term)
        return uses

    def _below(self, derivation: Derivation) -> tuple[RuleUse, ...]:
        uses = _uses(derivation.edge.residual_rules, derivation.node.term)
        stack = list(reversed(derivation.parts))
        while stack:
            part = stack.pop()
            sources = self._tables.reductions[part.edge.reduction].sources
            uses += _uses((*sources, *part.edge.residual_rules), part.node.term)
            stack += reversed(part.parts)
        return uses


def _uses(rules: Sequence[int], term: Term) -> tuple[RuleUse, ...]:
    return tuple(RuleUse(rule, functor(term)[0]) for rule in rules)


def _is_coincidence(finding: Finding) -> bool:
    """Two word orders give the same sentence if the arguments happen to be the same."""
    parts = [variant_key(each) for each in arguments(finding.subterm)]
    return finding.kind is ConflictKind.DUPLICATE and len(set(parts)) < len(parts)
