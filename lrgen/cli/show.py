"""`lrgen show`"""

import sys
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import (
    open_grammar,
    refuse_options_for_tables,
    report_errors,
    report_skipped_examples,
)
from lrgen.cli.output import print_array, print_lines
from lrgen.pipeline import Options
from lrgen.tools.listings import listing, records, table_lines, table_records
from lrgen.tools.table_files import is_table_file, load_tables


@click.command()
@click.argument("stage", type=click.Choice(["normal", "inverted", "states", "tables"]))
@options.grammar
@options.start
@options.lookahead
@options.fixed_depth
@options.examples
@options.output_format("text", "json", "dot")
def command(
    stage: str,
    grammar: Path,
    start: str | None,
    lookahead: int | None,
    fixed_depth: int | None,
    examples: Path | None,
    output_format: str,
) -> None:
    """Print a stage of compilation.

    \b
    normal    each rule, by how it handles meaning
    inverted  the rules for each goal, from a functor to its words
    states    the sets of items; `--format dot` gives their graph
    tables    the descend, goto and reduce entries; GRAMMAR may be a .lrt file
    """
    options.one_kind_of_lookahead(lookahead, fixed_depth)
    if output_format == "dot" and stage != "states":
        raise click.UsageError("--format dot is for `lrgen show states`.")
    given = Options(start, lookahead, fixed_depth, examples)
    if stage == "tables" and is_table_file(grammar):
        refuse_options_for_tables(grammar, given)
        if output_format == "json":
            print_array(table_records(load_tables(grammar)))
        else:
            print_lines(table_lines(load_tables(grammar)))
        return

    compilation = open_grammar(grammar, given)
    has_errors = report_errors(compilation)
    if stage in ("states", "tables"):
        report_skipped_examples(compilation)
    if output_format == "json":
        print_array(records(compilation, stage))
    elif output_format == "dot":
        from lrgen.tools.report import states_dot

        print_lines(states_dot(compilation))
    else:
        print_lines(listing(compilation, stage))
    sys.exit(int(has_errors))
