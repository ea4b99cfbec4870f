"""Printing that several commands share: messages, JSON, and the progress bar."""

import os
import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TYPE_CHECKING, Self, TextIO, TypeVar

from lrgen.diagnostics.formats import as_text
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.files import to_json
from lrgen.support.terminal import visible

_LONGEST_QUOTE = 60


def complain(message: object) -> None:
    """One line on stderr, in its place among what has been printed."""
    sys.stdout.flush()
    print(visible(str(message)), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)


def print_array(elements: Iterable[object]) -> None:
    """A JSON array, an element a line, without holding it whole."""
    separator = "[\n"
    for element in elements:
        sys.stdout.write(f"{separator}  {to_json(element)}")
        separator = ",\n"
    print("[]" if separator == "[\n" else "\n]")


def print_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    colour = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    for diagnostic in diagnostics:
        print(*as_text(diagnostic, colour=colour), "", sep="\n", file=stream)


def quoted(argument: str) -> str:
    """An argument of the command line, as the place of a message."""
    return f"`{argument[:_LONGEST_QUOTE]}{'...' if argument[_LONGEST_QUOTE:] else ''}`"


if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_DELAY_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


class ProgressBar:
    """Call it with what is done and the total, if known. It goes when all is done."""

    def __init__(self, description: str) -> None:
        self._description = description
        self._is_wanted = sys.stderr.isatty()
        self._next_drawing = monotonic() + _DELAY_SECONDS
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def _clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def __call__(self, done: int, total: int | None = None) -> None:
        if done == total:
            self._clear()
        elif self._is_wanted and monotonic() >= self._next_drawing:
            bar = self._bar = self._bar or _started_bar(self._description)
            bar.update(bar.task_ids[0], completed=done, total=total, refresh=True)
            self._next_drawing = monotonic() + _REDRAW_SECONDS


def with_progress(items: Iterable[T], description: str, total: int | None = None) -> Iterable[T]:
    """Counts items whose results are printed, unless they show on the terminal themselves."""
    is_wanted = sys.stderr.isatty() and not sys.stdout.isatty()
    return _counted(items, description, total) if is_wanted else items


def _counted(items: Iterable[T], description: str, total: int | None) -> Iterator[T]:
    with ProgressBar(description) as progress:
        for done, item in enumerate(items):
            progress(done, total)
            yield item


def _started_bar(description: str) -> "Progress":
    from rich import progress
    from rich.console import Console

    # Redrawing by hand needs no thread, which would not mix with forked workers.
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        console=Console(stderr=True, soft_wrap=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(description, total=None)
    bar.start()
    # An interruption must not leave the terminal without its cursor.
    bar.console.show_cursor()
    return bar
