"""Arguments and options that several commands share."""

from pathlib import Path

import click

from lrgen import limits

FILE = click.Path(path_type=Path)

grammar = click.argument("grammar", type=FILE)
start = click.option("--start", metavar="GOAL", help="The start goal, such as 's(finite, LF)'.")
lookahead = click.option(
    "--lookahead",
    type=click.IntRange(0, limits.LOOKAHEAD),
    metavar="N",
    help="Inspect at most N symbols below each functor.",
)
fixed_depth = click.option(
    "--fixed-depth",
    type=click.IntRange(0, limits.LOOKAHEAD),
    metavar="N",
    help="Inspect all arguments to depth N.",
)
examples = click.option("--examples", type=FILE, help="Train the tables on these logical forms.")
text_or_json = click.option(
    "--format", "output_format", type=click.Choice(["text", "json"]), default="text"
)
