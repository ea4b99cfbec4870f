"""Changes some lines of a text file, and no other byte of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from lrgen.support import limits
from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically
from lrgen.support.source import Source, Span
from lrgen.syntax import decode

_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_LEGACY = ("cp1252", "latin-1")
_DECLARATION = re.compile(rb"encoding\(\s*'?([\w-]+)")
_MARK = "\ufeff"


@dataclass(frozen=True)
class TextFile:
    data: bytes
    source: Source

    @classmethod
    def of(cls, data: bytes, path: Path) -> "TextFile":
        return cls(data, Source(path, decode(data, path)))

    @classmethod
    def read(cls, path: Path) -> "TextFile":
        try:
            with path.open("rb") as file:
                return cls.of(file.read(limits.FILE_BYTES + 1), path)
        except OSError as error:
            raise FileError(f"{path}: cannot be read: {(error.strerror or '').lower()}") from None

    def with_edits(self, edits: Sequence[tuple[Span, str]]) -> bytes:
        """The edits are in order, and do not overlap. Raises FileError."""
        text, starts = self.source.text, [*self.source.line_starts, None]
        changes: dict[int, str] = {}
        for span, new in reversed(edits):
            (first, start), (last, end) = map(self.source.position, (span.start, span.end))
            before = text[span.start - start + 1 : span.start]
            after = changes.get(last, text[starts[last - 1] : starts[last]])[end - 1 :]
            changes |= dict.fromkeys(range(first, last + 1), "")
            changes[first] = before + new + after
        return self.with_lines(changes)

    def with_lines(self, changes: Mapping[int, str]) -> bytes:
        """Each change replaces a 1-based line with its line break. Raises FileError."""
        text, starts = self.source.text, self.source.line_starts
        old = [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
        new = [changes.get(number, line) for number, line in enumerate(old, 1)]
        names = (name.decode() for name in _DECLARATION.findall(self.data))
        declared = tuple(name.replace("iso_latin_", "latin") for name in names)
        data = _recoded(self.data, text, "".join(new), (*_UNICODE, *declared, *_LEGACY))
        if data is None:
            # The lines of one file may be in different encodings.
            lines = zip(self.data.splitlines(keepends=True), old, new, strict=False)
            recoded = [_recoded(*line, ("utf-8", *_LEGACY)) for line in lines]
            data = b"".join(line or b"" for line in recoded)
        if decode(data, self.source.path) != "".join(new):
            path = self.source.path
            raise FileError(f"{path}: its encoding cannot hold the new text; save it as UTF-8")
        return data


def apply_edits(edits: Sequence[tuple[Span, str]]) -> None:
    """Rewrites one file atomically, keeping its encoding and its line ends. Raises FileError."""
    source = edits[0][0].source
    file = TextFile.read(source.path)
    if file.source.text != source.text:
        raise FileError(f"{source.path}: it changed after it was read, so it is left as it is")
    write_atomically(source.path, file.with_edits(sorted(edits, key=lambda edit: edit[0].start)))


def _recoded(data: bytes, old: str, new: str, encodings: tuple[str, ...]) -> bytes | None:
    """`new`, in the first encoding in which `data` spells `old`."""
    if new == old:
        return data
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except (ValueError, LookupError):
            continue
        if text.removeprefix(_MARK) == old:
            return (text.removesuffix(old) + new).encode(encoding, "replace")
    return None
