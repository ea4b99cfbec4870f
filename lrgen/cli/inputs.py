"""The stream that `--input` names."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from lrgen.errors import FileError


def input_name(path: Path) -> str:
    return "<stdin>" if str(path) == "-" else str(path)


@contextmanager
def open_input(path: Path) -> Iterator[BinaryIO]:
    """A file, or standard input for `-`. All that was printed is flushed before each read.

    So output is written in large blocks, yet whoever sends a line and waits gets the answer.
    """
    if str(path) == "-":
        yield cast(BinaryIO, _Flushing(sys.stdin.buffer))
        return
    try:
        file = path.open("rb")
    except OSError as error:
        raise FileError(f"{path}: cannot be read: {(error.strerror or '').lower()}") from None
    with file:
        yield cast(BinaryIO, _Flushing(file))


class _Flushing:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = cast(io.BufferedReader, stream)

    def read(self, size: int) -> bytes:
        # A failure to write comes up again at the next write, and is no fault of the input.
        with suppress(OSError):
            sys.stdout.flush()
        return self._stream.read1(size)
