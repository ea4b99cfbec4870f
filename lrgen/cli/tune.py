"""`lrgen tune`"""

import sys
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, report_errors, report_skipped_examples
from lrgen.cli.output import ProgressBar, print_lines
from lrgen.pipeline import Options
from lrgen.support.errors import FileError
from lrgen.support.files import to_json
from lrgen.support.prose import counted
from lrgen.support.terminal import visible
from lrgen.tools.tuning import (
    Measurement,
    Searched,
    in_use,
    measurements,
    recommend,
    sampled_examples,
    searched_rules,
    split_examples,
)

_HEADINGS = ("lookahead", "trained on", "states", "entries", "bytes", "conflicts", "discarded")
_COLUMN = 12
_QUOTED = 60


@click.command()
@options.grammar
@click.option(
    "--examples",
    type=options.FILE,
    help="Typical logical forms. By default the grammar's own training examples, or a sample.",
)
@options.start
@options.text_or_json
def command(grammar: Path, examples: Path | None, start: str | None, output_format: str) -> None:
    """Compare lookaheads and training, and recommend one.

    Every third example is held out from training, and the discarded reductions are counted on
    those. No setting changes the sentences. Rules that need a search instead are named.
    """
    compilation = open_grammar(grammar, Options(start, examples=examples))
    if report_errors(compilation):
        sys.exit(1)
    report_skipped_examples(compilation)
    files = [examples] if examples else [path for path, _ in compilation.grammar.settings.examples]
    origin = ", ".join(map(str, files))
    lfs = compilation.training_set.examples if files else sampled_examples(compilation)
    if not lfs:
        raise FileError(f"{origin or grammar}: there is no example with a sentence to measure on")
    split = split_examples(lfs)
    found: list[Measurement] = []
    with ProgressBar("Measuring") as progress:
        for row in measurements(compilation, split):
            found.append(row)
            progress(len(found))
    current = in_use(compilation, found)
    best = recommend(found, current, is_sample=not files)
    searched = searched_rules(compilation, split)
    if output_format == "json":
        settings = [
            {**asdict(row), "current": row is current, "recommended": row is best} for row in found
        ]
        rules = [
            {"file": str(places[0].source.path), "line": places[0].line, "share": round(share, 3)}
            for places, share in searched
        ]
        print(to_json({"held_out": len(split.held_out), "settings": settings, "searched": rules}))
        return
    held_out = counted(len(split.held_out), "held-out example")
    print(f"Measured on {held_out} {f'from {origin}' if files else 'sampled from the grammar'}.\n")
    print_lines(_table(found, best, current))
    print_lines(_searches(searched))
    if best is current:
        print(f"\n* The current setting, {_setting(best)}, is fine.")
    else:
        print_lines(
            _advice(
                best,
                compilation.program.notation.comment,
                has_hint=bool(compilation.grammar.settings.examples),
            )
        )


def _setting(measurement: Measurement) -> str:
    training = "with" if measurement.trained_on else "without"
    return f"lookahead {measurement.lookahead} {training} training"


def _table(
    found: Sequence[Measurement], best: Measurement, current: Measurement | None
) -> Iterator[str]:
    yield "".join(f"{heading:>{_COLUMN}}" for heading in _HEADINGS)[1:]
    for row in found:
        sizes = row.states, row.entries, row.bytes, row.conflicts, row.discarded
        cells = "".join(f"{cell:>{_COLUMN},}" for cell in (row.lookahead, row.trained_on, *sizes))
        share = row.discarded / (row.reductions or 1)
        line = f"{'*' if row is best else ' '}{cells[2:]} {f'({share:.0%})':>6}"
        yield f"{line}  current" if row is current else line


def _searches(searched: Sequence[Searched]) -> Iterator[str]:
    if searched:
        yield ""
        yield "These rules cannot use the tables, at any setting. Their share of the steps:"
        yield ""
    for places, share in searched:
        text = textwrap.shorten(
            ", ".join(place.text for place in places), _QUOTED, placeholder=" …"
        )
        yield f"{share:>6.0%}  {places[0].source.path}:{places[0].line}  {visible(text)}"


def _advice(best: Measurement, comment: str, *, has_hint: bool) -> Iterator[str]:
    yield ""
    yield f"* Recommended: {_setting(best)}. In the grammar, write:"
    yield ""
    yield f"    {comment} lrgen: lookahead {best.lookahead}"
    if best.trained_on and not has_hint:
        yield f"    {comment} lrgen: examples FILE"
        yield ""
        yield "FILE holds typical logical forms. Its path is relative to the grammar."
    elif not best.trained_on and has_hint:
        yield ""
        yield f"The grammar's `{comment} lrgen: examples` comment can go."
