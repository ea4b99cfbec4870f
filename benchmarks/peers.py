"""The peers that lrgen is timed against: SWI-Prolog, and a generator written by hand."""

import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from benchmarks.harness import BenchmarkError, Timed
from benchmarks.makers import Lexicon

_SECONDS_TO_LOAD = """
    current_prolog_flag(argv, [File]), statistics(process_cputime, Before),
    load_files(File, []), statistics(process_cputime, After),
    Seconds is After - Before, format("~9f", [Seconds])
"""


def swipl() -> list[str]:
    if not (path := shutil.which("swipl")):
        raise BenchmarkError(
            "SWI-Prolog is missing. Install it with `sudo apt install swi-prolog-nox` on Debian "
            "or Ubuntu, or `brew install swi-prolog` on macOS."
        )
    return [path, "-f", "none", "--no-packs"]


def seconds_to_load(grammar: Path) -> float:
    """Processor time, without what SWI-Prolog takes to start."""
    command = [*swipl(), "-g", _SECONDS_TO_LOAD, "-t", "halt", "--", str(grammar)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if done.returncode or done.stderr:
        raise BenchmarkError(f"SWI-Prolog does not load {grammar} cleanly: {done.stderr}")
    return float(done.stdout)


class PrologPeers:
    """A running `peers.pl`."""

    def __init__(self, requests: IO[str], answers: IO[str]) -> None:
        self._requests = requests
        self._answers = answers

    def run(self, peer: str, lfs: Sequence[str], seconds: float = 600) -> Timed[list[str]] | None:
        """None if the peer does not finish in that time."""
        print(f"run({peer}, {seconds}, [{', '.join(lfs)}]).", file=self._requests, flush=True)
        taken = self._line()
        if taken == "timeout":
            return None
        lines = [self._line() for _ in lfs]
        return Timed(float(taken), [line.split("\t") if line else [] for line in lines])

    def _line(self) -> str:
        if not (line := self._answers.readline()):
            raise BenchmarkError("SWI-Prolog stopped before it had answered")
        return line.rstrip("\n")


@contextmanager
def prolog_peers(grammar: Path) -> Iterator[PrologPeers]:
    command = [*swipl(), "-O", str(Path(__file__).with_name("peers.pl")), "--", str(grammar)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdin and process.stdout
        try:
            yield PrologPeers(process.stdin, process.stdout)
        finally:
            process.kill()


def generator_by_hand(lexicon: Lexicon) -> Callable[[Any], list[str]]:
    """The limit for Python: a generator for `basic.dcg` alone, from nested tuples."""
    names, intransitives, transitives, adverbs = lexicon
    prepositions = {"in": "in"}

    def clause(lf: Any) -> str:
        if len(lf) == 2:
            return f"{names[lf[1]]} {intransitives[lf[0]]}"
        functor, first, second = lf
        if functor != "mod":
            return f"{names[second]} {transitives[functor]} {names[first]}"
        if type(second) is str:
            return f"{clause(first)} {adverbs[second]}"
        return f"{clause(first)} {prepositions[second[0]]} {names[second[1]]}"

    def sentence(lf: Any) -> str:
        return f"{sentence(lf[1])} ?" if lf[-1] == "ynq" and lf[0] == "mod" else clause(lf)

    def paraphrases(lf: Any) -> list[str]:
        try:
            return [sentence(lf)]
        except (KeyError, ValueError):
            return []

    return paraphrases
