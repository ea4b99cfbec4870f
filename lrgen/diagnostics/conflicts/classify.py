"""Decides what kind of conflict each pair of rules has, by finding an example of it."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import zip_longest
from math import inf

from lrgen.compiler.inversion.model import InvertedRule
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.conflicts.evidence import (
    Alternative,
    ConflictKind,
    Evidence,
    Finding,
    UsedEdge,
)
from lrgen.diagnostics.conflicts.grounding import NoValueFound
from lrgen.diagnostics.conflicts.overlaps import Overlaps, Refutation, refute
from lrgen.diagnostics.conflicts.search import ExampleSearch, Seed
from lrgen.diagnostics.conflicts.tracing import ConflictingItems, ConflictingRules, shared_length
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.rules import TERMINALS
from lrgen.generator.generator import Generator
from lrgen.generator.sentences import Derivation
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import LrgenError
from lrgen.support.lazy import Lazy
from lrgen.terms import Term, Var, arguments, functor, subterms, unifiable, variables, variant_key

_STEPS_A_SEARCH = 5000
_STEPS_FOR_A_DUPLICATE = 300
_EXAMPLES_A_SEARCH = 12
_EXAMPLES_FOR_A_DUPLICATE = 3


@dataclass
class Verdict:
    """What was made of two conflicting rules, and what from."""

    finding: Finding | None = None
    """None too where agreement, tests or bound variables decide between them."""
    is_unclassified: bool = False
    steps: float = 0
    examples: list[Term] = field(default_factory=list)
    """The logical forms that were tried."""
    names: set[Hashable] = field(default_factory=set)
    """The names in those."""
    wording: set[Hashable] = field(default_factory=set)
    """The rules, classes and entries whose words it depends on."""
    overlapping: Sequence[ConflictingItems] = ()
    echoes: Hashable = None
    """Where a duplicate was sought behind a paraphrase."""


def classify(
    compilation: Compilation,
    conflicts: Mapping[ConflictingRules, Sequence[ConflictingItems]],
    overlaps: Overlaps,
    earlier: Mapping[ConflictingRules, Verdict],
    changed: Set[Hashable],
) -> dict[ConflictingRules, Verdict]:
    """An `earlier` verdict stands unless it rests on what has `changed`. It costs what it did."""
    budget = Budget(limits.CONFLICT_STEPS)
    classifier = _Classifier(compilation, overlaps, budget)
    verdicts = {}
    for rule_pair, items in conflicts.items():
        kept = earlier.get(rule_pair)
        if kept and not changed.isdisjoint(kept.names):
            kept = None
        if kept and not changed.isdisjoint(kept.wording):
            kept = classifier.reworded(kept, rule_pair, items)
        verdicts[rule_pair] = kept or classifier.verdict(rule_pair, items)
        budget.left -= kept.steps if kept else 0
    return verdicts


class _Classifier:
    def __init__(self, compilation: Compilation, overlaps: Overlaps, budget: Budget) -> None:
        self._compilation = compilation
        self._tables = compilation.tables
        self._overlaps = overlaps
        # A cache that others have warmed would change the count of steps.
        self._generator = Generator(self._tables)
        self._budget = budget
        self._evidence: dict[Hashable, Evidence] = {}
        self._verdict = Verdict()

    @Lazy
    def _search(self) -> ExampleSearch:
        return ExampleSearch(self._compilation, self._overlaps)

    def reworded(
        self, verdict: Verdict, rule_pair: ConflictingRules, conflicts: Sequence[ConflictingItems]
    ) -> Verdict | None:
        """The verdict with the new sentences of its example, if its examples show the same."""
        old = verdict.finding
        if old is None or old.kind is ConflictKind.DUPLICATE:
            return None
        self._verdict, new = Verdict(), None
        with suppress(OutOfSteps):
            if old.kind is ConflictKind.SPURIOUS:
                new = self._spurious(rule_pair, self._distinct(conflicts), [old.example])
            elif verdict.echoes == _key(echoing_seeds(self._compilation, verdict.overlapping)):
                examples = [old.example, *verdict.examples]
                shown = list(
                    self._shown_by(examples, rule_pair, verdict.overlapping, len(examples))
                )
                duplicates = (found for found in shown if found.kind is ConflictKind.DUPLICATE)
                new = shown[0] if shown and all(map(_is_coincidence, duplicates)) else None
        return replace(verdict, finding=new) if new and new.kind is old.kind else None

    def verdict(
        self, rule_pair: ConflictingRules, conflicts: Sequence[ConflictingItems]
    ) -> Verdict:
        verdict = self._verdict = Verdict()
        inverted, left = self._compilation.inverted.rules, self._budget.left
        for rule in (inverted[number] for number in {n for c in conflicts for n in c.rules}):
            verdict.wording.add(("class", rule.label.lexical_class))
            verdict.wording.update(("rule", source) for source in rule.sources)
        # Preparing the search is not charged to its first use.
        _ = self._search
        try:
            verdict.finding = self._finding(rule_pair, self._distinct(conflicts))
        except OutOfSteps:
            verdict.is_unclassified = True
        verdict.steps = left - self._budget.left
        return verdict

    def _distinct(self, conflicts: Sequence[ConflictingItems]) -> list[ConflictingItems]:
        return [pair for pair in conflicts if not excluded_by_features(self._tables, pair)]

    def _finding(
        self, rule_pair: ConflictingRules, conflicts: Sequence[ConflictingItems]
    ) -> Finding | None:
        spend = partial(self._budget.run, _STEPS_A_SEARCH)
        overlapping = self._budget.run(limits.CONFLICT_STEPS, partial(self._overlapping, conflicts))
        if not overlapping:
            conflicts = [
                conflict for conflict in conflicts if not is_inflection(self._compilation, conflict)
            ]
            return spend(partial(self._spurious, rule_pair, conflicts)) if conflicts else None
        try:
            seeds = [Seed(conflict) for conflict in overlapping]
            found = spend(partial(self._real, rule_pair, seeds, _EXAMPLES_A_SEARCH))
        except OutOfSteps as reason:
            # Endless failure suggests that the rules exclude each other. A missing value does not.
            is_plausible = not isinstance(reason, NoValueFound)
            if is_plausible and spend(partial(self._is_decided_unseen, overlapping)):
                return None
            raise
        if found and found.kind is ConflictKind.PARAPHRASE:
            seeds = echoing_seeds(self._compilation, overlapping)
            self._verdict.overlapping, self._verdict.echoes = overlapping, _key(seeds)
            with suppress(OutOfSteps):
                work = partial(self._duplicate, rule_pair, seeds)
                return self._budget.run(_STEPS_FOR_A_DUPLICATE, work) or found
        return found

    def _overlapping(self, conflicts: Sequence[ConflictingItems]) -> list[ConflictingItems]:
        """Those that no lookahead can separate, because some term fits both rules."""
        pairs = dict.fromkeys(conflict.items for conflict in conflicts)
        fitting = {pair for pair in pairs if self._overlaps.size_of(pair) < inf}
        return [conflict for conflict in conflicts if conflict.items in fitting]

    def _real(
        self, rule_pair: ConflictingRules, seeds: Sequence[Seed], most: int
    ) -> Finding | None:
        coincidence = None
        try:
            for found in self._real_findings(rule_pair, seeds, most):
                if not _is_coincidence(found):
                    return found
                coincidence = coincidence or found
        except OutOfSteps:
            if coincidence is None:
                raise
        return coincidence

    def _duplicate(self, rule_pair: ConflictingRules, seeds: Sequence[Seed]) -> Finding | None:
        found = self._real_findings(rule_pair, seeds, _EXAMPLES_FOR_A_DUPLICATE)
        duplicates = (finding for finding in found if finding.kind is ConflictKind.DUPLICATE)
        return next((duplicate for duplicate in duplicates if not _is_coincidence(duplicate)), None)

    def _real_findings(
        self, rule_pair: ConflictingRules, seeds: Sequence[Seed], most: int
    ) -> Iterator[Finding]:
        conflicts = [seed.conflict for seed in seeds]
        return self._shown_by(self._search.shared(seeds), rule_pair, conflicts, most)

    def _shown_by(
        self,
        proposed: Iterable[Term],
        rule_pair: ConflictingRules,
        conflicts: Sequence[ConflictingItems],
        most: int,
    ) -> Iterator[Finding]:
        for lf, evidence in self._generated(proposed, most):
            for one, other in evidence.both_used(conflicts):
                mine, theirs = evidence.wordings(one), evidence.wordings(other)
                same = next((wording for wording in mine if wording in theirs), None)
                kind = ConflictKind.PARAPHRASE if same is None else ConflictKind.DUPLICATE
                alternatives = []
                for choice, rival, said in (one, other, mine), (other, one, theirs):
                    sentence = next(iter(said)) if same is None else same
                    chain = self._chain(choice.edge.reduction, rival.edge.reduction, choice)
                    alternatives.append(Alternative(chain, sentence, self._below(said[sentence])))
                above = self._above(one, other.edge.reduction)
                yield Finding(kind, (rule_pair,), lf, one.node.term, above, tuple(alternatives))

    def _spurious(
        self,
        rule_pair: ConflictingRules,
        conflicts: Sequence[ConflictingItems],
        examples: Sequence[Term] = (),
    ) -> Finding | None:
        for lf, evidence, choice, conflict, state, refutation in self._discards(
            conflicts, examples
        ):
            if refutation is None:
                return None
            winner, loser = conflict.rules
            alternatives = (
                Alternative(
                    self._chain(winner, loser, choice), next(iter(evidence.wordings(choice)))
                ),
                Alternative(self._chain(loser, winner, choice), refutation),
            )
            above = self._above(choice, loser)
            kind = ConflictKind.SPURIOUS
            return Finding(kind, (rule_pair,), lf, choice.node.term, above, alternatives, state)
        return None

    def _is_decided_unseen(self, conflicts: Sequence[ConflictingItems]) -> bool:
        """Whether an example shows one rule losing to the other by what no lookahead can see."""
        return any(refutation is None for *_, refutation in self._discards(conflicts))

    def _discards(
        self, conflicts: Sequence[ConflictingItems], examples: Sequence[Term] = ()
    ) -> Iterator[tuple[Term, Evidence, UsedEdge, ConflictingItems, int, Refutation | None]]:
        conflicts = [*conflicts, *(conflict.flipped() for conflict in conflicts)]
        proposed = examples or self._search.contested(conflicts)
        for lf, evidence in self._generated(proposed, _EXAMPLES_A_SEARCH):
            for choice, conflict, state in evidence.one_discarded(conflicts):
                refutation = refute(
                    self._compilation.compiler.index, conflict.items[1], choice.node.term
                )
                yield lf, evidence, choice, conflict, state, refutation

    def _generated(self, proposed: Iterable[Term], most: int) -> Iterator[tuple[Term, Evidence]]:
        tried: set[Hashable] = set()
        for lf in proposed:
            if (key := variant_key(lf)) in tried:
                continue
            if len(tried) == most:
                raise OutOfSteps
            tried.add(key)
            # Unifying two derivations can put a constant in the place of a bound variable.
            if (calculus := self._tables.notation.calculus) and not calculus.is_well_bound(lf):
                continue
            if key not in self._evidence:
                try:
                    self._evidence[key] = Evidence(self._generator.forest(lf))
                except LrgenError:
                    raise OutOfSteps from None
            names = [functor(part)[0] for part in subterms(lf)]
            self._verdict.examples.append(lf)
            self._verdict.names |= {("name", name) for name in names}
            self._verdict.wording |= {("entry", name) for name in names}
            self._verdict.wording |= {("rule", rule) for rule in self._evidence[key].rules}
            yield lf, self._evidence[key]

    def _split(self, rule: int, rival: int) -> tuple[Sequence[int], Sequence[int]]:
        """A chain's rules before it parts from another, and from there on."""
        own, other = (self._tables.reductions[reduction].sources for reduction in (rule, rival))
        shared = shared_length(own, other)
        if shared == min(len(own), len(other)):
            shared = max(shared - 1, 0)
        return own[:shared], own[shared:]

    def _chain(self, rule: int, rival: int, at: UsedEdge) -> tuple[RuleUse, ...]:
        return _uses(self._split(rule, rival)[1], at.node.term)

    def _above(self, choice: UsedEdge, rival: int) -> tuple[RuleUse, ...]:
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


