"""Words a finding: a line that stands alone, then the evidence in two columns."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from lrgen.compiler.inversion.model import parts_of
from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.diagnostics.conflicts.evidence import Alternative, ConflictKind, Finding
from lrgen.diagnostics.conflicts.overlaps import Refutation
from lrgen.diagnostics.conflicts.places import RulePlace, entries_like, place_of, places_of
from lrgen.diagnostics.conflicts.remedies import Remedy, lookahead_fixes
from lrgen.diagnostics.conflicts.tracing import ConflictingRules, shared_length
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.rules import Kind
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Span
from lrgen.terms import Bindings, Term, Var, arguments, functor, resolve, subterms, unify, variables

Row: TypeAlias = tuple[str, str]
"""A label and its text."""

_MAX_ALTERNATIVES = 6
_NUMBERS = {2: "two", 3: "three", 4: "four"}
_MAX_RULES = 5
_MAX_WIDTH_BESIDE_A_SENTENCE = 48


class Messages:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._normal = compilation.normal
        self._notation = compilation.program.notation

    def real(self, finding: Finding) -> Diagnostic:
        places = places_of(self._normal, finding)
        what = f"{self._rivals(places)} say {self._pattern(finding.subterm)}"
        sentence = _quoted(finding.alternatives[0].outcome)
        if finding.kind is ConflictKind.DUPLICATE:
            headline = (
                f"duplicate: {what} in the same words, so {sentence} is derived more than once"
            )
            advice = [("remedy", "remove one of them, or narrow it so that they do not overlap")]
        else:
            headline, advice = f"paraphrase: {what} in different words", []
        chain = finding.alternatives[0].chain
        if chain and (more := entries_like(self._normal, chain[0])):
            others = "1 other entry has" if more == 1 else f"{more:,} other entries have"
            advice.insert(0, ("also", f"{others} rules like these"))
        return self._diagnostic(finding, places, headline, advice)

    def spurious(self, finding: Finding, remedy: Remedy) -> Diagnostic:
        places = places_of(self._normal, finding)
        resolved_at, bound = remedy
        fixes = () if resolved_at is None else lookahead_fixes(self._compilation, resolved_at)
        if resolved_at is not None:
            change = f"set `{self._notation.comment} lrgen: lookahead {resolved_at}`"
            change = change if fixes else f"use a lookahead of {resolved_at}"
            rows = [("remedy", f"{change}, which tells the rules apart")]
        else:
            verdict = f"no lookahead up to {bound} tells the rules apart"
            if bound <= self._compilation.lookahead and bound < limits.LOOKAHEAD:
                verdict = "the current lookahead does not tell the rules apart"
            if bound < limits.LOOKAHEAD:
                verdict += "; larger ones were not tried"
            hint = f"{self._notation.comment} lrgen: examples FILE"
            advice = f"train on typical logical forms with `{hint}`"
            if self._compilation.training_set.examples:
                advice = "if such logical forms occur, add one to the training examples"
            rows = [("cause", verdict), ("remedy", advice)]
        assert finding.state is not None
        rows.append(("state", f"{finding.state + 1}, where the work is wasted"))
        others = [place for group in self._groups(finding.elsewhere) for place in group]
        if others:
            names = ", ".join(dict.fromkeys(self._name(place) for place in others))
            rows.insert(0, ("also", f"under {names}"))
        waste = f"{self._name(places[0])} wastes work on {self._pattern(finding.subterm)}"
        headline = f"spurious conflict: {waste}, but the sentences are right"
        diagnostic = self._diagnostic(finding, places, headline, rows, resolved_at, fixes)
        related = tuple(Related(place.span, "the same conflict begins here") for place in others)
        return replace(diagnostic, related=diagnostic.related + related)

    def unclassified(self, rule_pairs: Sequence[ConflictingRules]) -> Diagnostic:
        groups = self._groups(rule_pairs)
        places = list(dict.fromkeys(place for group in groups for place in group))
        span = places[0].span if places else Span(self._compilation.program.main, 0, 0)
        conflicts = "1 conflict was" if len(groups) == 1 else f"{len(groups):,} conflicts were"
        headline = f"{conflicts} left unclassified: the search for an example reached its limit"
        rows = [
            (self._name(group[0]), " and ".join(_where(member.span, span) for member in group))
            for group in groups
            if group
        ]
        if len(rows) > _MAX_ALTERNATIVES:
            rows[_MAX_ALTERNATIVES:] = [("", f"and {len(rows) - _MAX_ALTERNATIVES:,} more")]
        related = tuple(Related(place.span, "competes with another rule") for place in places[1:])
        details = {"kind": None, "resolved_at": None, "example": None}
        return Diagnostic(
            CONFLICT, Severity.INFO, span, laid_out(headline, rows), related, (), details
        )

    def _groups(self, rule_pairs: Sequence[ConflictingRules]) -> list[tuple[RulePlace, ...]]:
        found = ([place_of(self._normal, RuleUse(rule)) for rule in pair] for pair in rule_pairs)
        return list(
            dict.fromkeys(tuple(dict.fromkeys(filter(None, pair_places))) for pair_places in found)
        )

    def _diagnostic(
        self,
        finding: Finding,
        places: Sequence[RulePlace],
        headline: str,
        closing: Sequence[Row],
        resolved_at: int | None = None,
        fixes: tuple[Fix, ...] = (),
    ) -> Diagnostic:
        pairs = sorted(
            zip(places, finding.alternatives, strict=True), key=lambda pair: pair[0].span.start
        )
        # The rule that names the functor is the one to look at; of several, the later was added.
        span = min(reversed(pairs), key=lambda pair: len(pair[1].chain) > 1)[0].span
        example = self._text(finding.example)
        rows = [("example", example), *self._evidence(finding, pairs[:_MAX_ALTERNATIVES], span)]
        if len(pairs) > _MAX_ALTERNATIVES:
            rows.append(("", f"and {len(pairs) - _MAX_ALTERNATIVES:,} more"))
        related = {
            place.span: Related(place.span, _role(finding.kind, alternative))
            for place, alternative in reversed(pairs)
            if place.span != span
        }
        return Diagnostic(
            CONFLICT,
            Severity.INFO if finding.kind is ConflictKind.PARAPHRASE else Severity.WARNING,
            span,
            laid_out(headline, [*rows, *closing]),
            tuple(reversed(related.values())),
            fixes,
            {"kind": finding.kind.value, "resolved_at": resolved_at, "example": example},
        )

    def _evidence(
        self, finding: Finding, pairs: Sequence[tuple[RulePlace, Alternative]], seen_from: Span
    ) -> list[Row]:
        """Each alternative's rules, and what comes of them."""
        texts = excerpts([place.text for place, _ in pairs])
        width = max(map(len, texts))
        is_beside = (
            finding.kind is ConflictKind.PARAPHRASE and width <= _MAX_WIDTH_BESIDE_A_SENTENCE
        )
        rows: list[Row] = []
        verdicts: dict[int, str] = {}
        for (place, alternative), text in zip(pairs, texts, strict=True):
            where, outcome = _where(place.span, seen_from), self._outcome(alternative)
            verdicts[len(rows)] = "fails" if _fails(alternative) else "works"
            if is_beside:
                rows.append((where, f"{text:<{width}}  {outcome}"))
                continue
            rows.append((where, text))
            for step in self._steps(finding, alternative, place):
                rows.append((_where(step.span, seen_from), f"  {clipped(step.text)}"))
            rows.append(("", f"  {outcome}"))
        if finding.kind is ConflictKind.SPURIOUS:
            return [(verdicts.get(at, ""), line) for at, line in enumerate(columns(rows))]
        return rows

    def _steps(
        self, finding: Finding, alternative: Alternative, place: RulePlace
    ) -> list[RulePlace]:
        """The rules under the one at which it parts, where they are needed to see the conflict."""
        uses: Iterable[RuleUse] = ()
        if finding.kind is ConflictKind.SPURIOUS:
            ends = {rival.chain[-1:] for rival in finding.alternatives}
            uses = alternative.chain[1:][-1:] if len(ends) > 1 else ()
        elif finding.kind is ConflictKind.DUPLICATE:
            shared = set.intersection(*(set(rival.below) for rival in finding.alternatives))
            uses = [
                *alternative.chain[1:],
                *(use for use in alternative.below if use not in shared),
            ]
        places = filter(None, (place_of(self._normal, use) for use in uses))
        return [step for step in dict.fromkeys(places) if step != place][:_MAX_RULES]

    def _outcome(self, alternative: Alternative) -> str:
        if not isinstance(alternative.outcome, Refutation):
            return f"says {_quoted(alternative.outcome)}"
        _, number, term = alternative.outcome
        goal = self._compilation.inverted.goals[number]
        bindings: Bindings = {}
        if not unify(goal.focus, term, bindings):
            return f"{self._text(term)} does not match {self._text(goal.focus)}"
        bearing = [
            literal
            for literal in goal.pending
            if not bindings.keys().isdisjoint(variables(literal.term))
        ]
        phrases = [literal.term for literal in bearing if literal.kind is Kind.NONTERMINAL]
        if len(phrases) == len(bearing) == 1 and type(goal.focus) is Var:
            return f"no {self._category(phrases[0])} rule says {self._text(term)}"
        needed = " with ".join(self._call(resolve(literal.term, bindings)) for literal in bearing)
        return f"no rule gives {needed}" if needed else f"no rule says {self._text(term)} here"

    def _category(self, call: Term) -> str:
        """With its features, if it has any: a rule with other features may well say the term."""
        parts = (part for argument in arguments(call) for part in subterms(argument))
        is_bare = all(type(part) is Var or functor(part) == ("^", 2) for part in parts)
        return self._call(functor(call)[0] if is_bare else call)

    def _rivals(self, places: Sequence[RulePlace]) -> str:
        number = _NUMBERS.get(len(places), f"{len(places):,}")
        if len({place.span for place in places}) == 1:
            return f"{number} solutions of this rule for {self._name(places[0])}"
        kind = "alternatives" if any(place.is_branch for place in places) else "rules"
        return f"{number} {kind} for {self._name(places[0])}"

    def _pattern(self, term: Term) -> str:
        if parts := parts_of(term):
            return self._pattern(parts[0])
        open_term = (functor(term)[0], *(Var() for _ in arguments(term)))
        return self._text(open_term if arguments(term) else term)

    def _text(self, term: Term) -> str:
        return self._notation.write(term, dict.fromkeys(variables(term), "_"))

    def _call(self, call: Term) -> str:
        return self._notation.write_category(call, dict.fromkeys(variables(call), "_"))

    def _name(self, place: RulePlace) -> str:
        return place.predicate.written(self._notation)


