"""One diagnostic for each cause of the tables' conflicts."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from lrgen.compiler.inversion.model import InvertedRule
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.conflicts.classify import Verdict, classify
from lrgen.diagnostics.conflicts.derivations import MEMBERS_IN_TURN
from lrgen.diagnostics.conflicts.evidence import ConflictKind, Finding
from lrgen.diagnostics.conflicts.messages import Messages
from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.diagnostics.conflicts.places import places_of
from lrgen.diagnostics.conflicts.remedies import Remedies, Remedy
from lrgen.diagnostics.conflicts.tracing import (
    ConflictingItems,
    ConflictingRules,
    conflicts_by_rules,
)
from lrgen.engine.definitions import Lexicon
from lrgen.engine.rules import variant_key_with
from lrgen.generator.generator import Generator
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import LrgenError
from lrgen.terms import variant_key

_JUDGED = 50


class _Memory(NamedTuple):
    """What is kept for the next edit. It serves while only words change, and no state."""

    states: object
    conflicts: dict[ConflictingRules, list[ConflictingItems]]
    rules: Mapping[int, Hashable]
    lexicon: Lexicon
    verdicts: Mapping[ConflictingRules, Verdict]
    remedies: dict[tuple[ConflictingRules, ...], Remedy]

    def changed(self, rules: Mapping[int, Hashable], lexicon: Lexicon) -> set[Hashable]:
        changed: set[Hashable] = {("rule", n) for n in rules if rules[n] != self.rules.get(n)}
        for number, new in enumerate(lexicon.classes):
            old = self.lexicon.classes[number] if number < len(self.lexicon.classes) else {}
            # Examples take their names from the first members of a class.
            first = list(islice(old, MEMBERS_IN_TURN))
            is_reordered = first != list(islice(new, MEMBERS_IN_TURN))
            if is_reordered or old != new:
                changed.add(("class", number))
                changed |= {
                    ("name", name) for name in (first if is_reordered else old.keys() - new)
                }
                changed |= {("entry", name) for name in old if new.get(name) != old[name]}
        return changed


def conflict_diagnostics(compilation: Compilation) -> list[Diagnostic]:
    """In order of their places, and last the one for whatever was left unclassified."""
    tables, normal, inverted = compilation.tables, compilation.normal, compilation.inverted.rules
    rules = {
        number: variant_key_with(rule.head.term, rule.body)
        for number, rule in normal.definitions.rules.items()
    }
    memory = compilation.memo.get(_Memory)
    if memory is None or memory.states is not tables.states:
        conflicts = conflicts_by_rules(tables, inverted)
        memory = _Memory(tables.states, conflicts, rules, normal.lexicon, {}, {})
    conflicts, overlaps = memory.conflicts, Overlaps(compilation.compiler.index)
    verdicts = classify(
        compilation, conflicts, overlaps, memory.verdicts, memory.changed(rules, normal.lexicon)
    )
    compilation.memo[_Memory] = memory._replace(
        rules=rules, lexicon=normal.lexicon, verdicts=verdicts
    )

    findings = [verdict.finding for verdict in verdicts.values() if verdict.finding]
    if tables.judge:
        findings = [finding for finding in findings if _is_upheld(finding, compilation.generator)]
    remedies, messages = Remedies(compilation, conflicts, overlaps), Messages(compilation)
    diagnostics = []
    for finding in _merged(normal, _by_cause(inverted, conflicts, findings)):
        if finding.kind is not ConflictKind.SPURIOUS:
            diagnostics.append(messages.real(finding))
            continue
        if (rule_pairs := finding.rule_pairs + finding.elsewhere) not in memory.remedies:
            memory.remedies[rule_pairs] = remedies.remedy(rule_pairs)
        diagnostics.append(messages.spurious(finding, memory.remedies[rule_pairs]))
    unclassified = [pair for pair, verdict in verdicts.items() if verdict.is_unclassified]
    diagnostics.sort(key=lambda diagnostic: (diagnostic.span.source.path, diagnostic.span.start))
    if unclassified and not tables.judge:
        diagnostics.append(messages.unclassified(unclassified))
    return diagnostics


def _is_upheld(finding: Finding, generator: Generator) -> bool:
    """Where Prolog is the judge, a cut may rule out an alternative that the tables propose."""
    if finding.kind is ConflictKind.DUPLICATE:
        return False
    said = [option.outcome for option in finding.alternatives if type(option.outcome) is str]
    with suppress(LrgenError):
        return set(islice(generator.sentences(finding.example), _JUDGED)).issuperset(said)
    return False


def _by_cause(
    inverted: Sequence[InvertedRule],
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
                ends = (end for rule in conflict.rules for end in inverted[rule].sources[-1:])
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
