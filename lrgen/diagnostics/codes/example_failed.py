"""An inline example that does not hold."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lrgen.diagnostics.codes import unreachable_rule
from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.engine.solver import lowered_goal_steps
from lrgen.pipeline import Compilation
from lrgen.support import limits
from lrgen.support.diagnostic import Diagnostic, Fix

if TYPE_CHECKING:
    from lrgen.diagnostics.examples.faults import ExampleFault

CODE = "example-failed"
_LOOSE_MEANING = ("missing-flow", "lost-meaning", "singleton-variable")
"""A rule with one of these warnings often runs away, so the examples get a lower limit."""


def find(context: CheckContext) -> list[Diagnostic]:
    if not context.program.inline_examples or context.error_codes or not context.can_generate:
        return []
    compilation = context.compilation
    is_wary = any(fault.code in _LOOSE_MEANING for fault in context.reported)
    with lowered_goal_steps(limits.WARY_GOAL_STEPS if is_wary else limits.GOAL_STEPS):
        located = _faults_in(compilation)
    if is_wary and _is_only_slow(compilation, located):
        located = _faults_in(compilation)
    faults = [fault.diagnostic for fault in located]
    context.has_mistyped_variable = any(fault.is_of_variables for fault in located)
    if len(faults) == 1 and faults[0].fixes:
        context.withdrawn += _cut_off(context, faults[0].fixes[0])
    return faults


def _faults_in(compilation: Compilation) -> list["ExampleFault"]:
    from lrgen.diagnostics.examples.comparison import check_inline_examples

    outcomes = check_inline_examples(compilation)
    if not any(outcome.found.has_failed for outcome in outcomes):
        return []
    from lrgen.diagnostics.examples.faults import locate_faults

    return locate_faults(compilation, outcomes)


def _is_only_slow(compilation: Compilation, faults: Sequence["ExampleFault"]) -> bool:
    """Whether the first example that ran away, and has no repair, holds at the full limit."""
    unrepaired = (case for f in faults if not f.diagnostic.fixes for case in f.failures)
    first = next((case.example for case in unrepaired if case.found.has_run_away), None)
    return first is not None and first.compare(compilation, explains=False).has_held


def _cut_off(context: CheckContext, repair: Fix) -> Iterator[Diagnostic]:
    """The hints about rules that are out of reach only for want of the repair."""
    from lrgen.diagnostics.examples.repairs import with_changes

    if hints := [fault for fault in context.reported if fault.code == unreachable_rule.CODE]:
        repaired = CheckContext(with_changes(context.compilation, repair.edits), context.codes)
        left = {fault.message for fault in unreachable_rule.find(repaired)}
        yield from (hint for hint in hints if hint.message not in left)


CHECK = Check(
    CODE,
    "error",
    "An example has no sentence, or lacks one that it should have.",
    find,
    tier=Tier.EXAMPLES,
    advice="""
        Examples are not run while the grammar has other errors, and those that fail for one cause
        are one fault. lrgen ranks the rules by how they figure in failing and passing examples,
        and tries one-token edits on the likeliest: another variable, swapped arguments, a near
        name, another feature value, a missing or doubled constituent. If all examples hold with an
        edit, it marks that token. If not, it marks the first failing example and guesses at rules.
        Only the examples vouch for a repair, so read it. Conflicts are not sought while a repair
        to a variable is pending, since many would be its effects.
    """,
    faulty="""
        %? hums(ann)
        %= ann hums
        s(hums(X)) --> np(X), [hum].
        np(ann)    --> [ann].
    """,
    mended="""
        %? hums(ann)
        %= ann hums
        s(hums(X)) --> np(X), [hums].
        np(ann)    --> [ann].
    """,
)
