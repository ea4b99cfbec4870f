"""Parses a stream of sentences, and prints their logical forms."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import BinaryIO

from lrgen.parser import Parser
from lrgen.pipeline import Compilation
from lrgen.support.errors import LrgenError, NoParse
from lrgen.support.files import to_json
from lrgen.syntax import read_lines


class ReadingWriter:
    """Writes the logical forms of a sentence. Each method returns what went wrong, if anything."""

    def __init__(
        self, compilation: Compilation, limit: int | None, write: Callable[[str], object]
    ) -> None:
        self._parser = Parser(compilation.normal)
        self._notation = compilation.program.notation
        self._limit = limit
        self._write = write

    def as_text(self, sentence: str) -> LrgenError | None:
        try:
            for lf in islice(self._parser.parse(sentence), self._limit):
                self._write(f"{self._notation.write(lf)}\n")
        except LrgenError as error:
            return error
        return None

    def as_json(self, sentence: str) -> LrgenError | None:
        lfs: list[str] = []
        fields: dict[str, object] = {"sentence": sentence, "lfs": lfs}
        records, declared = list[object](), self._notation.records
        if declared.types:
            fields["records"] = records
        failure = None
        try:
            for lf in islice(self._parser.parse(sentence), self._limit):
                records.append(declared.data(lf) if declared.type_of(lf) else None)
                lfs.append(self._notation.write(lf))
        except LrgenError as error:
            fields["reason" if isinstance(error, NoParse) else "error"] = str(error)
            failure = error
        self._write(f"{to_json(fields)}\n")
        return failure


def sentences_in(stream: BinaryIO, name: str) -> Iterator[tuple[str, str]]:
    """Each line that is not blank, after its place."""
    lines = enumerate(read_lines(stream, name), 1)
    return ((f"{name}:{number}", line) for number, line in lines if line.strip())
