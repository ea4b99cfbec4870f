"""Figures and tables as text."""

from collections.abc import Iterable, Sequence

from benchmarks.model import Row

_VERDICTS = {True: "held", False: "**missed**", None: ""}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def target_table(rows: Iterable[Row]) -> str:
    cells = ((row.what, row.target or "none", row.measured, _VERDICTS[row.held]) for row in rows)
    return table(("What", "Target", "Measured", "Result"), cells)


def duration(seconds: float) -> str:
    """To three figures."""
    units = (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6))
    unit, size = next((each for each in units if seconds >= each[1]), units[-1])
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def megabytes(size: int) -> str:
    return f"{size / 1e6:,.1f} MB"
