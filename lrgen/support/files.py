"""Naming files, and writing them so that a reader, or a crash, never meets half of one."""

import json
import os
import stat
from contextlib import suppress
from pathlib import Path

from lrgen.support.errors import FileError

LIBRARY_FOLDER = Path(__file__).parent.parent / "grammar" / "libraries"
"""Where `library(lrgen/english)` is found, by lrgen and by SWI-Prolog."""

to_json = json.JSONEncoder(ensure_ascii=False).encode


def write_atomically(path: Path, data: bytes) -> None:
    """The file is either replaced whole or left as it was. Raises FileError.

    Its permissions are kept, and a symbolic link is followed.
    """
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device, such as /dev/stdout, must not be replaced by a file.
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise FileError(f"{path}: cannot be written: {(error.strerror or '').lower()}") from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".lrgen-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def resolved(path: Path) -> Path:
    """As it stands, if it is a loop of links or a name that no file can have."""
    with suppress(OSError, RuntimeError, ValueError):
        return path.resolve()
    return path
