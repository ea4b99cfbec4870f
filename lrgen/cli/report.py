"""`lrgen report`."""

import os
from pathlib import Path

import click

from lrgen.checks import errors_in
from lrgen.cli import options
from lrgen.errors import FileError
from lrgen.files import write_atomically
from lrgen.pipeline import Compilation, Options
from lrgen.report import html_report


@click.command("report")
@options.grammar
@click.option(
    "-o", "--output", type=options.FILE, required=True, help="The page to write, or - for stdout."
)
@options.start
@options.lookahead
@options.examples
def command(
    grammar: Path, output: Path, start: str | None, lookahead: int | None, examples: Path | None
) -> None:
    """Write an HTML page that links rules, states and conflicts."""
    compilation = Compilation(grammar, Options(start, lookahead, examples=examples))
    _refuse_to_replace_an_input(compilation, output)
    page = html_report(compilation).encode(errors="replace")
    if str(output) == "-":
        click.echo(page, nl=False)
    else:
        write_atomically(output, page)
    if errors_in(compilation):
        click.echo(f"{grammar} has errors; the report lists them.", err=True)
        raise SystemExit(1)


def _refuse_to_replace_an_input(compilation: Compilation, output: Path) -> None:
    inputs = [source.path for source in compilation.program.sources]
    inputs += (path for path, _ in compilation.grammar.settings.examples)
    inputs += filter(None, [compilation.options.examples])
    if any(os.path.realpath(each) == os.path.realpath(output) for each in inputs):
        raise FileError(f"{output} is an input of the report; give -o another file")
