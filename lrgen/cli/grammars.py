"""From the files that a user names to their compilations."""

import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import click

from lrgen.cli.output import ProgressBar, complain, print_diagnostics
from lrgen.pipeline import Compilation, Options
from lrgen.support.errors import FileError, LrgenError
from lrgen.tools.discovery import GRAMMAR_SUFFIXES, PROLOG_SUFFIXES, find_grammars
from lrgen.tools.table_files import is_table_file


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
    from lrgen.diagnostics.checking import errors_in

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


def refuse_to_overwrite_sources(
    target: Path, compilation: Compilation, others: Sequence[Path] = (), flag: str = "-o"
) -> None:
    """Raises FileError if the target is one of this grammar's inputs, or another grammar."""
    inputs = [*others, *(source.path for source in compilation.program.sources)]
    inputs += (path for path, _ in compilation.grammar.settings.examples)
    inputs += filter(None, [compilation.options.examples])
    is_grammar = target.suffix.lower() in (*GRAMMAR_SUFFIXES, *PROLOG_SUFFIXES)
    if (is_grammar and target.exists()) or any(_is_same(path, target) for path in inputs):
        raise FileError(f"{target}: this would overwrite a source file; choose another {flag}")


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
