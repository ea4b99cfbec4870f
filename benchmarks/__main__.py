"""Runs the benchmarks, and prints what they find as Markdown."""

import os
import platform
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
    "scale": processes.measure_scale,
    "streaming": processes.measure_memory,
    "server-memory": editor.measure_memory,
    "records": records.measure,
    "training": training.measure,
    "long-sentences": long_sentences.measure,
    "nltk": beside_nltk.measure,
}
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
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help=f"Where to draw time against modifiers. Without --quick, the default is {_PLOT}.",
)
def main(quick: bool, only: Sequence[str], plot: Path | None, **files: Path | None) -> None:
    """Measure lrgen against its targets.

    The exit status is 1 if something could not be measured, but 0 if a target is just missed.
    """
    sizes = QUICK if quick else Sizes()
    plot = plot or (None if quick else ROOT / _PLOT)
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
    click.echo(f"Python {platform.python_version()}; {machine}.\n")
    if quick:
        click.echo("This is a quick run at small sizes. The targets are meant for a full run.\n")
    click.echo(target_table(row for findings in found.values() for row in findings.rows))
    for name, findings in found.items():
        if findings.details:
            click.echo(f"\n## {name.capitalize()}\n\n{findings.details}")
    raise SystemExit(int(has_failed))


if __name__ == "__main__":
    main()
