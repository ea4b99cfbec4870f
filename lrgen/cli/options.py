"""Arguments and options that several commands share."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar, cast

import click

from lrgen.support import limits
from lrgen.support.errors import FileError

FILE = click.Path(path_type=Path, readable=False)
"""Whoever opens it reports what is wrong, so that one bad file does not stop the others."""

_UNDECODED = re.compile("[\udc80-\udcff]")
_Command = TypeVar("_Command", bound=Callable[..., object])


def text(argument: str) -> str:
    """As a `type`: what the locale could not decode is read as a file would be."""
    argument = argument[1:] if argument.startswith(" -") else argument
    if not _UNDECODED.search(argument):
        return argument
    from lrgen.tools.discovery import decode_argument

    return decode_argument(argument)


def output_format(*formats: str) -> Callable[[_Command], _Command]:
    choice = click.Choice(formats)
    return click.option(
        "--format",
        "output_format",
        type=choice,
        default=formats[0],
        help="How to print the result.",
    )


grammar = click.argument("grammar", type=FILE)
start = click.option(
    "--start", type=text, metavar="GOAL", help="The start goal, such as 's(finite, LF)'."
)
lookahead = click.option(
    "--lookahead",
    type=click.IntRange(0, limits.LOOKAHEAD),
    metavar="N",
    help="Inspect at most N symbols below each functor.",
)
fixed_depth = click.option(
    "--fixed-depth",
    type=click.IntRange(0, limits.LOOKAHEAD),
    metavar="N",
    help="Inspect all arguments to depth N.",
)
examples = click.option("--examples", type=FILE, help="Train the tables on these logical forms.")
text_or_json = output_format("text", "json")
grammars = click.argument("paths", metavar="FILE...", type=FILE, nargs=-1, required=True)
prose = click.option("--prose", is_flag=True, help="Capitalise, and attach punctuation.")
jobs = click.option(
    "--jobs",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Work in N processes. The order stays the same.",
)


def one_kind_of_lookahead(lookahead: int | None, fixed_depth: int | None) -> None:
    if lookahead is not None and fixed_depth is not None:
        raise click.UsageError("Give --lookahead or --fixed-depth, not both.")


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
