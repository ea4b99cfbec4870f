"""`lrgen explain`"""

import sys
from pathlib import Path

import click

from lrgen.api import Grammar
from lrgen.cli import options
from lrgen.cli.grammars import open_grammar, report_errors
from lrgen.cli.output import complain, print_lines
from lrgen.pipeline import Options
from lrgen.support.errors import GoalError, LimitError, ReadError
from lrgen.support.terminal import visible


@click.command()
@options.grammar
@click.argument("text", metavar="LF")
@options.start
@options.lookahead
def command(grammar: Path, text: str, start: str | None, lookahead: int | None) -> None:
    """Show how a logical form is said, or why it is not.

    Each line of the tree gives a subterm, its words and the states passed, as `lrgen show states`
    numbers them. The rules that say it follow. Put `--` before an LF that begins with `-`.

    \b
    Example:
      lrgen explain grammar.dcg 'see(mary, john)'
    """
    compilation = open_grammar(grammar, Options(start, lookahead))
    has_errors = report_errors(compilation)
    loaded = Grammar(compilation.generator, compilation)
    try:
        lf = loaded.read(text)
        print_lines(map(visible, loaded.explain(lf).split("\n")))
    except ReadError as error:
        complain(f"cannot read the logical form: {error}")
    except (GoalError, LimitError) as error:
        complain(error)
    else:
        sys.exit(int(has_errors or next(loaded.paraphrases(lf), None) is None))
    sys.exit(1)
