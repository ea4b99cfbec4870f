"""The client's terms: what it can do, how it names files, and how it counts columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import to_fs_path

from lrgen import ide
from lrgen_server.workspace import Document

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass(frozen=True)
class Client:
    capabilities: types.ClientCapabilities = field(default_factory=types.ClientCapabilities)
    encoding: str = "utf-16"
    shows_results: bool = False
    """Whether it displays what commands return."""
    name: str = ""

    def capability(self, name: str) -> Any:
        """By its dotted path, such as `text_document.hover.content_format`; None if not given."""
        found: object = self.capabilities
        for part in name.split("."):
            found = getattr(found, part, None)
        return found


def file_name(uri: str, folder: Path) -> Path:
    """A buffer that is no file, such as `untitled:1`, gets a name of its own in `folder`."""
    # pygls would drop all that follows a semicolon.
    name = to_fs_path(uri.replace(";", "%3B"))
    return Path(name) if name else folder / quote(uri.replace(":", "-", 1), safe="")


class Places:
    """Translates offsets into URIs, lines and columns, for the documents open at one moment."""

    def __init__(self, encoding: str, documents: Mapping[Path, Document]) -> None:
        self._codec, self._unit = _CODECS[encoding]
        self._documents = dict(documents)
        self._resolved: dict[Path, Path] = {}

    def width(self, text: str) -> int:
        """In the client's code units."""
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def line_and_column(self, source: ide.Source, offset: int) -> tuple[int, int]:
        line, column = source.position(offset)
        if source.text.isascii():
            return line - 1, column - 1
        return line - 1, self.width(source.text[offset - column + 1 : offset])

    def position(self, source: ide.Source, offset: int) -> types.Position:
        return types.Position(*self.line_and_column(source, offset))

    def offset(self, source: ide.Source, position: types.Position) -> int:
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

    def span(self, source: ide.Source, where: types.Range) -> ide.Span:
        start, end = sorted(self.offset(source, end) for end in (where.start, where.end))
        return ide.Span(source, start, end)

    def range(self, span: ide.Span) -> types.Range:
        return types.Range(*(self.position(span.source, end) for end in (span.start, span.end)))

    def path(self, source: ide.Source) -> Path:
        if source.path not in self._resolved:
            self._resolved[source.path] = ide.resolved(source.path)
        return self._resolved[source.path]

    def uri(self, path: Path) -> str:
        document = self._documents.get(path)
        return document.uri if document else path.absolute().as_uri()

    def location(self, span: ide.Span) -> types.Location:
        return types.Location(self.uri(self.path(span.source)), self.range(span))

    def edit(self, edits: Iterable[tuple[ide.Span, str]]) -> types.WorkspaceEdit:
        """The same edit, reached through two grammars, is made once."""
        changes: dict[str, list[types.TextEdit]] = {}
        distinct = {(self.path(span.source), span.start, text): span for span, text in edits}
        for (path, _, text), span in distinct.items():
            changes.setdefault(self.uri(path), []).append(types.TextEdit(self.range(span), text))
        return types.WorkspaceEdit(changes=changes)
