"""An ordered parallel map that streams."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from threading import Thread
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeVar

from lrgen.support.errors import LrgenError

if TYPE_CHECKING:
    from concurrent.futures import Future

Item = TypeVar("Item")
Result = TypeVar("Result")

_CHUNK_SECONDS = 0.05
"""Long enough to hide the cost of passing a chunk between processes."""
_LARGEST_CHUNK = 4096
_CHUNKS_A_JOB = 2

_function: Callable[[Any], Any]
"""In a worker, what it applies."""


def in_order(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """As `map`, in `jobs` processes, reading only a bounded way ahead.

    With more than one job, the function, the items and the results must pickle. The function is
    sent to each process once.
    """
    return map(function, items) if jobs == 1 else _in_processes(function, iter(items), jobs)


def _in_processes(
    function: Callable[[Item], Result], items: Iterator[Item], jobs: int
) -> Iterator[Result]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(function,))
    waiting: deque[Future[tuple[list[Result], float]]] = deque()
    size = 1
    failure = None
    try:
        while True:
            while len(waiting) < jobs * _CHUNKS_A_JOB and not failure:
                chunk, failure = _take(items, size)
                if not chunk:
                    break
                waiting.append(pool.submit(_apply, chunk))
            if not waiting:
                break
            results, seconds = waiting.popleft().result()
            size = _next_size(len(results), seconds)
            yield from results
    except BrokenProcessPool:
        raise LrgenError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)
    if failure:
        raise failure


def _take(items: Iterator[Item], count: int) -> tuple[list[Item], LrgenError | None]:
    """If the input fails, what came before the fault is still answered."""
    chunk: list[Item] = []
    try:
        chunk.extend(islice(items, count))
    except LrgenError as error:
        return chunk, error
    return chunk, None


def _next_size(size: int, seconds: float) -> int:
    return min(size * 4, _LARGEST_CHUNK) if seconds < _CHUNK_SECONDS else max(size // 2, 1)


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    # Ctrl-C reaches every process. The parent reports it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A parent that is killed cannot stop its workers, and they would wait for ever."""
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _apply(chunk: list[Any]) -> tuple[list[Any], float]:
    began = perf_counter()
    return list(map(_function, chunk)), perf_counter() - began
