"""From the files that a user names to their compilations."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from lrgen.cli.output import complain, print_diagnostics
from lrgen.cli.progress import ProgressBar
from lrgen.compiler.tables.storage import is_table_file
from lrgen.pipeline import Compilation, Options
from lrgen.support.errors import FileError, LrgenError
from lrgen.tools.discovery import find_grammars


def open_grammar(path: Path, options: Options) -> Compilation:
    if is_table_file(path):
        raise FileError(f"{path}: these are compiled tables; this command needs the grammar")
    return Compilation(path, options, progress=ProgressBar("Training"))


def refuse_options_for_tables(path: Path, options: Options) -> None:
    for name, value in vars(options).items():
        if value is not None:
            flag = f"--{name.replace('_', '-')}"
            raise click.UsageError(f"{path} is already compiled; give {flag} to `lrgen compile`.")


def report_errors(compilation: Compilation) -> bool:
    """Prints the grammar's errors on stderr, and tells whether it has any."""
    from lrgen.diagnostics import errors_in

    errors = errors_in(compilation)
    sys.stdout.flush()
    print_diagnostics(errors, sys.stderr)
    return bool(errors)


def report_skipped_examples(compilation: Compilation) -> None:
    for skipped in compilation.training_set.skipped:
        complain(skipped)


def for_each_grammar(
    paths: Sequence[Path], options: Options, work: Callable[[Compilation], None]
) -> list[str]:
    """An unusable file does not stop the rest. Returns what was said about such files."""
    found, failures = find_grammars(paths)
    for failure in failures:
        complain(f"Error: {failure}")
    for path in found:
        try:
            work(open_grammar(path, options))
        except LrgenError as error:
            failures.append(str(error) if str(path) in str(error) else f"{path}: {error}")
            complain(f"Error: {failures[-1]}")
    return failures
