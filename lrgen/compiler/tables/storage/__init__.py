"""Table files (`.lrt`): JSON that holds data only. `docs/formats.md` describes them."""

import hashlib
import json
from pathlib import Path

from lrgen.compiler.tables.model import Tables
from lrgen.compiler.tables.storage.decoding import decode_tables
from lrgen.compiler.tables.storage.encoding import encode_tables
from lrgen.support import limits
from lrgen.support.errors import FileError, ReadError
from lrgen.support.files import write_atomically

SUFFIX = ".lrt"
FORMAT = "lrgen tables"
VERSION = 1

_SNIFFED_BYTES = 64
_SIZE_LIMIT = 4 * limits.FILE_BYTES
_REMEDY = "compile the grammar again"


def save_tables(tables: Tables, path: Path) -> None:
    write_atomically(path, dump_tables(tables))


def load_tables(path: Path) -> Tables:
    """Raises FileError if the file cannot be read or is not whole."""
    try:
        with path.open("rb") as file:
            data = file.read(_SIZE_LIMIT + 1)
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {(error.strerror or '').lower()}") from None
    if len(data) > _SIZE_LIMIT:
        raise FileError(f"{path}: the tables pass the size limit of {_SIZE_LIMIT >> 20} MiB")
    return parse_tables(data, str(path))


def is_table_file(path: Path) -> bool:
    """By its name, or failing that by how it begins."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        # Looking into a pipe would use up what it holds.
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
    except OSError:
        return False
    return head.startswith(b"{") and f'"{FORMAT}"'.encode() in head


def dump_tables(tables: Tables) -> bytes:
    body = _compact(encode_tables(tables))
    head = _compact({"format": FORMAT, "version": VERSION, "sha256": _checksum(body)})
    return head.removesuffix(b"}") + b',"tables":' + body + b"}\n"


def parse_tables(data: bytes, name: str) -> Tables:
    """`name` is for the message of the FileError that bad data raises."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if FORMAT.encode() in data[:_SNIFFED_BYTES] or not data:
            raise FileError(f"{name}: the tables are cut short or damaged; {_REMEDY}") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FileError(f"{name}: this is not a table file; `lrgen compile` writes those")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise FileError(
            f"{name}: the tables are in format version {version}, which is newer than this "
            f"lrgen's version {VERSION}; upgrade lrgen, or {_REMEDY}"
        )
    body = document.get("tables")
    try:
        if version != VERSION or document.get("sha256") != _checksum(_compact(body)):
            raise FileError(f"{name}: the tables were edited or damaged; {_REMEDY}")
        return decode_tables(body)
    except (ArithmeticError, LookupError, ReadError, RecursionError, TypeError, ValueError):
        raise FileError(f"{name}: the tables are not well formed; {_REMEDY}") from None


def _compact(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), check_circular=False).encode()


def _checksum(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()
