"""`lrgen check`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import for_each_grammar
from lrgen.cli.output import print_array, print_diagnostics, print_lines
from lrgen.diagnostics.checking import check
from lrgen.diagnostics.formats import as_annotation, as_record, summary
from lrgen.pipeline import Compilation, Options
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.files import to_json


@click.command()
@options.grammars
@options.start
@options.lookahead
@click.option("--strict", is_flag=True, help="Exit with status 1 on warnings too.")
@options.output_format("text", "json", "github", "sarif")
def command(
    paths: Sequence[Path],
    start: str | None,
    lookahead: int | None,
    strict: bool,
    output_format: str,
) -> None:
    """Report errors, warnings and conflicts.

    Each FILE is a grammar, or a folder to search for grammars. `lrgen help CODE` explains the
    code at the end of a message.
    """
    found: dict[object, Diagnostic] = {}
    checked: list[Path] = []

    def check_one(compilation: Compilation) -> None:
        # Grammars that load the same file would each report its faults.
        new = {key: fault for fault in check(compilation) if (key := _identity(fault)) not in found}
        found.update(new)
        checked.append(compilation.path)
        if output_format == "text":
            print_diagnostics(new.values(), sys.stdout)

    failures = for_each_grammar(paths, Options(start, lookahead), check_one)
    diagnostics = list(found.values())
    if output_format == "json":
        print_array(map(as_record, diagnostics))
    elif output_format == "sarif":
        _print_sarif(diagnostics, failures)
    elif checked:
        print_lines(map(as_annotation, diagnostics) if output_format == "github" else ())
        print(summary(diagnostics, len(checked)))
    failing = (Severity.ERROR, Severity.WARNING) if strict else (Severity.ERROR,)
    sys.exit(2 if failures else int(any(fault.severity in failing for fault in diagnostics)))


def _identity(diagnostic: Diagnostic) -> object:
    span = diagnostic.span
    return span.source.path.resolve(), span.start, diagnostic.code, diagnostic.message


def _print_sarif(diagnostics: Sequence[Diagnostic], failures: Sequence[str]) -> None:
    from importlib.metadata import version

    from lrgen.diagnostics.checking import EXPLANATIONS
    from lrgen.diagnostics.formats import as_sarif

    print(to_json(as_sarif(diagnostics, EXPLANATIONS, version("lrgen"), failures)))
