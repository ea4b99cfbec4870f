"""`lrgen report`."""

from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import refuse_to_overwrite_sources
from lrgen.diagnostics.checking import errors_in
from lrgen.pipeline import Compilation, Options
from lrgen.support.files import write_atomically
from lrgen.tools.report import html_report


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
    is_for_stdout = str(output) == "-"
    if not is_for_stdout:
        refuse_to_overwrite_sources(output, compilation)
    page = html_report(compilation).encode(errors="replace")
    if is_for_stdout:
        click.echo(page, nl=False)
    else:
        write_atomically(output, page)
    if errors_in(compilation):
        click.echo(f"{grammar} has errors; the report lists them.", err=True)
        raise SystemExit(1)