def _key(seeds: Sequence[Seed]) -> Hashable:
    return tuple((seed.conflict, seed.pattern and variant_key(seed.pattern)) for seed in seeds)


def _uses(rules: Sequence[int], term: Term) -> tuple[RuleUse, ...]:
    return tuple(RuleUse(rule, functor(term)[0]) for rule in rules)


def _is_coincidence(finding: Finding) -> bool:
    """Two word orders give the same sentence if the arguments happen to be the same."""
    parts = [variant_key(part) for part in arguments(finding.subterm)]
    return finding.kind is ConflictKind.DUPLICATE and len(set(parts)) < len(parts)


def excluded_by_features(tables: Tables, conflict: ConflictingItems) -> bool:
    """Whether the rules are inflected forms of each other, which only came to be in two items."""
    one, other = (tables.items[item] for item in conflict.items)
    if (one.label, one.arguments) != (other.label, other.arguments):
        return False
    rules = (tables.reductions[number] for number in conflict.rules)
    features = [
        (rule.exports, *(argument.values for argument in rule.arguments if argument))
        for rule in rules
    ]
    return not unifiable(*features)


def is_inflection(compilation: Compilation, conflict: ConflictingItems) -> bool:
    """Whether the rules want the same constituents of each argument, in other forms."""
    goals = compilation.inverted.goals

    def outline(goal: int | None) -> Hashable:
        if goal is None:
            return None
        phrases = [
            literal.predicate
            for literal in goals[goal].pending
            if literal.is_call and literal.has_words
        ]
        return tuple(phrases) or goal

    demands = (compilation.tables.items[item].arguments for item in conflict.items)
    return all(outline(one) == outline(other) for one, other in zip_longest(*demands))


