"""`lrgen generate`"""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from itertools import chain
from operator import itemgetter
from pathlib import Path

import click

from lrgen.batch import in_order
from lrgen.cli import options
from lrgen.cli.answers import Answerer, Layout, Question
from lrgen.cli.grammars import (
    open_grammar,
    refuse_options_for_tables,
    report_errors,
    report_skipped_examples,
)
from lrgen.cli.inputs import input_name, open_input
from lrgen.cli.output import complain, to_json
from lrgen.cli.progress import with_progress
from lrgen.generation.generator import Generator
from lrgen.generation.work import Work
from lrgen.pipeline import Compilation, Options
from lrgen.reading import read_examples
from lrgen.tables.storage import is_table_file, load_tables

_ARGUMENT = 0
"""The line number of a logical form that is given on the command line."""
_LONGEST_QUOTE = 60


@click.command()
@options.grammar
@click.argument("lfs", metavar="[LF]...", type=options.text, nargs=-1)
@click.option(
    "--input", "source", type=options.FILE, help="Read a logical form a line. `-` is stdin."
)
@click.option("--all", "wants_all", is_flag=True, help="Print every paraphrase.")
@click.option(
    "--limit", type=click.IntRange(min=1), metavar="N", help="Print up to N paraphrases of each."
)
@options.prose
@options.start
@options.lookahead
@options.examples
@options.jobs
@options.text_or_json
@click.option("--stats", is_flag=True, help="End stderr with the reductions made and discarded.")
def command(
    grammar: Path,
    lfs: Sequence[str],
    source: Path | None,
    wants_all: bool,
    limit: int | None,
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
    Example:
      lrgen generate grammar.dcg 'see(mary, john)'
    """
    if not lfs and source is None:
        raise click.UsageError("Give a logical form, or --input FILE, or `--input -` for stdin.")
    is_batch = source is not None or len(lfs) > 1
    most = min(limit, sys.maxsize) if limit else None if wants_all else 1
    layout = Layout(most, output_format == "json", prose, is_batch)
    name = input_name(source) if source else ""
    with open_input(source) if source else nullcontext() as stream:
        given = Options(start, lookahead, examples=examples)
        generator, compilation, has_failed = _load(grammar, given)
        answerer = Answerer(generator, compilation, layout, stats)
        questions: Iterable[Question] = [(_ARGUMENT, each, None) for each in lfs]
        if stream:
            questions = chain(questions, map(itemgetter(0, 1, 4), read_examples(stream, name)))
        questions = with_progress(questions, "Generating")
        for question, problem in _answer_all(answerer, questions, jobs):
            complain(f"{_place(question, name)}: {problem}")
            has_failed = True
    if stats:
        complain(to_json(answerer.work._asdict()))
    sys.exit(int(has_failed))


def _load(path: Path, given: Options) -> tuple[Generator, Compilation | None, bool]:
    """Also tells whether the grammar has errors."""
    if is_table_file(path):
        refuse_options_for_tables(path, given)
        return Generator(load_tables(path)), None, False
    compilation = open_grammar(path, given)
    has_errors = report_errors(compilation)
    report_skipped_examples(compilation)
    return compilation.generator, compilation, has_errors


def _answer_all(
    answerer: Answerer, questions: Iterable[Question], jobs: int
) -> Iterator[tuple[Question, str]]:
    """Prints the answers, and yields the questions that had none."""
    write, answer = sys.stdout.write, answerer.answer
    if jobs == 1:
        for question in questions:
            if problem := answer(question, write):
                yield question, problem
        return
    reductions = discarded = 0
    for text, failure, made, unused in in_order(answerer.answer_apart, questions, jobs):
        write(text)
        reductions += made
        discarded += unused
        if failure:
            yield failure
    answerer.work = Work(reductions, discarded)


def _place(question: Question, name: str) -> str:
    line, text, _ = question
    if line != _ARGUMENT:
        return f"{name}:{line}"
    return f"`{text}`" if len(text) <= _LONGEST_QUOTE else f"`{text[:_LONGEST_QUOTE]}...`"
