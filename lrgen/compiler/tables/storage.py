"""Table files (`.lrt`): JSON that holds data only. `docs/formats.md` describes them."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from lrgen.compiler.tables.model import Tables
from lrgen.support import limits
from lrgen.support.errors import FileError, ReadError
from lrgen.support.files import write_atomically

SUFFIX = ".lrt"
FORMAT = "lrgen tables"
VERSION = 2

_BODY_KEY = b',"tables":'
_CHUNK = 2**20
_SNIFFED_BYTES = 64
_SIZE_LIMIT = 4 * limits.FILE_BYTES
_REMEDY = "compile the grammar again"


def save_tables(tables: Tables, path: Path) -> None:
    write_atomically(path, dump_tables(tables))


def load_tables(path: Path) -> Tables:
    """Raises FileError if the file cannot be read or is not whole."""
    try:
        with path.open("rb") as file:
            # One read of the limit's size would reserve that much memory.
            chunks = islice(iter(partial(file.read, _CHUNK), b""), _SIZE_LIMIT // _CHUNK + 1)
            data = b"".join(chunks)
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
    from lrgen.compiler.tables.encoding import Encoder, compact

    body = compact(Encoder().tables(tables.complete())).encode()
    head = compact({"format": FORMAT, "version": VERSION, "sha256": _checksum(body)}).encode()
    return head.removesuffix(b"}") + _BODY_KEY + body + b"}\n"


def parse_tables(data: bytes, name: str) -> Tables:
    """`name` is for the message of the FileError that bad data raises."""
    from lrgen.compiler.tables.encoding import Decoder, compact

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
    body, checksum = document.get("tables"), document.get("sha256")
    as_stored = memoryview(data)[data.find(_BODY_KEY) + len(_BODY_KEY) : data.rfind(b"}")]
    with _reporting(name):
        # A file that was merely reformatted has its checksum once it is compact again.
        is_whole = checksum == _checksum(as_stored) or checksum == _checksum(compact(body).encode())
        if version not in (1, VERSION) or not is_whole:
            raise FileError(f"{name}: the tables were edited or damaged; {_REMEDY}")
        return Decoder(body, version, partial(_reporting, name)).tables()


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        ReadError,
        RecursionError,
        TypeError,
        ValueError,
    ):
        raise FileError(f"{name}: the tables are not well formed; {_REMEDY}") from None


def _checksum(body: bytes | memoryview) -> str:
    import hashlib

    return hashlib.sha256(body).hexdigest()
