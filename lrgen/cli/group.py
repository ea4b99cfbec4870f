"""The command group. A command's module is imported only when it is needed."""

from importlib import import_module

import click

from lrgen.errors import LrgenError

COMMANDS = (
    "init",
    "check",
    "generate",
    "parse",
    "explain",
    "test",
    "sample",
    "show",
    "report",
    "tune",
    "compile",
    "help",
)


class Unusable(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"lrgen.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except LrgenError as error:
            raise Unusable(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="lrgen")
def main() -> None:
    """Check, compile and generate from reversible logic grammars."""
