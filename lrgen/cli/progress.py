"""A progress bar on stderr, for work that turns out to be long, on a terminal only."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TYPE_CHECKING, Self, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_PATIENCE_SECONDS = 0.5
_REDRAW_SECONDS = 0.1


class ProgressBar:
    """Call it with what is done and the total, if known. It goes when all is done."""

    def __init__(self, description: str) -> None:
        self._description = description
        self._is_wanted = sys.stderr.isatty()
        self._next_drawing = monotonic() + _PATIENCE_SECONDS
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
