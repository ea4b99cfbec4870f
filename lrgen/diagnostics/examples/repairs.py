"""Tries one-token edits on the likeliest clauses, and keeps those with which all examples hold.

After Raselimo and Fischer's grammar repair (SLE 2021). Each edit is first tried with one failing
example, on the slice of the grammar that could take part in it, which is small whatever the size of
the grammar. Only an edit that passes there is tried on the whole.
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from lrgen.diagnostics.examples.comparison import Outcome
from lrgen.diagnostics.examples.edits import LIKELY, ClauseEditor, Edit, Spellings
from lrgen.diagnostics.examples.suspects import STUDIED, Spectrum
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import UNBOUNDED, Budget, OutOfSteps
from lrgen.support.files import resolved
from lrgen.support.source import Span, edited
from lrgen.syntax import Clause
from lrgen.terms import variant_key

_SUSPECTS = 25
_RIVAL_ODDS = 10
_STEPS_FOR_RIVALS = 30_000
_THOROUGH = 10
_STEPS_A_TRIAL = limits.REPAIR_STEPS / 25
_HARDEST = 5
"""How many times the steps for the simplest example the others may take."""
_STEPS_A_CLAUSE = 100
"""What it costs to read and to normalise a clause, which is not counted as it goes."""


class Improvement(NamedTuple):
    """An edit with which some failing examples hold, and no other fails."""

    edit: Edit
    clause: Clause
    mended: list[Outcome]


class Repairer:
    """All its searches share one budget. If it `is_thorough`, unlikely rivals are tried too."""

    def __init__(
        self,
        compilation: Compilation,
        outcomes: Sequence[Outcome],
        spectrum: Spectrum,
        spellings: Spellings,
        is_thorough: bool,
    ) -> None:
        self._compilation = compilation
        self._passing = [outcome for outcome in outcomes if outcome.found.has_held]
        self._spectrum = spectrum
        self._spellings = spellings
        self._is_thorough = is_thorough
        self._budget = Budget(limits.REPAIR_STEPS * (_THOROUGH if is_thorough else 1))
        self._last_trials: dict[bool, Compilation] = {}
        """On the whole, and on a slice. The next one differs in two clauses, and builds on it."""
        # Training changes no sentence, and would take long.
        hints = compilation.program.hints
        self._untrained = [(hint.span, "") for hint in hints if hint.name == "examples"]

    def improvements(self, failing: Sequence[Outcome], likelihood: float = 0) -> list[Improvement]:
        """Likeliest first. Each mends the simplest of the examples, and no two are equivalent.

        Unless the search is thorough, no edit with less than the `likelihood` is tried.
        """
        if self._budget.left <= 0:
            return []
        probe = min(failing[:STUDIED], key=_rank_as_probe)
        found: list[Improvement] = []
        seen: set[Hashable] = set()
        outside = self._outside_the_slice(probe)
        least = 0.0
        with suppress(OutOfSteps):
            candidates = self._candidates(failing, probe)
            for place, (priority, clause, edit) in enumerate(candidates, 1):
                if priority < least:
                    break
                if edit.likelihood < likelihood and not self._is_thorough:
                    continue
                cuts = [(span, "") for span in outside if span != clause.span]
                trial = self._trial((*cuts, *edit.changes), is_whole=False)
                key = variant_key(("", *(changed.term for changed in trial.program.clauses)))
                is_new, is_readable = key not in seen, not trial.program.errors
                seen.add(key)
                if is_new and is_readable and (mended := self._mended(trial, edit, probe, failing)):
                    found.append(Improvement(edit, clause, mended))
                    # Where two names must be the same, either may be the misspelt one.
                    candidates[place:place] = [
                        (priority, where, other)
                        for _, where, other in candidates[place:]
                        if other.is_converse_of(edit) and not edit.is_of_variables
                    ]
                    if not self._is_thorough:
                        # However well an edit suits the grammar's names, it may have a rival.
                        capped = priority * min(LIKELY / edit.likelihood, 1)
                        least = max(least, capped / _RIVAL_ODDS)
                    if len(mended) == len(failing) and not self._is_thorough:
                        self._budget.left = min(self._budget.left, _STEPS_FOR_RIVALS)
        return found

    def _candidates(
        self, failing: Sequence[Outcome], probe: Outcome
    ) -> list[tuple[float, Clause, Edit]]:
        spectrum = self._spectrum
        editor = ClauseEditor(self._compilation, spectrum, self._spellings, probe)
        involved = spectrum.involvement(probe)
        suspects = (pair for pair in spectrum.scores(failing).items() if pair[0] in involved)
        candidates = [
            (score * edit.likelihood, clause, edit)
            for clause, score in islice(suspects, _SUSPECTS)
            for edit in editor.edits(clause)
        ]
        return sorted(candidates, key=lambda candidate: -candidate[0])

    def _outside_the_slice(self, probe: Outcome) -> set[Span]:
        grammar = self._compilation.grammar
        usable = self._spectrum.usable(probe)
        kept = [clause for rules in usable.values() for _, clause in rules]
        # To call a predicate that has no clause is an error, and not a failure.
        emptied = (p for p in grammar.definitions if not p.is_nonterminal and p not in usable)
        kept += [clause for predicate in emptied for clause in grammar.clauses(predicate)[:1]]
        # The first rule may be what names the start goal.
        kept += grammar.clauses(grammar.start.goal.predicate)[:1] if grammar.start else ()
        return {clause.span for clause in grammar.program.clauses} - {c.span for c in kept}

    def _trial(self, changes: Iterable[tuple[Span, str]], is_whole: bool) -> Compilation:
        earlier = self._last_trials.get(is_whole)
        changes = (*self._untrained, *changes)
        trial = with_changes(self._compilation, changes, earlier, is_coarse=not is_whole)
        self._last_trials[is_whole] = trial
        return trial

    def _mended(
        self, sliced: Compilation, edit: Edit, probe: Outcome, failing: Sequence[Outcome]
    ) -> list[Outcome]:
        self._budget.spend(_STEPS_A_CLAUSE * len(sliced.program.clauses))
        # An edit that makes an example run away is of no use.
        with suppress(OutOfSteps):
            if not _holds(sliced, probe, self._budget, _STEPS_A_TRIAL):
                return []
            # A whole trial is not cut short by the search's budget, which pays for it afterwards.
            reading = _STEPS_A_CLAUSE * len(self._compilation.normal.definitions.rules)
            whole, budget = self._trial(edit.changes, is_whole=True), Budget(UNBOUNDED)
            steps = _HARDEST * _STEPS_A_TRIAL + 2 * reading
            holds = partial(_holds, whole, budget=budget, steps=steps)
            try:
                return list(filter(holds, failing)) if all(map(holds, self._passing)) else []
            finally:
                self._budget.left -= reading + budget.spent
        return []


def _rank_as_probe(outcome: Outcome) -> tuple[bool, bool, int]:
    """A sentence narrows the slice, and a short logical form narrows it most."""
    return outcome.found.is_cut_short, not outcome.example.sentences, len(outcome.example.lf)


def _holds(trial: Compilation, outcome: Outcome, budget: Budget, steps: float) -> bool:
    before = budget.left
    found = budget.run(steps, partial(outcome.example.compare, trial, explains=False))
    if found.has_run_away and before - budget.left > _STEPS_A_TRIAL:
        raise OutOfSteps
    return found.has_held


def with_changes(
    compilation: Compilation,
    changes: Iterable[tuple[Span, str]],
    earlier: Compilation | None = None,
    *,
    is_coarse: bool = False,
) -> Compilation:
    """The grammar with some text replaced, and with the tables that are quickest to build."""
    texts = {source: source.text for source in compilation.program.sources} | edited(changes)
    buffers = {resolved(source.path): text for source, text in texts.items()}
    options = replace(compilation.options, lookahead=0, fixed_depth=None, examples=None)
    return Compilation(compilation.path, options, buffers, earlier=earlier, is_coarse=is_coarse)
