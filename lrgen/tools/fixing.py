"""Applies the repairs that a grammar's inline examples verify: `lrgen check --fix`."""

from collections.abc import Iterator, Sequence
from difflib import unified_diff
from itertools import islice

from lrgen.diagnostics.checking import errors_in
from lrgen.diagnostics.examples.comparison import Expectation, check_inline_examples
from lrgen.diagnostics.examples.faults import locate_faults
from lrgen.diagnostics.examples.repairs import with_changes
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic, Fix
from lrgen.support.source import Source, edited

_MOST_FIXES = 10


def sole_repair(compilation: Compilation) -> Fix | None:
    """The edit with which all inline examples hold, unless there is none or it has a rival."""
    if not compilation.program.inline_examples:
        return None
    if errors := errors_in(compilation):
        return _sole_fix_of(compilation, errors)
    faults = locate_faults(compilation, check_inline_examples(compilation), is_thorough=True)
    return next((fault.repair for fault in faults), None)


def _sole_fix_of(compilation: Compilation, errors: Sequence[Diagnostic]) -> Fix | None:
    """An error, such as a misspelt nonterminal, comes with its own fixes for examples to verify."""
    examples = list(map(Expectation.inline, compilation.program.inline_examples))

    def is_verified(fix: Fix) -> bool:
        trial = with_changes(compilation, fix.edits)
        found = (example.compare(trial, explains=False) for example in examples)
        return not errors_in(trial) and all(comparison.has_held for comparison in found)

    fixes = islice((fix for error in errors for fix in error.fixes), _MOST_FIXES)
    verified = list(filter(is_verified, fixes))
    return verified[0] if len(verified) == 1 else None


def as_diff(fix: Fix) -> Iterator[str]:
    """The lines of a unified diff, with the file's own line ends."""
    for source, text in edited(fix.edits).items():
        name = source.path.as_posix()
        for line in unified_diff(_lines(source), _lines(Source(source.path, text)), name, name):
            yield line if line.endswith(("\n", "\r")) else f"{line}\n\\ No newline at end of file\n"


def _lines(source: Source) -> list[str]:
    starts = source.line_starts
    lines = (source.text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True))
    return list(filter(None, lines))
