"""Translates between lrgen's offsets and the client's URIs, lines and columns."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from lsprotocol import types

from lrgen.support.files import resolved
from lrgen.support.source import Source, Span
from lrgen_server.documents import Document

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Places:
    """Serves one moment: `documents` are those that were open then."""

    def __init__(self, encoding: str, documents: Mapping[Path, Document]) -> None:
        self._codec, self._unit = _CODECS[encoding]
        self._documents = dict(documents)
        self._resolved: dict[Path, Path] = {}

    def width(self, text: str) -> int:
        """In the client's code units."""
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def line_and_column(self, source: Source, offset: int) -> tuple[int, int]:
        line, column = source.position(offset)
        if source.text.isascii():
            return line - 1, column - 1
        return line - 1, self.width(source.text[offset - column + 1 : offset])

    def position(self, source: Source, offset: int) -> types.Position:
        return types.Position(*self.line_and_column(source, offset))

    def offset(self, source: Source, position: types.Position) -> int:
        """A column past the end of a line means that end; one inside a character, its start."""
        if position.line >= len(source.line_starts):
            return len(source.text)
        line = source.line(position.line + 1)[: position.character]
        column, units = 0, 0
        for character in line:
            units += self.width(character)
            if units > position.character:
                break
            column += 1
        return source.line_starts[position.line] + column

    def span(self, source: Source, where: types.Range) -> Span:
        start, end = sorted(self.offset(source, each) for each in (where.start, where.end))
        return Span(source, start, end)

    def range(self, span: Span) -> types.Range:
        return types.Range(*(self.position(span.source, each) for each in (span.start, span.end)))

    def path(self, source: Source) -> Path:
        if source.path not in self._resolved:
            self._resolved[source.path] = resolved(source.path)
        return self._resolved[source.path]

    def uri(self, path: Path) -> str:
        document = self._documents.get(path)
        return document.uri if document else path.absolute().as_uri()

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(self.path(span.source)), self.range(span))

    def edit(self, edits: Iterable[tuple[Span, str]]) -> types.WorkspaceEdit:
        """The same edit, reached through two grammars, is made once."""
        changes: dict[str, list[types.TextEdit]] = {}
        distinct = {(self.path(span.source), span.start, text): span for span, text in edits}
        for (path, _, text), span in distinct.items():
            changes.setdefault(self.uri(path), []).append(types.TextEdit(self.range(span), text))
        return types.WorkspaceEdit(changes=changes)
