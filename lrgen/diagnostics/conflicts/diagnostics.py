"""One diagnostic for each cause of the tables' conflicts."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts.classify import classify
from lrgen.diagnostics.conflicts.evidence import ConflictKind, Finding
from lrgen.diagnostics.conflicts.messages import Messages
from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.diagnostics.conflicts.places import places_of
from lrgen.diagnostics.conflicts.remedies import Remedies
from lrgen.diagnostics.conflicts.tracing import (
    ConflictingItems,
    ConflictingRules,
    conflicts_by_rules,
)
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.terms import variant_key


def conflict_diagnostics(compilation: Compilation) -> list[Diagnostic]:
    """In order of their places, and last the one for whatever was left unclassified."""
    conflicts = conflicts_by_rules(compilation.tables)
    if not conflicts:
        return []
    overlaps = Overlaps(compilation.compiler.index)
    findings, unclassified = classify(compilation, conflicts, overlaps)
    remedies = Remedies(compilation, conflicts, overlaps)
    messages = Messages(compilation)
    diagnostics = [
        messages.spurious(finding, remedies.remedy(finding.rule_pairs + finding.elsewhere))
        if finding.kind is ConflictKind.SPURIOUS
        else messages.real(finding)
        for finding in _merged(
            compilation.normal, _by_cause(compilation.tables, conflicts, findings)
        )
    ]
    diagnostics.sort(key=lambda diagnostic: (diagnostic.span.source.path, diagnostic.span.start))
    return diagnostics + ([messages.unclassified(unclassified)] if unclassified else [])


def _by_cause(
    tables: Tables,
    conflicts: dict[ConflictingRules, list[ConflictingItems]],
    findings: Sequence[Finding],
) -> list[Finding]:
    """Two rules that the lookahead confuses are one cause, from wherever both can be reached."""
    kept: list[Finding] = []
    causes: dict[frozenset[int], int] = {}
    for finding in findings:
        chains = [alternative.chain for alternative in finding.alternatives]
        if finding.kind is ConflictKind.SPURIOUS and all(len(chain) > 1 for chain in chains):
            known = causes.get(frozenset(chain[-1].rule for chain in chains))
            if known is not None:
                elsewhere = kept[known].elsewhere + finding.rule_pairs
                kept[known] = replace(kept[known], elsewhere=elsewhere)
                continue
            for conflict in conflicts[finding.rule_pairs[0]]:
                ends = (
                    end for rule in conflict.rules for end in tables.reductions[rule].sources[-1:]
                )
                causes.setdefault(frozenset(ends), len(kept))
        kept.append(finding)
    return kept


def _merged(normal: NormalForm, findings: Sequence[Finding]) -> list[Finding]:
    """Joins those at the same places, then those in which one example shows a rule's rivals."""
    by_places: dict[Hashable, Finding] = {}
    for finding in findings:
        key = finding.kind, frozenset(place.span for place in places_of(normal, finding))
        if known := by_places.get(key):
            finding = replace(_joined(known, finding), alternatives=known.alternatives)
        by_places[key] = finding
    by_example: dict[Hashable, list[Finding]] = {}
    for finding in by_places.values():
        shown = finding.kind, variant_key((finding.example, finding.subterm)), finding.above
        group = by_example.setdefault(shown, [])
        for known in [earlier for earlier in group if _share_a_rule(earlier, finding)]:
            group.remove(known)
            finding = _joined(known, finding)
        group.append(finding)
    return [finding for group in by_example.values() for finding in group]


def _share_a_rule(one: Finding, other: Finding) -> bool:
    rules = {alternative.chain[:1] for alternative in one.alternatives}
    return any(alternative.chain[:1] in rules for alternative in other.alternatives)


def _joined(one: Finding, other: Finding) -> Finding:
    rules = {alternative.chain[:1] for alternative in one.alternatives}
    added = tuple(
        alternative for alternative in other.alternatives if alternative.chain[:1] not in rules
    )
    return replace(
        one,
        rule_pairs=one.rule_pairs + other.rule_pairs,
        alternatives=one.alternatives + added,
        elsewhere=one.elsewhere + other.elsewhere,
    )
