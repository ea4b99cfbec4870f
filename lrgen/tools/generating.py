"""Generates for a stream of logical forms, and writes each sentence as soon as it is found."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any, BinaryIO, TypeAlias

from lrgen.generator.drawing import draw
from lrgen.generator.forest import Work
from lrgen.generator.generator import Generator
from lrgen.pipeline import Compilation
from lrgen.support.batch import in_order
from lrgen.support.errors import LrgenError, ReadError, SearchStopped
from lrgen.support.files import to_json
from lrgen.support.prose import as_prose
from lrgen.syntax import Notation, RecordError, read_examples
from lrgen.terms import Term

Question: TypeAlias = tuple[int | str, str | dict[str, Any], str | None]
"""A place in the input, the text of a logical form or a record's data, and what is wrong there."""
Write: TypeAlias = Callable[[str], object]

_NO_WORK = Work()


class Notice(str):
    """Something to say of an answer that is no failure."""


@dataclass(frozen=True)
class Layout:
    limit: int | None
    """The most sentences to print for a logical form."""
    format: str
    is_prose: bool
    is_batch: bool
    """Whether there may be several logical forms, whose answers a reader must tell apart."""
    seed: int | None = None


class Answerer:
    def __init__(
        self, generator: Generator, source: Compilation | None, layout: Layout, counts_work: bool
    ) -> None:
        self._generator = generator
        self.notation = generator.tables.notation
        self._source = source
        self._layout = layout
        self._counts_work = counts_work
        self._is_plain = layout == Layout(1, "text", layout.is_prose, True) and not counts_work
        self.noun = "field"
        """What the input calls a record's key."""
        self.work = _NO_WORK

    def __getstate__(self) -> dict[str, object]:
        """A worker reads the grammar itself, and only if it has a failure to explain."""
        source = self._source and Compilation(self._source.path, self._source.options)
        return {**vars(self), "_source": source}

    def answer(self, question: Question, write: Write) -> str | None:
        """Writes the sentences as they are found. Returns what went wrong, if anything did."""
        _, given, fault = question
        if self._is_plain and fault is None:
            # Nearly every line of a corpus ends here.
            try:
                notation = self.notation
                lf = (
                    notation.read_lf(given)
                    if isinstance(given, str)
                    else notation.records.term(given)
                )
                sentence = self._generator.first(lf)
            except LrgenError as error:
                fault = self._message(error)
            else:
                if sentence is not None and sentence.isprintable():
                    write(f"{as_prose(sentence) if self._layout.is_prose else sentence}\n")
                    return None
        return self._answer_in_full(given, fault, write)

    def answer_apart(self, question: Question) -> tuple[str, tuple[Question, str] | None, int, int]:
        """For a worker: the text, what went wrong, and the work, as values that pickle fast."""
        pieces: list[str] = []
        problem = self.answer(question, pieces.append)
        work, self.work = self.work, _NO_WORK
        return "".join(pieces), None if problem is None else (question, problem), *work

    def _answer_in_full(
        self, given: str | dict[str, Any], error: str | None, write: Write
    ) -> str | None:
        layout, notation = self._layout, self.notation
        if layout.format == "json":
            write(f'{{"lf": {to_json(given)}, "sentences": [')
        count, reason, notice, is_complete = 0, None, None, True
        try:
            if error is not None:
                raise ReadError(error)
            lf = notation.read_lf(given) if isinstance(given, str) else notation.records.term(given)
            for count, sentence in enumerate(self._sentences(lf), 1):
                write(self._printed(given, sentence, count))
            reason = None if count else no_sentence(self._generator, self._source, lf, self.noun)
        except LrgenError as raised:
            is_complete = not (count or isinstance(raised, SearchStopped))
            if count and isinstance(raised, SearchStopped):
                notice = Notice(f"there may be more sentences: {raised}")
            else:
                error = self._message(raised)
        if layout.format == "json":
            field, value = ("error", error) if error else ("reason", reason)
            write("]" if is_complete else '], "complete": false')
            write(f', "{field}": {to_json(value)}}}\n' if value else "}\n")
        elif layout.format == "text" and layout.is_batch and (layout.limit != 1 or not count):
            write("\n")
        return error or notice or (reason and f"no sentence: {reason}")

    def _message(self, error: LrgenError) -> str:
        return error.message(self.noun) if isinstance(error, RecordError) else str(error)

    def _sentences(self, lf: Term) -> Iterable[str]:
        forest = self._generator.forest(lf) if self._counts_work else None
        if forest:
            self.work = self.work.plus(forest.work())
        if self._layout.seed is not None:
            drawn = draw(self._generator, lf, self._layout.seed)
            return [] if drawn is None else [drawn]
        sentences = forest.sentences() if forest else self._generator.sentences(lf)
        return islice(sentences, self._layout.limit)

    def _printed(self, given: str | dict[str, Any], sentence: str, count: int) -> str:
        layout = self._layout
        if layout.is_prose:
            sentence = as_prose(sentence)
        if layout.format == "json":
            return to_json(sentence) if count == 1 else f", {to_json(sentence)}"
        if layout.format == "examples":
            lf = given if isinstance(given, str) else {k: v for k, v in given.items() if v != ""}
            return to_json({"lf": lf, "first": sentence}) + "\n"
        if layout.is_batch:
            sentence = sentence.replace("\n", "\\n").replace("\r", "\\r")
        return sentence + "\n"


def no_sentence(generator: Generator, source: Compilation | None, lf: Term, noun: str) -> str:
    """Why a logical form has no sentence. Of a record, it names the field, which `noun` calls."""
    from lrgen.diagnostics.explaining.diagnosis import why_not
    from lrgen.diagnostics.explaining.fields import field_at_fault

    if fault := field_at_fault(generator, generator.tables.notation.records, lf):
        return fault.message(noun)
    if source is None:
        return why_not(generator, lf).message
    return why_not(generator, lf, source.normal, source.inverted).message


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


def questions_in(stream: BinaryIO, name: str, notation: Notation) -> Iterator[Question]:
    return map(itemgetter(0, 1, 4), read_examples(stream, name, notation))


def example_line(compilation: Compilation, lf: Term, sentence: str, is_json: bool) -> str:
    """A line of an example file. JSON stands in where a column would lose text."""
    text = compilation.program.notation.write(lf)
    fits_a_column = "\t" not in sentence and sentence.strip().splitlines() == [sentence]
    if is_json or not fits_a_column:
        return to_json({"lf": text, "sentences": [sentence]})
    return f"{text}\t{sentence}"
