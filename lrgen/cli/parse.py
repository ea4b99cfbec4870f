"""`lrgen parse`"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import click

from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, report_errors
from lrgen.cli.options import input_name, open_input
from lrgen.cli.output import complain, to_json
from lrgen.cli.progress import with_progress
from lrgen.parser import Parser
from lrgen.pipeline import Options
from lrgen.support.errors import LrgenError, NoParse
from lrgen.syntax.decoding import read_lines
from lrgen.terms.writing import write_term

_LONGEST_QUOTE = 60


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

    Those that come from earlier rules are printed first.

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
        parser, operators = Parser(compilation.normal), compilation.program.operators
        given = ((_quoted(each), each) for each in sentences)
        lines = _numbered_lines(stream, input_name(source)) if source and stream else ()
        for place, sentence in with_progress(chain(given, lines), "Parsing"):
            lfs = (write_term(lf, operators) for lf in islice(parser.parse(sentence), limit))
            error = _print_json(sentence, lfs) if is_json else _print_text(lfs)
            if is_batch and not is_json and (limit != 1 or error):
                print()
            if error:
                complain(f"{place}: {'no parse: ' if isinstance(error, NoParse) else ''}{error}")
                has_failed = True
    sys.exit(int(has_failed))


def _numbered_lines(stream: BinaryIO, name: str) -> Iterator[tuple[str, str]]:
    lines = enumerate(read_lines(stream, name), 1)
    return ((f"{name}:{number}", line) for number, line in lines if line.strip())


def _quoted(sentence: str) -> str:
    return f"`{sentence[:_LONGEST_QUOTE]}{'...' if sentence[_LONGEST_QUOTE:] else ''}`"


def _print_text(lfs: Iterator[str]) -> LrgenError | None:
    try:
        for lf in lfs:
            print(lf)
    except LrgenError as error:
        return error
    return None


def _print_json(sentence: str, lfs: Iterator[str]) -> LrgenError | None:
    found: list[str] = []
    record: dict[str, object] = {"sentence": sentence, "lfs": found}
    failure = None
    try:
        found.extend(lfs)
    except LrgenError as error:
        record["reason" if isinstance(error, NoParse) else "error"] = str(error)
        failure = error
    print(to_json(record))
    return failure
