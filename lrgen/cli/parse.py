"""`lrgen parse`"""

import sys
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

import click

from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, report_errors
from lrgen.cli.options import input_name, open_input
from lrgen.cli.output import complain, quoted, with_progress
from lrgen.pipeline import Options
from lrgen.support.errors import NoParse
from lrgen.tools.parsing import ReadingWriter, sentences_in


@click.command()
@options.grammar
@click.argument("sentences", metavar="[SENTENCE]...", nargs=-1)
@click.option("--input", "source", type=options.FILE, help="Read a sentence a line. `-` is stdin.")
@click.option(
    "--limit",
    type=click.IntRange(1, sys.maxsize),
    metavar="N",
    help="Print up to N logical forms of each.",
)
@options.start
@options.text_or_json
def command(
    grammar: Path,
    sentences: Sequence[str],
    source: Path | None,
    limit: int | None,
    start: str | None,
    output_format: str,
) -> None:
    """Print the logical forms of each sentence, one a line.

    The likeliest is printed first: the one that leaves least to open terminals.

    \b
    Example:
      lrgen parse grammar.dcg 'John sees Mary'
    """
    if not sentences and source is None:
        raise click.UsageError("Give a sentence, or --input FILE, or `--input -` for stdin.")
    is_json, is_batch = output_format == "json", source is not None or len(sentences) > 1
    with open_input(source) if source else nullcontext() as stream:
        compilation = open_grammar(grammar, Options(start))
        has_failed = report_errors(compilation)
        if compilation.grammar.start is None:
            sys.exit(1)
        writer = ReadingWriter(compilation, limit, sys.stdout.write)
        given = ((quoted(sentence), sentence) for sentence in sentences)
        lines = sentences_in(stream, input_name(source)) if source and stream else ()
        for place, sentence in with_progress(chain(given, lines), "Parsing"):
            error = writer.as_json(sentence) if is_json else writer.as_text(sentence)
            if is_batch and not is_json and (limit != 1 or error):
                print()
            if error:
                complain(f"{place}: {'no parse: ' if isinstance(error, NoParse) else ''}{error}")
                has_failed = True
    sys.exit(int(has_failed))
