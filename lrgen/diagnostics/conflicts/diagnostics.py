"""One diagnostic for each cause of the tables' conflicts."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts.classify import classify
from lrgen.diagnostics.conflicts.findings import ConflictKind, Finding
from lrgen.diagnostics.conflicts.forks import Fork, Parting, partings
from lrgen.diagnostics.conflicts.messages import Messages
from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.diagnostics.conflicts.places import places_of
from lrgen.diagnostics.conflicts.remedies import Remedies
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.terms import variant_key


def conflict_diagnostics(compilation: Compilation) -> list[Diagnostic]:
    """In order of their places, and last the one for whatever was left unclassified."""
    forks = partings(compilation.tables)
    if not forks:
        return []
    overlaps = Overlaps(compilation.compiler.index)
    findings, unclassified = classify(compilation, forks, overlaps)
    remedies = Remedies(compilation, forks, overlaps)
    messages = Messages(compilation)
    diagnostics = [
        messages.spurious(each, remedies.remedy(each.partings + each.elsewhere))
        if each.kind is ConflictKind.SPURIOUS
        else messages.real(each)
        for each in _merged(compilation.normal, _by_cause(compilation.tables, forks, findings))
    ]
    diagnostics.sort(key=lambda each: (each.span.source.path, each.span.start))
    return diagnostics + ([messages.unclassified(unclassified)] if unclassified else [])


def _by_cause(
    tables: Tables, forks: dict[Parting, list[Fork]], findings: Sequence[Finding]
) -> list[Finding]:
    """Two rules that the lookahead confuses are one cause, from wherever both can be reached."""
    kept: list[Finding] = []
    causes: dict[frozenset[int], int] = {}
    for finding in findings:
        chains = [each.chain for each in finding.alternatives]
        if finding.kind is ConflictKind.SPURIOUS and all(len(each) > 1 for each in chains):
            known = causes.get(frozenset(each[-1].rule for each in chains))
            if known is not None:
                elsewhere = kept[known].elsewhere + finding.partings
                kept[known] = replace(kept[known], elsewhere=elsewhere)
                continue
            for fork in forks[finding.partings[0]]:
                ends = (end for each in fork.rules for end in tables.reductions[each].sources[-1:])
                causes.setdefault(frozenset(ends), len(kept))
        kept.append(finding)
    return kept


def _merged(normal: NormalForm, findings: Sequence[Finding]) -> list[Finding]:
    """Joins those at the same places, then those in which one example shows a rule's rivals."""
    by_places: dict[Hashable, Finding] = {}
    for finding in findings:
        key = finding.kind, frozenset(each.span for each in places_of(normal, finding))
        if known := by_places.get(key):
            finding = replace(_joined(known, finding), alternatives=known.alternatives)
        by_places[key] = finding
    by_example: dict[Hashable, list[Finding]] = {}
    for finding in by_places.values():
        shown = finding.kind, variant_key((finding.example, finding.subterm)), finding.above
        group = by_example.setdefault(shown, [])
        for known in [each for each in group if _share_a_rule(each, finding)]:
            group.remove(known)
            finding = _joined(known, finding)
        group.append(finding)
    return [each for group in by_example.values() for each in group]


def _share_a_rule(one: Finding, other: Finding) -> bool:
    rules = {each.chain[:1] for each in one.alternatives}
    return any(each.chain[:1] in rules for each in other.alternatives)


def _joined(one: Finding, other: Finding) -> Finding:
    rules = {each.chain[:1] for each in one.alternatives}
    added = tuple(each for each in other.alternatives if each.chain[:1] not in rules)
    return replace(
        one,
        partings=one.partings + other.partings,
        alternatives=one.alternatives + added,
        elsewhere=one.elsewhere + other.elsewhere,
    )
