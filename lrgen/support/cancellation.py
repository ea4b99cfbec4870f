"""Lets a caller on another thread stop long work at its next checkpoint."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

from lrgen.support.errors import Cancelled

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


@contextmanager
def cancellable(stop: Event) -> Iterator[None]:
    """Work inside the block raises `Cancelled` soon after `stop` is set."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def checkpoint() -> None:
    stop = _stop.get()
    if stop is not None and stop.is_set():
        raise Cancelled
