"""The `lrgen` command.

Each subcommand is the function `command` in the module of its name, imported only when needed.
"""

import gc
import io
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import click

from lrgen.support.errors import LrgenError

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
"""Compiling makes many objects that all stay alive, so frequent collections would find nothing."""


@contextmanager
def set_up() -> Iterator[None]:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # Python leaves None for a stream that the caller closed.
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BytesIO())
    sys.stdout = stdout = _in_utf8(sys.stdout)
    # Many containers set PYTHONUNBUFFERED, which would cost a system call for each sentence.
    stdout.reconfigure(write_through=False, line_buffering=stdout.isatty())
    sys.stderr = _in_utf8(sys.stderr)
    try:
        yield
    finally:
        # Spares the interpreter a last search for garbage.
        gc.freeze()


def discard_output() -> None:
    """Output that is still buffered would fail again, and noisily, at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _in_utf8(stream: object) -> io.TextIOWrapper:
    """Whatever the locale, except on a terminal that has an encoding of its own."""
    if not isinstance(stream, io.TextIOWrapper):
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "backslashreplace")
    has_own = stream.isatty() and stream.encoding.lower() not in ("ascii", "ansi_x3.4-1968")
    stream.reconfigure(encoding=stream.encoding if has_own else "utf-8", errors="backslashreplace")
    return stream


COMMANDS = (
    "init",
    "check",
    "format",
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

_INTERRUPTED = 130
_PIPE_CLOSED = 141
"""What a shell reports for a process that SIGINT or SIGPIPE has ended."""

_NEGATED = re.compile(r"-(?!-[a-z-]+=).*\(")


class Unusable(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *rest: Any, **settings: Any) -> Any:
        # A caller that passes the arguments owns the process.
        if args is not None:
            return super().main(args, *rest, **settings)
        with set_up():
            try:
                return super().main(args, *rest, **settings)
            except OSError as error:
                discard_output()
                place = error.filename or "cannot go on"
                Unusable(f"{place}: {(error.strerror or str(error)).lower()}").show()
                sys.exit(Unusable.exit_code)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"lrgen.cli.{cmd_name}").command
        # Left to click, a long summary would be cut off instead of wrapped.
        command.short_help = command.short_help or (command.help or "").partition("\n\n")[0]
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in COMMANDS and not ctx.resilient_parsing:
            from lrgen.support.spelling import nearest

            if near := nearest(args[0], COMMANDS):
                ctx.fail(f"No such command {args[0]!r}. Did you mean {near!r}?")
        if args[0] in ("generate", "explain"):
            # A negated formula, such as `-sing(kim)`, is no option. `options.text` undoes this.
            args = [f" {word}" if _NEGATED.match(word) else word for word in args]
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except LrgenError as error:
            raise Unusable(str(error)) from None
        except KeyboardInterrupt:
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            discard_output()
            ctx.exit(_PIPE_CLOSED)
        except MemoryError:
            raise Unusable("the work passes the limit of the memory that is available") from None


def _print_library_path(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted and not context.resilient_parsing:
        from lrgen.support.files import LIBRARY_FOLDER

        click.echo(LIBRARY_FOLDER)
        context.exit()


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="To begin, run `lrgen init`. Each command takes --help.",
)
@click.option(
    "--library-path",
    is_flag=True,
    expose_value=False,
    callback=_print_library_path,
    help="Show the folder to put on SWI-Prolog's library path, and exit.",
)
@click.version_option(package_name="lrgen", message="lrgen %(version)s")
def main() -> None:
    """Check, compile and generate from reversible logic grammars."""
