"""Runs the benchmarks, and prints what they find as Markdown."""

import os
import platform
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import (
    beside_nltk,
    editor,
    inputs,
    long_sentences,
    modifiers,
    nodes,
    processes,
    records,
    training,
)
from benchmarks.harness import (
    QUICK,
    ROOT,
    BenchmarkError,
    Findings,
    Row,
    Setting,
    Sizes,
    table,
    target_table,
)
from lrgen import LrgenError

BENCHMARKS: dict[str, Callable[[Setting], Findings]] = {
    "inputs": inputs.measure,
    "modifiers": modifiers.measure,
    "nodes": nodes.measure,
    "edits": editor.measure_latency,
    "check": processes.measure_check,
    "geoquery": processes.measure_geoquery,
    "loading": processes.measure_loading,
    "refusals": processes.measure_refusals,
    "scale": processes.measure_scale,
    "streaming": processes.measure_memory,
    "server-memory": editor.measure_memory,
    "records": records.measure,
    "training": training.measure,
    "long-sentences": long_sentences.measure,
    "nltk": beside_nltk.measure,
}
_PAGE = Path("docs/performance.md")
_FIGURES = re.compile(r"(?s)(<!-- figures -->\n).*(\n<!-- end of figures -->)")
_PLOT = Path("docs/images/modifiers.svg")
_FILE = click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.option("--quick", is_flag=True, help="Use small sizes, just to see that it all works.")
@click.option(
    "--only",
    type=click.Choice(list(BENCHMARKS)),
    multiple=True,
    help="Run this benchmark; may be repeated. By default all run that have their data.",
)
@click.option("--queries", type=_FILE, help="An example file of real queries for geoquery.dcg.")
@click.option("--fcfg", type=_FILE, help="A feature grammar to time beside NLTK.")
@click.option("--records", type=_FILE, help="A CSV file of records for restaurants.dcg.")
@click.option("--write", is_flag=True, help=f"Put the figures into {_PAGE}, and redraw its plot.")
def main(quick: bool, only: Sequence[str], write: bool, **files: Path | None) -> None:
    """Measure lrgen against its targets.

    The exit status is 1 if something could not be measured, but 0 if a target is just missed.
    """
    sizes = QUICK if quick else Sizes()
    if write and only:
        raise click.UsageError("--write takes all the benchmarks.")
    plot = ROOT / _PLOT if write else None
    found: dict[str, Findings] = {}
    has_failed = False
    with TemporaryDirectory(prefix="lrgen-bench-") as folder:
        setting = Setting(sizes, Path(folder), plot=plot, **files)
        for name in only or [name for name in BENCHMARKS if name != "training" or setting.queries]:
            click.echo(f"Measuring {name}...", err=True)
            try:
                found[name] = BENCHMARKS[name](setting)
            except (BenchmarkError, LrgenError) as error:
                click.echo(f"{name}: {error}", err=True)
                found[name] = Findings([Row(name, "**not measured**")])
                has_failed = True
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} processors"
    caveat = " This is a quick run at small sizes." if quick else ""
    heading = f"Python {platform.python_version()}; {machine}.{caveat}"
    rows = [row for findings in found.values() for row in findings.rows]
    details = [
        f"## {name.capitalize().replace('-', ' ')}\n\n{findings.details}"
        for name, findings in found.items()
        if findings.details
    ]
    click.echo("\n\n".join([heading, target_table(rows), *details]))
    if write:
        # A benchmark with a table of its own has its figures there.
        plain = (row for part in found.values() if not part.details for row in part.rows)
        figures = table(("What", "Measured"), ((row.what, row.measured) for row in plain))
        text, page = "\n\n".join([heading, figures, *details]), ROOT / _PAGE
        written = _FIGURES.sub(lambda old: old[1] + text + old[2], page.read_text("utf-8"))
        page.write_text(written, "utf-8")
    raise SystemExit(int(has_failed))


if __name__ == "__main__":
    main()
