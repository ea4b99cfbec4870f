"""`lrgen compile`"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import (
    for_each_grammar,
    refuse_to_overwrite_sources,
    report_errors,
    report_skipped_examples,
)
from lrgen.cli.output import complain
from lrgen.pipeline import Compilation, Options
from lrgen.support.errors import FileError
from lrgen.support.files import to_json
from lrgen.tools.table_files import SUFFIX, save_tables, sizes


@click.command()
@options.grammars
@click.option(
    "-o",
    "--output",
    type=click.Path(readable=False),
    help="The table file, or for several grammars a folder. By default, beside each grammar.",
)
@options.start
@options.lookahead
@options.fixed_depth
@options.examples
@click.option("--stats", is_flag=True, help="Print the tables' sizes as JSON, a line a grammar.")
def command(
    paths: Sequence[Path],
    output: str | None,
    start: str | None,
    lookahead: int | None,
    fixed_depth: int | None,
    examples: Path | None,
    stats: bool,
) -> None:
    """Write generation tables (.lrt).

    Each FILE is a grammar, or a folder to search for grammars. `lrgen generate` works from the
    tables alone.
    """
    options.one_kind_of_lookahead(lookahead, fixed_depth)
    folder = _output_folder(output, paths)
    written: dict[Path, Path] = {}
    faulty: list[Path] = []

    def compile_one(compilation: Compilation) -> None:
        source = compilation.path
        if report_errors(compilation):
            complain(f"{source}: no tables were written, because of the errors")
            faulty.append(source)
            return
        target = source.with_suffix(SUFFIX)
        target = folder / target.name if folder else Path(output or target)
        refuse_to_overwrite_sources(target, compilation)
        if (other := written.setdefault(target, source)) != source:
            raise FileError(f"{source}: {target} already holds the tables of {other}")
        report_skipped_examples(compilation)
        if folder:
            _make(folder)
        save_tables(compilation.executed.tables, target)
        if stats:
            print(to_json(sizes(compilation)))
        else:
            complain(f"Wrote {target}")

    failures = for_each_grammar(
        paths, Options(start, lookahead, fixed_depth, examples), compile_one
    )
    sys.exit(2 if failures else int(bool(faulty)))


def _output_folder(output: str | None, paths: Sequence[Path]) -> Path | None:
    if output is None:
        return None
    if output in ("", "-"):
        raise click.UsageError("-o takes the name of a file or a folder.")
    is_for_several = len(paths) > 1 or paths[0].is_dir()
    if is_for_several and output.endswith(SUFFIX):
        raise click.UsageError("For several grammars, -o takes a folder.")
    is_folder = is_for_several or output.endswith(("/", os.sep)) or Path(output).is_dir()
    return Path(output) if is_folder else None


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = (error.strerror or "").lower()
        raise FileError(f"{folder}: cannot make this folder: {reason}") from None
