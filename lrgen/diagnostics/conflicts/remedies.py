"""The lookahead that removes a spurious conflict, and the edit that sets it."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from lrgen.diagnostics.conflicts.overlaps import Overlaps
from lrgen.diagnostics.conflicts.tracing import (
    ConflictingItems,
    ConflictingRules,
    conflicts_by_rules,
)
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.diagnostic import Fix
from lrgen.support.errors import LimitError
from lrgen.support.source import Span

_STEPS_IN_ALL = 8000


class Remedy(NamedTuple):
    resolved_at: int | None
    failed_up_to: int
    """No lookahead from the current one up to this removes the conflict."""


class Remedies:
    """Lookaheads that provably see too little are skipped. Only tables can show that one is enough.

    An entry spends its lookahead on all of its items, so what separates two rules on their own may
    not separate them in company. Those tables are built once for all conflicts, if they are small.
    """

    def __init__(
        self,
        compilation: Compilation,
        conflicts: dict[ConflictingRules, list[ConflictingItems]],
        overlaps: Overlaps,
    ) -> None:
        self._compilation = compilation
        self._conflicts = conflicts
        self._overlaps = overlaps
        self._budget = Budget(_STEPS_IN_ALL)
        self._left: dict[int, Collection[ConflictingRules]] = {}

    def remedy(self, rule_pairs: Collection[ConflictingRules]) -> Remedy:
        compilation = self._compilation
        pairs = {
            conflict.items for rule_pair in rule_pairs for conflict in self._conflicts[rule_pair]
        }
        demands = {self._overlaps.arguments(pair) for pair in pairs}
        first = compilation.lookahead + 1 if compilation.options.fixed_depth is None else 0
        is_trained = bool(compilation.training_set.examples)
        for lookahead in range(first, limits.LOOKAHEAD + 1):
            # The entry of an argument looks as far again below that argument's own functor.
            if not is_trained and any(self._overlaps.look_alike(d, lookahead + 1) for d in demands):
                continue
            try:
                left = self._left_at(lookahead)
            except (OutOfSteps, LimitError):
                return Remedy(None, lookahead - 1)
            if not any(rule_pair in left for rule_pair in rule_pairs):
                return Remedy(lookahead, lookahead - 1)
        return Remedy(None, limits.LOOKAHEAD)

    def _left_at(self, lookahead: int) -> Collection[ConflictingRules]:
        if lookahead not in self._left:
            compilation = self._compilation
            if len(compilation.tables.states) > self._budget.left:
                raise OutOfSteps
            examples = compilation.training_set.examples
            work = partial(compilation.compiler.compile, lookahead, examples=examples)
            tables = self._budget.run(_STEPS_IN_ALL, work)
            self._left[lookahead] = conflicts_by_rules(tables, compilation.inverted.rules).keys()
        return self._left[lookahead]


def lookahead_fixes(compilation: Compilation, lookahead: int) -> tuple[Fix, ...]:
    """None if the grammar asks for enough already, and only an option has lowered it."""
    if compilation.grammar.settings.lookahead >= lookahead:
        return ()
    main = compilation.program.main
    hints = [hint for hint in compilation.program.hints if hint.span.source is main]
    title = f"Set the lookahead to {lookahead}"
    if own := [hint for hint in hints if hint.name == "lookahead" and hint.argument]:
        return (Fix(title, ((own[-1].argument_span, str(lookahead)),)),)
    starts = main.line_starts
    line_starts = (hint.span.start for hint in hints if hint.span.start in starts)
    # A script's first line must stay first.
    top = starts[1] if main.text.startswith("#!") and len(starts) > 1 else 0
    at = next(line_starts, top)
    hint = f"{compilation.program.notation.comment} lrgen: lookahead {lookahead}"
    return (Fix(title, ((Span(main, at, at), hint + main.line_break),)),)
