"""`lrgen sample`"""

import sys
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, report_errors, report_skipped_examples
from lrgen.cli.output import complain, with_progress
from lrgen.pipeline import Options
from lrgen.support.prose import as_prose
from lrgen.tools.generating import example_line
from lrgen.tools.sampling import sample

_AT_RANDOM = 20
_EXHAUSTIVELY = 10_000


@click.command()
@options.grammar
@click.option(
    "-n",
    type=click.IntRange(1, sys.maxsize),
    metavar="N",
    help=f"Print up to N pairs. The default is {_AT_RANDOM}, or {_EXHAUSTIVELY:,} if exhaustive.",
)
@click.option("--seed", type=int, default=0, metavar="S", help="Another seed gives other pairs.")
@click.option(
    "--max-depth",
    type=click.IntRange(0, sys.maxsize),
    metavar="D",
    help="Nest logical forms at most D deep: f(g(a)) is 2 deep.",
)
@click.option("--exhaustive", is_flag=True, help="List all pairs, smallest logical form first.")
@options.prose
@options.start
@options.jobs
@options.text_or_json
def command(
    grammar: Path,
    n: int | None,
    seed: int,
    max_depth: int | None,
    exhaustive: bool,
    prose: bool,
    start: str | None,
    jobs: int,
    output_format: str,
) -> None:
    """Print distinct pairs of a logical form and a sentence, as an example file.

    \b
    Example:
      lrgen sample grammar.dcg -n 100 > examples.lf
    """
    compilation = open_grammar(grammar, Options(start))
    has_errors = report_errors(compilation)
    if compilation.grammar.start is None:
        sys.exit(1)
    report_skipped_examples(compilation)
    n = n or (_EXHAUSTIVELY if exhaustive else _AT_RANDOM)
    pairs = sample(compilation, n, seed=seed, max_depth=max_depth, exhaustive=exhaustive, jobs=jobs)
    count = 0
    for lf, sentence in with_progress(pairs, "Sampling", None if exhaustive else n):
        text = as_prose(sentence) if prose else sentence
        print(example_line(compilation, lf, text, output_format == "json"))
        count += 1
    for note in pairs.notes:
        complain(f"{grammar}: {note}")
    sys.exit(int(has_errors or not count))
