"""Runs library code off the event loop, and stops it when its result is no longer wanted."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from threading import Event, Thread, Timer
from typing import TypeVar

from lrgen.support.cancellation import cancellable
from lrgen.support.errors import Cancelled, LimitError

Result = TypeVar("Result")


async def in_thread(work: Callable[[], Result], stop: Event) -> Result:
    """Raises `Cancelled` once `stop` is set. Cancelling the caller sets it.

    Each call has its own thread, so that slow requests cannot use up a pool and stall the rest.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                with cancellable(stop):
                    outcome.set_result(work())
            except StopIteration as error:  # asyncio would drop it, and leave the caller waiting.
                outcome.set_exception(RuntimeError(repr(error)))
            except Exception as error:
                outcome.set_exception(error.with_traceback(None) if stop.is_set() else error)

    Thread(target=run, daemon=True).start()
    try:
        return await asyncio.wrap_future(outcome)
    except asyncio.CancelledError:
        stop.set()
        raise


@contextmanager
def time_limit(seconds: float, stop: Event) -> Iterator[None]:
    """Sets `stop` when the time is up. The work that this ends raises `LimitError`."""
    is_up = Event()

    def expire() -> None:
        is_up.set()
        stop.set()

    timer = Timer(seconds, expire)
    timer.daemon = True
    timer.start()
    try:
        with cancellable(stop):
            yield
    except Cancelled:
        if is_up.is_set():
            raise LimitError(f"there was no answer within {seconds:g} seconds") from None
        raise
    finally:
        timer.cancel()
