"""`lrgen generate`"""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import TypeAlias

import click

from lrgen.cli import options
from lrgen.cli.grammars import (
    open_grammar,
    refuse_options_for_tables,
    report_errors,
    report_skipped_examples,
)
from lrgen.cli.options import input_name, open_input
from lrgen.cli.output import complain, to_json
from lrgen.cli.progress import with_progress
from lrgen.compiler.tables.storage import is_table_file, load_tables
from lrgen.generator.forest import Work
from lrgen.generator.generator import Generator
from lrgen.pipeline import Compilation, Options
from lrgen.support.batch import in_order
from lrgen.support.errors import LrgenError, ReadError
from lrgen.support.prose import as_prose
from lrgen.syntax import read_examples, read_lf
from lrgen.terms import Term

Question: TypeAlias = tuple[int, str, str | None]
"""A line number, the text of a logical form, and what is wrong with the line."""
Write: TypeAlias = Callable[[str], object]

_NO_WORK = Work()


@dataclass(frozen=True)
class Layout:
    limit: int | None
    """The most sentences to print for a logical form."""
    is_json: bool
    is_prose: bool
    is_batch: bool
    """Whether there may be several logical forms, whose answers a reader must tell apart."""


class Answerer:
    def __init__(
        self, generator: Generator, source: Compilation | None, layout: Layout, counts_work: bool
    ) -> None:
        self._generator = generator
        self._operators = generator.tables.operators
        self._source = source
        self._layout = layout
        self._counts_work = counts_work
        self._is_plain = layout == Layout(1, False, False, True) and not counts_work
        self.work = _NO_WORK

    def __getstate__(self) -> dict[str, object]:
        """A worker reads the grammar itself, and only if it has a failure to explain."""
        source = self._source and Compilation(self._source.path, self._source.options)
        return {**vars(self), "_source": source}

    def answer(self, question: Question, write: Write) -> str | None:
        """Writes the sentences as they are found. Returns what went wrong, if anything did."""
        _, text, fault = question
        if self._is_plain and fault is None:
            # Nearly every line of a corpus ends here.
            try:
                sentence = self._generator.first(read_lf(text, self._operators))
            except LrgenError as error:
                fault = str(error)
            else:
                if sentence is not None and sentence.isprintable():
                    write(sentence + "\n")
                    return None
        return self._answer_in_full(text, fault, write)

    def answer_apart(self, question: Question) -> tuple[str, tuple[Question, str] | None, int, int]:
        """For a worker: the text, what went wrong, and the work, as values that pickle fast."""
        pieces: list[str] = []
        problem = self.answer(question, pieces.append)
        work, self.work = self.work, _NO_WORK
        return "".join(pieces), None if problem is None else (question, problem), *work

    def _answer_in_full(self, text: str, error: str | None, write: Write) -> str | None:
        layout = self._layout
        if layout.is_json:
            write(f'{{"lf": {to_json(text)}, "sentences": [')
        count, reason = 0, None
        try:
            if error is not None:
                raise ReadError(error)
            lf = read_lf(text, self._operators)
            for count, sentence in enumerate(self._sentences(lf), 1):
                write(self._printed(sentence, count))
            reason = None if count else self._why_not(lf)
        except LrgenError as raised:
            error = str(raised)
        if layout.is_json:
            field, value = ("error", error) if error else ("reason", reason)
            write(f'], "{field}": {to_json(value)}}}\n' if value else "]}\n")
        elif layout.is_batch and (layout.limit != 1 or not count):
            write("\n")
        return error or (reason and f"no sentence: {reason}")

    def _sentences(self, lf: Term) -> Iterator[str]:
        if not self._counts_work:
            return islice(self._generator.sentences(lf), self._layout.limit)
        forest = self._generator.forest(lf)
        self.work = self.work.plus(forest.work())
        return islice(forest.sentences(), self._layout.limit)

    def _printed(self, sentence: str, count: int) -> str:
        layout = self._layout
        if layout.is_prose:
            sentence = as_prose(sentence)
        if layout.is_json:
            return to_json(sentence) if count == 1 else f", {to_json(sentence)}"
        if layout.is_batch:
            sentence = sentence.replace("\n", "\\n").replace("\r", "\\r")
        return sentence + "\n"

    def _why_not(self, lf: Term) -> str:
        from lrgen.diagnostics.explaining import why_not

        if self._source is None:
            return why_not(self._generator, lf).message
        return why_not(self._generator, lf, self._source.normal, self._source.inverted).message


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
