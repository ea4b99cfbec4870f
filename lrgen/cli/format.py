"""`lrgen format`"""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import for_each_grammar
from lrgen.cli.output import print_diagnostics
from lrgen.pipeline import Compilation, Options
from lrgen.support.files import resolved
from lrgen.support.prose import counted
from lrgen.tools.formatting import format_file, sources_to_format


@click.command()
@options.grammars
@click.option(
    "--check", is_flag=True, help="Write nothing. Exit with status 1 if a file would change."
)
def command(paths: Sequence[Path], check: bool) -> None:
    """Line up arrows and wrap long rules, in place.

    Each FILE is a grammar, or a folder to search for grammars. Only white space changes, and a
    clause with a syntax error is left as it is.
    """
    changes: dict[Path, bool] = {}
    has_errors = False

    def format_one(compilation: Compilation) -> None:
        nonlocal has_errors
        program = compilation.program
        for source in sources_to_format(program, paths):
            if (key := resolved(source.path)) not in changes:
                changes[key] = format_file(program, source, writes=not check)
                if changes[key]:
                    print(f"{'Would reformat' if check else 'Reformatted'} {source.path}")
                errors = [
                    error
                    for error in program.errors
                    if error.span.source is source and error.code == "syntax-error"
                ]
                sys.stdout.flush()
                print_diagnostics(errors, sys.stderr)
                has_errors |= bool(errors)

    failures = for_each_grammar(paths, Options(), format_one)
    if unchanged := list(changes.values()).count(False):
        print(f"{counted(unchanged, 'file')} unchanged")
    sys.exit(2 if failures else int(has_errors or (check and any(changes.values()))))
