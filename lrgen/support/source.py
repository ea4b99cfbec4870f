"""Source texts and places in them."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

_LINE_BREAK = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True, eq=False)
class Source:
    """A file's text. Only CR, LF and CRLF end a line, as in editors."""

    path: Path
    text: str

    def __repr__(self) -> str:
        return f"Source({str(self.path)!r})"

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in _LINE_BREAK.finditer(self.text))]

    @property
    def line_break(self) -> str:
        """The file's own, for lines that are added to it."""
        found = _LINE_BREAK.search(self.text)
        return found[0] if found else "\n"

    def position(self, offset: int) -> tuple[int, int]:
        """The 1-based line and column of an offset, counting code points."""
        line = bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line(self, number: int) -> str:
        """The text of a 1-based line, without its line break."""
        starts = self.line_starts
        end = starts[number] if number < len(starts) else len(self.text)
        return self.text[starts[number - 1] : end].rstrip("\r\n")


@dataclass(frozen=True, slots=True)
class Span:
    """The characters of a source from `start` up to, but not including, `end`."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    def __str__(self) -> str:
        line, column = self.source.position(self.start)
        return f"{self.source.path}:{line}:{column}"


def edited(edits: Iterable[tuple[Span, str]]) -> dict[Source, str]:
    """The new text of each source in which spans are replaced. They must not overlap."""
    pieces: dict[Source, list[str]] = {}
    done: dict[Source, int] = {}
    for span, new in sorted(edits, key=lambda edit: edit[0].start):
        source = span.source
        pieces.setdefault(source, []).extend((source.text[done.get(source, 0) : span.start], new))
        done[source] = span.end
    return {source: "".join(pieces[source]) + source.text[done[source] :] for source in pieces}
