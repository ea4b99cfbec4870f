"""`lrgen check`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import for_each_grammar, open_grammar
from lrgen.cli.output import complain, print_array, print_diagnostics, print_lines
from lrgen.diagnostics.checking import check
from lrgen.diagnostics.formats import as_annotation, as_record, summary
from lrgen.pipeline import Compilation, Options
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.files import to_json
from lrgen.support.terminal import visible


@click.command()
@options.grammars
@options.start
@options.lookahead
@click.option("--strict", is_flag=True, help="Exit with status 1 on warnings too.")
@click.option("--fix", is_flag=True, help="Apply a repair that the inline examples verify.")
@click.option("--diff", is_flag=True, help="Print that repair as a patch, and write nothing.")
@options.output_format("text", "json", "github", "sarif")
def command(
    paths: Sequence[Path],
    start: str | None,
    lookahead: int | None,
    strict: bool,
    fix: bool,
    diff: bool,
    output_format: str,
) -> None:
    """Report errors, warnings and conflicts.

    Each FILE is a grammar, or a folder to search for grammars. `lrgen help CODE` explains the
    code at the end of a message. --fix changes one token, and only if all inline examples then
    hold and no other edit was found with which they do.
    """
    if diff and output_format != "text":
        raise click.UsageError(f"--diff prints a patch, so it cannot also print {output_format}.")
    # A patch has stdout to itself.
    stream = sys.stderr if diff else sys.stdout
    found: dict[object, Diagnostic] = {}
    checked: list[Path] = []

    def check_one(compilation: Compilation) -> None:
        if fix or diff:
            compilation = _repair(compilation, writes=not diff)
        # Grammars that load the same file would each report its faults.
        new = {key: fault for fault in check(compilation) if (key := _identity(fault)) not in found}
        found.update(new)
        checked.append(compilation.path)
        if output_format == "text":
            print_diagnostics(new.values(), stream)

    failures = for_each_grammar(paths, Options(start, lookahead), check_one)
    diagnostics = list(found.values())
    if output_format == "json":
        print_array(map(as_record, diagnostics))
    elif output_format == "sarif":
        _print_sarif(diagnostics, failures)
    elif checked:
        print_lines(map(as_annotation, diagnostics) if output_format == "github" else ())
        print(summary(diagnostics, len(checked)), file=stream)
    failing = (Severity.ERROR, Severity.WARNING) if strict else (Severity.ERROR,)
    sys.exit(2 if failures else int(any(fault.severity in failing for fault in diagnostics)))


def _repair(compilation: Compilation, writes: bool) -> Compilation:
    """The grammar as it stands afterwards."""
    from lrgen.tools.fixing import as_diff, sole_repair
    from lrgen.tools.testing.text_files import apply_edits

    repair = sole_repair(compilation)
    if repair and writes:
        apply_edits(repair.edits)
        complain(f"{repair.edits[0][0]}: fixed: {repair.title}")
        return open_grammar(compilation.path, compilation.options)
    for line in as_diff(repair) if repair else ():
        sys.stdout.write(visible(line.rstrip("\r\n")) + "\n" if sys.stdout.isatty() else line)
    sys.stdout.flush()
    return compilation


def _identity(diagnostic: Diagnostic) -> object:
    span = diagnostic.span
    return span.source.path.resolve(), span.start, diagnostic.code, diagnostic.message


def _print_sarif(diagnostics: Sequence[Diagnostic], failures: Sequence[str]) -> None:
    from importlib.metadata import version

    from lrgen.diagnostics.checking import EXPLANATIONS
    from lrgen.diagnostics.formats import as_sarif

    print(to_json(as_sarif(diagnostics, EXPLANATIONS, version("lrgen"), failures)))