def echoing_seeds(compilation: Compilation, conflicts: Sequence[ConflictingItems]) -> list[Seed]:
    """Where a duplicate may hide behind a paraphrase: the rules add the same words themselves."""
    seeds = []
    names: dict[Hashable, Term | None] = {}
    for conflict in conflicts:
        one, other = (compilation.inverted.rules[number] for number in conflict.rules)
        if _words(one) != _words(other):
            continue
        lexical_class = one.label.lexical_class
        if lexical_class is None or one.label != other.label:
            seeds.append(Seed(conflict))
            continue
        key = _, mine, theirs = lexical_class, _columns(one), _columns(other)
        if key not in names:
            members = compilation.normal.lexicon.classes[lexical_class].items()
            echoes = (n for n, row in members if [row[i] for i in mine] == [row[i] for i in theirs])
            names[key] = next(echoes, None)
        if (name := names[key]) is not None:
            parts = [Var() for _ in one.arguments]
            seeds.append(Seed(conflict, (name, *parts) if parts else name))
    return seeds


def _words(rule: InvertedRule) -> list[Term | None]:
    terminals = (literal.term for literal in rule.residual if literal.kind in TERMINALS)
    return [None if type(term) is Var else term for term in terminals]


def _columns(rule: InvertedRule) -> tuple[int, ...]:
    """Which of a class member's words the rule uses."""
    handed_down = (argument.values for argument in rule.arguments if argument)
    used = variables((*handed_down, *(literal.term for literal in rule.residual)))
    return tuple(place for place, word in enumerate(rule.words) if word in used)
