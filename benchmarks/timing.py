"""Times a function in this process, or a command in one of its own."""

import gc
import json
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from pathlib import Path
from time import process_time
from typing import Generic, NamedTuple, TypeVar

from benchmarks.model import BenchmarkError

Result = TypeVar("Result")

# A child's peak memory counts what its parent held when it began, so the parent must be small.
_LAUNCHER = """
import os, sys, time
output, *command = sys.argv[1:]
redirect = os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600
began = time.perf_counter()
child = os.posix_spawn(command[0], command, os.environ, file_actions=[redirect])
_, status, usage = os.wait4(child, 0)
print([time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)])
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Timed(NamedTuple, Generic[Result]):
    seconds: float
    results: list[Result]

    @property
    def each(self) -> float:
        return self.seconds / len(self.results)


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def timed(work: Callable[[], list[Result]]) -> Timed[Result]:
    """In processor time, with the garbage collector on."""
    gc.collect()
    began = process_time()
    results = work()
    return Timed(process_time() - began, results)


def run_lrgen(arguments: Sequence[str | Path], output: Path) -> Usage:
    """The whole process, by the clock. Its standard output goes to `output`."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, output, installed("lrgen"), *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=users_environment())
    if done.returncode:
        raise BenchmarkError(f"`lrgen {arguments[0]}` gave status {done.returncode}: {done.stderr}")
    return Usage(*json.loads(done.stdout))


def installed(name: str) -> str:
    if not (path := shutil.which(name, path=sysconfig.get_path("scripts"))):
        raise BenchmarkError(f"`{name}` is not installed beside {sys.executable}")
    return path


def users_environment() -> dict[str, str]:
    """Byte code is cached and output is buffered, as they are for users."""
    unusual = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
    return {name: value for name, value in os.environ.items() if name not in unusual}
