"""`lrgen generate`"""

import sys
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import (
    open_grammar,
    refuse_options_for_tables,
    report_errors,
    report_skipped_examples,
)
from lrgen.cli.options import input_name, open_input
from lrgen.cli.output import complain, quoted, with_progress
from lrgen.pipeline import Options
from lrgen.support.files import to_json
from lrgen.tools.generating import Answerer, Layout, Notice, Question, answer_all, questions_in
from lrgen.tools.record_files import RecordFile
from lrgen.tools.table_files import is_table_file, load_generator

_ARGUMENT = 0
"""The line number of a logical form that is given on the command line."""


@click.command()
@options.grammar
@click.argument("lfs", metavar="[LF]...", type=options.text, nargs=-1)
@click.option(
    "--input", "source", type=options.FILE, help="Read a logical form a line. `-` is stdin."
)
@click.option(
    "--records",
    type=options.FILE,
    help="Read records from CSV, TSV, a JSON array or JSON Lines. `-` is stdin.",
)
@click.option(
    "--ignore",
    metavar="COLUMN",
    multiple=True,
    help="Leave out a column of the records. Repeatable.",
)
@click.option("--all", "wants_all", is_flag=True, help="Print every paraphrase.")
@click.option(
    "--limit", type=click.IntRange(min=1), metavar="N", help="Print up to N paraphrases of each."
)
@click.option("--seed", type=int, metavar="N", help="Print a paraphrase that this number picks.")
@options.prose
@options.start
@options.lookahead
@options.examples
@options.jobs
@options.output_format("text", "json", "examples")
@click.option("--stats", is_flag=True, help="End stderr with the reductions made and discarded.")
def command(
    grammar: Path,
    lfs: Sequence[str],
    source: Path | None,
    records: Path | None,
    ignore: Sequence[str],
    wants_all: bool,
    limit: int | None,
    seed: int | None,
    prose: bool,
    start: str | None,
    lookahead: int | None,
    examples: Path | None,
    jobs: int,
    output_format: str,
    stats: bool,
) -> None:
    """Print the sentence for each logical form.

    GRAMMAR is a grammar or its compiled tables. Put `--` before an LF that begins with `-`.

    \b
    Examples:
      lrgen generate grammar.dcg 'see(mary, john)'
      lrgen generate grammar.dcg --records rows.csv --prose
    """
    if not (lfs or source or records):
        raise click.UsageError("Give a logical form, --input FILE or --records FILE. `-` is stdin.")
    if source and records:
        raise click.UsageError("Give --input or --records, not both.")
    if ignore and not records:
        raise click.UsageError("--ignore is for --records.")
    if sum((wants_all or limit is not None, seed is not None, output_format == "examples")) > 1:
        raise click.UsageError("Give only one of --all or --limit, --seed, and --format examples.")
    source = source or records
    is_batch = source is not None or len(lfs) > 1
    most = min(limit, sys.maxsize) if limit else None if wants_all else 1
    layout = Layout(most, output_format, prose, is_batch, seed)
    name = input_name(source) if source else ""
    with open_input(source) if source else nullcontext() as stream:
        given = Options(start, lookahead, examples=examples)
        answerer, has_failed = _answerer(grammar, given, layout, stats)
        questions: Iterable[Question] = [(_ARGUMENT, lf, None) for lf in lfs]
        if stream and records:
            file = RecordFile(stream, name, answerer.notation.records, ignore)
            for complaint in file.complaints:
                complain(complaint)
                has_failed = True
            answerer.noun, questions = file.noun, chain(questions, file.records)
        elif stream:
            questions = chain(questions, questions_in(stream, name, answerer.notation))
        questions = with_progress(questions, "Generating")
        for question, problem in answer_all(answerer, questions, jobs, sys.stdout.write):
            complain(f"{_place(question, name)}: {problem}")
            has_failed |= not isinstance(problem, Notice)
    if stats:
        complain(to_json(answerer.work._asdict()))
    sys.exit(int(has_failed))


def _answerer(path: Path, given: Options, layout: Layout, stats: bool) -> tuple[Answerer, bool]:
    """The answerer for a grammar or its tables, and whether the grammar has errors."""
    if is_table_file(path):
        refuse_options_for_tables(path, given)
        return Answerer(load_generator(path), None, layout, stats), False
    compilation = open_grammar(path, given)
    has_errors = report_errors(compilation)
    report_skipped_examples(compilation)
    return Answerer(compilation.generator, compilation, layout, stats), has_errors


def _place(question: Question, name: str) -> str:
    line, text, _ = question
    return quoted(str(text)) if line == _ARGUMENT else f"{name}:{line}"
