"""Runs checks over a grammar."""

from collections.abc import Iterable

from lrgen.diagnostics.context import CheckContext
from lrgen.diagnostics.model import Check
from lrgen.diagnostics.registry import CHECKS, EXPLANATIONS
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity


def check(compilation: Compilation) -> list[Diagnostic]:
    """All that no hint allows, in file order.

    Raises only FileError, for the main file, and ReadError, for a start goal in the options.
    """
    return run(CHECKS, compilation)


def errors_in(compilation: Compilation) -> list[Diagnostic]:
    """The errors that stand in the way of generation. No tables are built to find them."""
    found = run((each for each in CHECKS if each.stops_generation), compilation)
    return [each for each in found if each.severity is Severity.ERROR]


def run(checks: Iterable[Check], compilation: Compilation) -> list[Diagnostic]:
    context = CheckContext(compilation, codes=EXPLANATIONS.keys())
    found: dict[object, Diagnostic] = {}
    for each in checks:
        checkpoint()
        for diagnostic in each.find(context):
            if not context.allowances.silence(diagnostic):
                # A clause with branches is several rules, which share its faults.
                found.setdefault((diagnostic.code, diagnostic.span, diagnostic.message), diagnostic)
                if each.stops_generation and diagnostic.severity is Severity.ERROR:
                    context.error_codes.add(each.code)
    files = {source: number for number, source in enumerate(compilation.program.sources)}
    return sorted(
        found.values(), key=lambda each: (files.get(each.span.source, 0), each.span.start)
    )
