"""Settings for the whole process, which only the `lrgen` script may make."""

import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
"""Compiling makes many objects that all stay alive, so frequent collections would find nothing."""


@contextmanager
def set_up() -> Iterator[None]:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # Python leaves None for a stream that the caller closed.
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BytesIO())
    sys.stdout = stdout = _in_utf8(sys.stdout)
    # Many containers set PYTHONUNBUFFERED, which would cost a system call for each sentence.
    stdout.reconfigure(write_through=False, line_buffering=stdout.isatty())
    sys.stderr = _in_utf8(sys.stderr)
    try:
        yield
    finally:
        # Spares the interpreter a last search for garbage.
        gc.freeze()


def discard_output() -> None:
    """Output that is still buffered would fail again, and noisily, at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _in_utf8(stream: object) -> io.TextIOWrapper:
    """Whatever the locale, except on a terminal that has an encoding of its own."""
    if not isinstance(stream, io.TextIOWrapper):
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "backslashreplace")
    has_own = stream.isatty() and stream.encoding.lower() not in ("ascii", "ansi_x3.4-1968")
    stream.reconfigure(encoding=stream.encoding if has_own else "utf-8", errors="backslashreplace")
    return stream
