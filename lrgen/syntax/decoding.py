"""The one place where bytes become text."""

import codecs
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from lrgen.support import limits
from lrgen.support.errors import FileError

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_DECLARATION = re.compile(rb":-\s*+encoding\(\s*+'?([\w-]++)'?\s*+\)")
_CHUNK_BYTES = 2**16
_SNIFFED_CHARACTERS = 1024
_CONTINUATION_BYTES = "".join(map(chr, range(0x80, 0xC0)))

# Windows-1252 leaves five bytes undefined. Like Windows, read those as Latin-1 does.
_WINDOWS_1252 = {
    byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0xA0)
}


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {(error.strerror or '').lower()}") from None
    except ValueError:
        raise FileError(f"{str(path)!r} is not a valid file name") from None
    return decode(data, path)


def decode(data: bytes, path: Path | str) -> str:
    """By the byte order mark or `:- encoding(...)`; else as UTF-8, or failing that Windows-1252.

    Line ends are kept.
    """
    if len(data) > limits.FILE_BYTES:
        raise FileError(f"{path}: the file passes the size limit of {limits.FILE_BYTES >> 20} MiB")
    encoding = _wide_encoding(data) or _declared_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except UnicodeDecodeError as error:
        raise FileError(f"{path}: byte {error.start + 1} is not valid {encoding}") from None
    if "\0" in text[:_SNIFFED_CHARACTERS]:
        raise FileError(f"{path}: this is not a text file: it holds a zero byte")
    check_lines(text, path)
    return text.removeprefix("\ufeff")


def normalise(text: str) -> str:
    """Text as it would be had it been typed plainly: accents composed, no no-break spaces."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def check_lines(text: str, path: Path | str) -> None:
    if len(text) > limits.LINE_CHARACTERS:
        for number, line in enumerate(_split_lines(text), 1):
            if len(line) > limits.LINE_CHARACTERS:
                raise _long_line(path, number)


def read_lines(stream: BinaryIO, name: str) -> Iterator[str]:
    """Each line without its line end, as soon as it has arrived, decoded as by `decode`."""
    return _decoded(stream, name, lambda texts: _lines(texts, name))


def read_pieces(stream: BinaryIO, name: str) -> Iterator[str]:
    """As `read_lines`, but a line ends in `\\n`, and a long one comes in several pieces."""
    return _decoded(stream, name, _pieces)


def _decoded(
    stream: BinaryIO, name: str, cut: Callable[[Iterator[str]], Iterator[str]]
) -> Iterator[str]:
    chunks = _chunks(stream, name)
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= 4 or (b"\0" not in head and head.endswith((b"\n", b"\r"))):
            break
    encoding = _wide_encoding(head)
    # Narrow text is cut into lines first, as only a whole line shows whether it is UTF-8.
    decoder = codecs.getincrementaldecoder(encoding or "latin-1")("replace")
    for line in cut(map(decoder.decode, chain([head], chunks))):
        if not line.isascii():
            line = line if encoding else _decode_unmarked(line.encode("latin-1"))
            line = line.removeprefix("\ufeff")
        yield line


def _chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    read_available = getattr(stream, "read1", stream.read)
    try:
        while chunk := read_available(_CHUNK_BYTES):
            yield chunk
    except OSError as error:
        raise FileError(f"{name}: cannot be read: {(error.strerror or '').lower()}") from None


def _lines(texts: Iterator[str], name: str) -> Iterator[str]:
    unfinished, after_return, count = "", False, 0
    for text in filter(None, texts):
        lines = _split_lines(text.removeprefix("\n") if after_return else text)
        after_return = text.endswith("\r")
        lines[0] = unfinished + lines[0]
        if len(lines[0]) > limits.LINE_CHARACTERS:
            raise _long_line(name, count + 1)
        unfinished = lines.pop()
        count += len(lines)
        yield from lines
    if unfinished:
        yield unfinished


def _pieces(texts: Iterator[str]) -> Iterator[str]:
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    unfinished = ""
    for text in texts:
        *lines, unfinished = (unfinished + line_ends.decode(text)).split("\n")
        yield from (f"{line}\n" for line in lines)
        if len(unfinished) > _CHUNK_BYTES:
            # A character of UTF-8 must not be cut, and these bytes go on with one.
            end = max(len(unfinished.rstrip(_CONTINUATION_BYTES)) - 1, len(unfinished) - 4)
            yield unfinished[:end]
            unfinished = unfinished[end:]
    if unfinished:
        yield unfinished


def _split_lines(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def _long_line(name: Path | str, number: int) -> FileError:
    limit = f"{limits.LINE_CHARACTERS:,} characters"
    return FileError(f"{name}:{number}: the line passes the length limit of {limit}")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero byte in a first ASCII character."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 2 and data[:2].count(0) == 1:
        return "utf-16-le" if data[0] else "utf-16-be"
    return None


def _declared_encoding(data: bytes) -> str | None:
    """The declared code page, unless an editor has since saved the file as UTF-8."""
    if data.isascii() or _is_utf8(data):
        return None
    for found in _DECLARATION.finditer(data):
        line = data[max(found.start() - 200, 0) : found.start() + 1].splitlines()[-1]
        if b"%" in line:
            continue
        name = found[1].decode().replace("iso_latin_", "latin")
        try:
            is_code_page = len(bytes(range(256)).decode(name, "replace")) == 256
        except (LookupError, ValueError):
            return None
        is_default = codecs.lookup(name).name in ("utf-8", "ascii", "iso8859-1", "cp1252")
        return name if is_code_page and not is_default else None
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decode_unmarked(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        # One pasted byte must not garble the lines that are UTF-8.
        return "".join(
            line.decode() if _is_utf8(line) else line.decode("latin-1").translate(_WINDOWS_1252)
            for line in data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
        )
