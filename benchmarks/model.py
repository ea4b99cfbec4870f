"""What each benchmark is given, and what it gives back."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
CONSTANT_MEMORY = 1.05
"""Memory that does not grow still varies by this much, through the allocator."""


class BenchmarkError(Exception):
    """A figure cannot be taken, or could not be trusted."""


class Sizes(NamedTuple):
    entries: int = 10_000
    rules: int = 300
    rounds: int = 7
    batch: int = 2000
    """The logical forms timed in a round."""
    lines: int = 1_000_000
    edits: int = 1000
    patience: float = 5.0
    """The seconds that `phrase/2` gets for one logical form."""
    training_sets: tuple[int, ...] = (0, 25, 50, 100, 200, 400)
    lookaheads: tuple[int, ...] = (0, 2)
    """Those at which training is tried."""


QUICK = Sizes(
    entries=1000,
    rules=36,
    rounds=2,
    batch=200,
    lines=20_000,
    edits=20,
    patience=0.5,
    training_sets=(0, 400),
    lookaheads=(0,),
)


@dataclass(frozen=True)
class Setting:
    sizes: Sizes
    folder: Path
    """For temporary files."""
    queries: Path | None = None
    plot: Path | None = None

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path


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