def _fails(alternative: Alternative) -> bool:
    return isinstance(alternative.outcome, Refutation)


def _role(kind: ConflictKind, alternative: Alternative) -> str:
    if kind is ConflictKind.SPURIOUS:
        return "the rule that is tried in vain" if _fails(alternative) else "the rule that works"
    return "another way to say it" if kind is ConflictKind.PARAPHRASE else "the same words again"


def _where(span: Span, seen_from: Span) -> str:
    if span.source is seen_from.source:
        return f"line {span.line}"
    return f"{span.source.path.name}:{span.line}"


def _quoted(sentence: object) -> str:
    """A sentence may hold line breaks and quotes."""
    return json.dumps(sentence, ensure_ascii=False)


_WIDTH = 84
_CONTEXT = 24
"""How much is shown on either side of the place where two rules begin to differ."""


def laid_out(headline: str, rows: Sequence[Row]) -> str:
    return "\n".join([headline, *(f"  {line}" for line in columns(rows))])


def columns(rows: Sequence[Row]) -> list[str]:
    width = max((len(label) for label, _ in rows), default=0)
    return [f"{label:<{width}}  {text}" for label, text in rows]


def clipped(text: str) -> str:
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."


def excerpts(rules: Sequence[str]) -> list[str]:
    """Each rule, or of a long one the part in which it differs from the rule most like it."""
    return [_excerpt(rule, [other for other in rules if other != rule]) for rule in rules]


def _excerpt(rule: str, others: Sequence[str]) -> str:
    shared = max((shared_length(rule, other) for other in others), default=0)
    if len(rule) <= _WIDTH or shared <= _WIDTH - _CONTEXT:
        return clipped(rule)
    earliest = shared - _CONTEXT
    start = max(earliest, rule.find(" ", earliest, shared) + 1)
    return clipped(f"... {rule[start:]}")
