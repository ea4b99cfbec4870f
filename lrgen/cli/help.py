"""`lrgen help`: what the diagnostics mean."""

import re
from textwrap import indent

import click

from lrgen.diagnostics.checking import CHECKS, EXPLANATIONS
from lrgen.support.spelling import nearest


@click.command("help")
@click.argument("code", required=False)
@click.pass_context
def command(context: click.Context, code: str | None) -> None:
    """Explain a diagnostic's code, or list the codes."""
    group = context.find_root()
    if code is None:
        width = max(map(len, EXPLANATIONS))
        for check in CHECKS:
            click.echo(f"{check.code:{width}}  {check.summary}")
        click.echo("\n`lrgen help CODE` explains one. `lrgen --help` lists the commands.")
    elif code in EXPLANATIONS:
        click.echo(f"{code}\n\n{_for_terminal(EXPLANATIONS[code])}")
    elif isinstance(group.command, click.Group) and (
        other := group.command.get_command(group, code)
    ):
        click.echo(other.get_help(click.Context(other, parent=group, info_name=code)))
    else:
        meant = nearest(code, EXPLANATIONS) or next((c for c in EXPLANATIONS if code in c), None)
        advice = f"Did you mean {meant}?" if meant else "`lrgen help` lists the codes."
        raise click.UsageError(f"`{code}` is not the code of a diagnostic. {advice}")


def _for_terminal(markdown: str) -> str:
    return re.sub(r"(?s)```prolog\n(.*?)\n```", lambda found: indent(found[1], "    "), markdown)
