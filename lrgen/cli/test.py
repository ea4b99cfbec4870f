"""`lrgen test`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, refuse_to_overwrite_sources
from lrgen.cli.options import input_name
from lrgen.cli.output import ProgressBar, complain, print_diagnostics, print_lines
from lrgen.diagnostics.checking import errors_in
from lrgen.diagnostics.examples.comparison import ExampleRunner
from lrgen.pipeline import Compilation, Options
from lrgen.support import limits
from lrgen.support.files import write_atomically
from lrgen.support.terminal import visible
from lrgen.tools.testing.coverage import coverage
from lrgen.tools.testing.reports import (
    coverage_lines,
    failure_lines,
    fault_lines,
    junit_xml,
    total_lines,
)
from lrgen.tools.testing.suite import Example, Result, examples_in, inline_examples, run
from lrgen.tools.testing.text_files import TextFile
from lrgen.tools.testing.updating import update

_STDIN = Path("-")
_GRAMMAR_SUFFIXES = (".dcg", ".pl", ".pro", ".fcfg", ".cfg")
_NO_EXAMPLES = (
    "There are no examples to run. Write `%? LF` and `%= sentence` lines in the grammar "
    "(`#?` and `#=` in an .fcfg file), or name an example file that has some."
)


@click.command()
@options.grammar
@click.argument("files", metavar="[FILE]...", type=options.FILE, nargs=-1)
@click.option("--junit", type=options.FILE, help="Write the results there as JUnit XML.")
@click.option("--update", "wants_update", is_flag=True, help="Record what the grammar now gives.")
@click.option("--pin", is_flag=True, help="With --update, record each first sentence as the first.")
@click.option("--prose", is_flag=True, help="With --update, record sentences as prose.")
@options.start
def command(
    grammar: Path,
    files: Sequence[Path],
    junit: Path | None,
    wants_update: bool,
    pin: bool,
    prose: bool,
    start: str | None,
) -> None:
    """Run inline examples and example files.

    A `%=` line, or a sentence after a tab, must be among the sentences of its logical form. A
    `%=1` line, or "first" in JSON, must be the first of them, and "sentences" all of them. A FILE
    of `-` is stdin.

    \b
    Example:
      lrgen test grammar.dcg examples.lf --junit results.xml
    """
    if (pin or prose) and not wants_update:
        raise click.UsageError("--pin and --prose say what --update writes; give it too.")
    compilation = open_grammar(grammar, Options(start))
    _check_usage(compilation, files, junit, wants_update)
    examples = [*inline_examples(compilation)]
    examples += (
        example
        for path in dict.fromkeys(files)
        for example in examples_in(compilation, _read(path))
    )
    errors = errors_in(compilation)
    print_diagnostics(errors, sys.stderr)
    results = _run_all(compilation, examples)
    if wants_update and errors:
        complain("Nothing was updated, because the grammar has errors.")
    elif wants_update:
        results = update(compilation, results, pin=pin, prose=prose)
    print_lines(map(visible, _report(compilation, results, locates=not (errors or wants_update))))
    if junit:
        write_atomically(junit, junit_xml(results, errors))
    sys.exit(int(bool(errors) or any(result.has_failed for result in results)))


def _check_usage(
    compilation: Compilation, files: Sequence[Path], junit: Path | None, wants_update: bool
) -> None:
    for path in files:
        if path.suffix in _GRAMMAR_SUFFIXES:
            raise click.UsageError(f"{path} is not an example file; test one grammar at a time.")
    if wants_update and _STDIN in files:
        raise click.UsageError("--update cannot rewrite stdin; name a file.")
    if junit:
        refuse_to_overwrite_sources(junit, compilation, files, "--junit")


def _read(path: Path) -> TextFile:
    if path == _STDIN:
        return TextFile.of(sys.stdin.buffer.read(limits.FILE_BYTES + 1), Path(input_name(path)))
    return TextFile.read(path)


def _run_all(compilation: Compilation, examples: Sequence[Example]) -> list[Result]:
    results: list[Result] = []
    runner = ExampleRunner()
    with ProgressBar("Testing") as progress:
        for example in examples:
            progress(len(results), len(examples))
            results.append(run(compilation, example, runner))
    return results


def _report(compilation: Compilation, results: Sequence[Result], locates: bool) -> list[str]:
    if not results:
        return [_NO_EXAMPLES]
    said = (result.found for result in results if result.found.sentences)
    used = coverage(compilation, (found.lf for found in said if found.lf is not None))
    failures = fault_lines(compilation, results) if locates else failure_lines(results)
    return [*failures, *coverage_lines(used), *total_lines(results)]
