"""Generates for a stream of logical forms, and writes each sentence as soon as it is found."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import BinaryIO, TypeAlias

from lrgen.generator.forest import Work
from lrgen.generator.generator import Generator
from lrgen.pipeline import Compilation
from lrgen.support.batch import in_order
from lrgen.support.errors import LrgenError, ReadError
from lrgen.support.files import to_json
from lrgen.support.prose import as_prose
from lrgen.syntax import read_examples, read_lf
from lrgen.terms import Term
from lrgen.terms.writing import write_term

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


def answer_all(
    answerer: Answerer, questions: Iterable[Question], jobs: int, write: Write
) -> Iterator[tuple[Question, str]]:
    """Writes the answers, and yields the questions that had none."""
    answer = answerer.answer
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


def questions_in(stream: BinaryIO, name: str) -> Iterator[Question]:
    return map(itemgetter(0, 1, 4), read_examples(stream, name))


def example_line(compilation: Compilation, lf: Term, sentence: str, is_json: bool) -> str:
    """A line of an example file. JSON stands in where a column would lose text."""
    text = write_term(lf, compilation.program.operators)
    fits_a_column = "\t" not in sentence and sentence.strip().splitlines() == [sentence]
    if is_json or not fits_a_column:
        return to_json({"lf": text, "sentences": [sentence]})
    return f"{text}\t{sentence}"
