"""What a benchmark is given, how it takes times, and how its findings are printed."""

import gc
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import process_time
from typing import Any, Generic, NamedTuple, TypeVar

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "5ec0075"
"""The commit of the last release, which several benchmarks time beside the checkout."""
CONSTANT_MEMORY = 1.05
"""Memory that does not grow still varies by this much, through the allocator."""

Result = TypeVar("Result")


class BenchmarkError(Exception):
    """A figure cannot be taken, or could not be trusted."""


class Sizes(NamedTuple):
    entries: int = 10_000
    rules: int = 300
    rounds: int = 5
    batch: int = 2000
    """The logical forms timed in a round."""
    lines: int = 1_000_000
    edits: int = 300
    phrase_seconds: float = 1.0
    """How long `phrase/2` may take for one logical form."""
    training_sets: tuple[int, ...] = (0, 50, 200, 400)
    lookaheads: tuple[int, ...] = (0, 2)
    """The lookaheads at which training is tried."""


QUICK = Sizes(
    entries=1000,
    rules=36,
    rounds=2,
    batch=200,
    lines=20_000,
    edits=20,
    phrase_seconds=0.5,
    training_sets=(0, 400),
    lookaheads=(0,),
)


class Usage(NamedTuple):
    """What a whole process used."""

    seconds: float
    """Processor time."""
    peak_bytes: int


# A child's peak memory counts what its parent held when it began, so the parent must be small.
_LAUNCHER = """
import os, sys
output, *command = sys.argv[1:]
redirect = os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600
child = os.posix_spawn(command[0], command, os.environ, file_actions=[redirect])
_, status, usage = os.wait4(child, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print([usage.ru_utime + usage.ru_stime, peak])
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Version:
    """A source tree of lrgen. It runs in processes of its own, with this Python's libraries."""

    root: Path

    @property
    def environment(self) -> dict[str, str]:
        """Byte code is cached and output is buffered, as they are for users."""
        unusual = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")
        usual = {name: value for name, value in os.environ.items() if name not in unusual}
        return usual | {"PYTHONPATH": f"{self.root}{os.pathsep}{self.root / 'server'}"}

    def command(self, module: str) -> list[str]:
        """The command that calls the module's `main`, as an installed script does."""
        return [sys.executable, "-P", "-c", f"from {module} import main; raise SystemExit(main())"]

    def lrgen(self, arguments: Sequence[str | Path], output: Path, status: int = 0) -> Usage:
        """Runs `lrgen`, which must end with `status`. Its standard output goes to `output`."""
        command = [*self.command("lrgen.cli"), *arguments]
        return Usage(*self._run(["-S", "-c", _LAUNCHER, output, *command], status))

    def python(self, code: str, *arguments: str | Path) -> Any:
        """Runs code that prints one JSON value, and returns that value."""
        return self._run(["-P", "-c", code, *arguments], 0)

    def _run(self, arguments: Sequence[str | Path], status: int) -> Any:
        command = [sys.executable, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, env=self.environment)
        if done.returncode != status:
            raise BenchmarkError(f"lrgen in {self.root} gave {done.returncode}: {done.stderr}")
        return json.loads(done.stdout)


CHECKOUT = Version(ROOT)


@dataclass(frozen=True)
class Setting:
    sizes: Sizes
    folder: Path
    """For temporary files."""
    queries: Path | None = None
    fcfg: Path | None = None
    records: Path | None = None
    plot: Path | None = None

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    @cached_property
    def release(self) -> Version:
        archive, root = self.folder / "release.zip", self.folder / "release"
        try:
            command = ["git", "-C", str(ROOT), "archive", "--output", str(archive), RELEASE]
            subprocess.run(command, capture_output=True, check=True)
        except (OSError, subprocess.CalledProcessError):
            raise BenchmarkError(f"this needs git, and a clone with commit {RELEASE}") from None
        shutil.unpack_archive(archive, root)
        return Version(root)


class Timed(NamedTuple, Generic[Result]):
    seconds: float
    results: list[Result]

    @property
    def per_result(self) -> float:
        return self.seconds / len(self.results)


def timed(work: Callable[[], list[Result]]) -> Timed[Result]:
    """In processor time, with the garbage collector on."""
    gc.collect()
    began = process_time()
    results = work()
    return Timed(process_time() - began, results)


def least(usages: Sequence[Usage]) -> Usage:
    return Usage(*map(min, zip(*usages, strict=True)))


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    held: bool | None = None
    """None where there is no target."""


@dataclass(frozen=True)
class Findings:
    rows: list[Row]
    details: str = ""
    """Markdown."""


def at_most(what: str, ratio: float, limit: float, figures: str) -> Row:
    return Row(what, f"{ratio:.2f}× ({figures})", f"at most {limit:g}×", ratio <= limit)


def at_least(what: str, ratio: float, limit: float, figures: str) -> Row:
    return Row(what, f"{ratio:.1f}× ({figures})", f"at least {limit:g}×", ratio >= limit)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def target_table(rows: Iterable[Row]) -> str:
    verdicts = {True: "held", False: "**missed**", None: ""}
    cells = ((row.what, row.target or "none", row.measured, verdicts[row.held]) for row in rows)
    return table(("What", "Target", "Measured", "Result"), cells)


def duration(seconds: float) -> str:
    """To three figures."""
    units = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6))
    name, size = next((unit for unit in units if seconds >= unit[1]), units[-1])
    return f"{float(f'{seconds / size:.3g}'):g} {name}"


def durations(ours: float, theirs: float) -> str:
    return f"{duration(ours)} against {duration(theirs)}"


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"
