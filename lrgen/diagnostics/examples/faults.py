"""Shows the examples that fail for one cause as one fault: with its repair, or with a guess."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lrgen.diagnostics.codes.example_failed import CODE
from lrgen.diagnostics.examples.comparison import Outcome
from lrgen.diagnostics.examples.edits import PLAUSIBLE, Edit, Spellings
from lrgen.diagnostics.examples.repairs import Improvement, Repairer
from lrgen.diagnostics.examples.respellings import respellings
from lrgen.diagnostics.examples.suspects import STUDIED, Spectrum
from lrgen.diagnostics.explaining.wording import joined, line_of, shortened
from lrgen.diagnostics.places import FEW
from lrgen.grammar.translation import head_of
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Span
from lrgen.syntax import Clause

_SHOWN = 3
"""Of sentences, of rival repairs, and of suspect rules."""
_EXAMPLES_LISTED = 20


@dataclass(frozen=True)
class ExampleFault:
    diagnostic: Diagnostic
    failures: Sequence[Outcome]
    repair: Fix | None = None
    """An edit with which all examples hold, if no rival to it was found."""
    guess: Diagnostic | None = None
    """The likeliest rules on their own, for a report that lists the failures itself."""
    is_of_variables: bool = False
    """Whether its likeliest repair changes what a rule's constituents share."""


def locate_faults(
    compilation: Compilation, outcomes: Sequence[Outcome], *, is_thorough: bool = False
) -> list[ExampleFault]:
    """Every failing example belongs to exactly one of the faults. They are in its order."""
    places = {outcome: place for place, outcome in enumerate(outcomes)}
    faults = [_on_its_own(outcome, ()) for outcome in outcomes if outcome.found.is_unreadable]
    readable = [outcome for outcome in outcomes if not outcome.found.is_unreadable]
    if any(outcome.found.has_failed for outcome in readable):
        faults += _faults(compilation, readable, is_thorough)
    return sorted(faults, key=lambda fault: places[fault.failures[0]])


def _faults(
    compilation: Compilation, outcomes: Sequence[Outcome], is_thorough: bool
) -> Iterator[ExampleFault]:
    failing = [outcome for outcome in outcomes if outcome.found.has_failed]
    spectrum = Spectrum(compilation, outcomes)
    spellings = Spellings(compilation, (outcome.example for outcome in outcomes))
    repairer = Repairer(compilation, outcomes, spectrum, spellings, is_thorough)
    slips = {case: _slips(compilation, case, spectrum, spellings) for case in failing[:STUDIED]}
    is_misspelt = all(map(slips.get, failing))
    improvements = repairer.improvements(failing, PLAUSIBLE if is_misspelt else 0)
    repairs = [edit for edit, _, mended in improvements if len(mended) == len(failing)]
    for slip in slips[failing[0]][::-1] if len(failing) == 1 else ():
        repairs.insert(0 if slip.likelihood > PLAUSIBLE else len(repairs), slip)
    if repairs:
        yield _repaired(repairs, failing, len(outcomes))
        return
    if any(slips.values()):
        yield from (_on_its_own(outcome, edits) for outcome, edits in slips.items() if edits)
        failing = [outcome for outcome in failing if not slips.get(outcome)]
        improvements = repairer.improvements(failing) if failing else []
    while failing:
        group, suspects = _likeliest_cause(spectrum, failing, improvements)
        explained = set(group)
        if any(outcome.found.has_run_away for outcome in group):
            explained.update(outcome for outcome in failing if outcome.found.is_cut_short)
        yield _guessed([outcome for outcome in failing if outcome in explained], suspects[:_SHOWN])
        failing = [outcome for outcome in failing if outcome not in explained]
        improvements = repairer.improvements(failing) if failing else []


def quick_fixes(compilation: Compilation, outcome: Outcome) -> list[Fix]:
    """The respellings of a failing example with which it holds. No rule is suspected."""
    spellings = Spellings(compilation, [outcome.example])
    slips = _slips(compilation, outcome, Spectrum(compilation, [outcome]), spellings)
    return [slip.fix for slip in slips]


def _slips(
    compilation: Compilation, outcome: Outcome, spectrum: Spectrum, spellings: Spellings
) -> list[Edit]:
    edits = respellings(outcome, spectrum.constants, spellings)
    return [
        edit
        for edit in edits
        if edit.example and not edit.example.compare(compilation, explains=False).has_failed
    ]


def _repaired(repairs: Sequence[Edit], failing: Sequence[Outcome], total: int) -> ExampleFault:
    # An edit that leaves a singleton which another removes has only hidden the fault.
    fewest = min(edit.singletons for edit in repairs)
    best, *rivals = (edit for edit in repairs if edit.singletons == fewest)
    result = {1: "the example holds", 2: "both examples hold"}.get(total)
    lines = [f"With {best.phrase}, {result or f'all {total:,} examples hold'}."]
    if len(failing) == 1:
        lines.append(f"As it is, {_complaint(failing[0])}")
    else:
        lines.append(f"As it is, {len(failing):,} fail: {_lines_of(failing, best.span)}.")
    if rivals:
        others = "Another edit does" if len(rivals) == 1 else f"{len(rivals)} other edits do"
        lines.append(f"{others} as well: a further example could tell which is right.")
    related = [Related(rival.span, f"or with {rival.phrase}") for rival in rivals[:_SHOWN]]
    related += _failures(failing if not best.example else ())
    fixes = tuple(edit.fix for edit in (best, *rivals[:_SHOWN]))
    diagnostic = Diagnostic(
        CODE, Severity.ERROR, best.span, "\n".join(lines), tuple(related), fixes
    )
    return ExampleFault(
        diagnostic, failing, None if rivals else best.fix, None, best.is_of_variables
    )


