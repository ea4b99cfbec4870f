"""The `lrgen` command. Each subcommand is the function `command` in the module of its name."""

from lrgen.cli.group import main

__all__ = ["main"]