def _on_its_own(outcome: Outcome, slips: Sequence[Edit]) -> ExampleFault:
    span = slips[0].span if slips else _place(outcome)
    fixes = tuple(slip.fix for slip in slips)
    diagnostic = Diagnostic(CODE, Severity.ERROR, span, _report(outcome), (), fixes)
    return ExampleFault(diagnostic, [outcome])


def _likeliest_cause(
    spectrum: Spectrum, failing: Sequence[Outcome], improvements: Sequence[Improvement]
) -> tuple[Sequence[Outcome], list[Clause]]:
    """Some examples that may fail for one cause, and the clauses to suspect of it."""
    if improvements:
        group = max((improvement.mended for improvement in improvements), key=len)
        return group, [*dict.fromkeys(c for _, c, mended in improvements if mended == group)]
    top = next(iter(spectrum.scores(failing)), None)
    group = [outcome for outcome in failing[:STUDIED] if top in spectrum.involvement(outcome)]
    # Where so many fail, they are not studied one by one.
    if not group or len(failing) > STUDIED:
        group = list(failing)
    scores = spectrum.scores(group)
    least = max(scores.values(), default=0) / 2
    return group, [clause for clause, score in scores.items() if score >= least]


def _guessed(failing: Sequence[Outcome], suspects: Sequence[Clause]) -> ExampleFault:
    first, *others = failing
    span, lines = _place(first), [_report(first)]
    if others:
        count = "1 more example fails" if len(others) == 1 else f"{len(others):,} more fail"
        lines.append(f"{count}, perhaps for the same cause: {_lines_of(others, span)}.")
    heads = [clause.span_at((head_of(clause.term) or ((), ()))[1]) for clause in suspects]
    suspected = tuple(Related(head, "may be at fault") for head in heads)
    guess = None
    if heads:
        rules = "the likeliest rule is" if len(heads) == 1 else "the likeliest rules are"
        lines.append(f"No one-token repair was found. As a guess, {rules} at {_at(heads, span)}.")
        count = "1 example fails" if len(failing) == 1 else f"{len(failing):,} examples fail"
        message = f"{count}. As a guess, the fault is in this rule."
        guess = Diagnostic(CODE, Severity.ERROR, heads[0], message, suspected[1:])
    related = (*suspected, *_failures(others))
    diagnostic = Diagnostic(CODE, Severity.ERROR, span, "\n".join(lines), related)
    return ExampleFault(diagnostic, failing, guess=guess)


def _failures(failing: Sequence[Outcome]) -> list[Related]:
    return [Related(_place(outcome), _complaint(outcome)) for outcome in failing[:_EXAMPLES_LISTED]]


def _place(outcome: Outcome) -> Span:
    example, found = outcome.example, outcome.found
    return (
        example.span_of(found.missing[0])
        if found.missing and not found.problem
        else example.spans[0]
    )


def _report(outcome: Outcome) -> str:
    found, lf = outcome.found, f"`{shortened(' '.join(outcome.example.lf.split()))}`"
    if found.problem:
        return found.problem
    given = [f'"{sentence}"' for sentence in found.sentences[:_SHOWN]]
    given += ["more"] * (found.has_more or len(found.sentences) > _SHOWN)
    if not found.missing:
        return f'{lf} gives "{found.unexpected[0]}", which it should not.'
    missing = joined([f'"{sentence}"' for sentence in found.missing[:FEW]], "or")
    if found.missing == (outcome.example.pinned,):
        missing += " first"
    return f"{lf} does not give {missing}.\nIt gives {joined(given, 'and')}."


def _complaint(outcome: Outcome) -> str:
    """One line, which can stand apart from its example."""
    report = _report(outcome).replace("\n", " ")
    if outcome.found.problem:
        lf = f"`{shortened(' '.join(outcome.example.lf.split()))}`"
        return f"{lf} has {report}" if outcome.found.cause else f"{lf} fails: {report}"
    return report


def _lines_of(outcomes: Sequence[Outcome], seen_from: Span) -> str:
    return _at([outcome.example.spans[0] for outcome in outcomes], seen_from)


def _at(spans: Sequence[Span], seen_from: Span) -> str:
    is_near = all(span.source is seen_from.source for span in spans)
    places = list(dict.fromkeys(str(span.line) if is_near else line_of(span) for span in spans))
    if len(places) > _EXAMPLES_LISTED:
        places[_EXAMPLES_LISTED:] = [f"{len(places) - _EXAMPLES_LISTED:,} more"]
    return ("line " if len(places) == 1 else "lines ") * is_near + joined(places, "and")
