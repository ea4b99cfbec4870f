"""The lrgen language server: LSP on one side, and `lrgen.ide` on the other.

`workspace` knows the open documents and the grammar of each. `scheduler` analyses one grammar at
a time, off the event loop, and `publisher` reports each tier. `server` speaks the protocol, and
`features` and `commands` translate its requests into questions for `lrgen.ide`.
"""

import gc
import logging
import os
import sys
from contextlib import suppress

import click

_M_ARENA_MAX = -8


@click.command()
@click.option("--stdio", is_flag=True, expose_value=False, help="Accepted, and always in force.")
@click.version_option(package_name="lrgen", prog_name="lrgen-lsp")
def main() -> None:
    """The lrgen language server. An editor starts it, and talks to it on stdin and stdout."""
    from lrgen_server import commands, features
    from lrgen_server.server import Server

    server = Server()
    features.register(server)
    commands.register(server)
    logging.basicConfig(format="%(name)s: %(message)s")
    # pygls logs a traceback even for a refusal that the protocol provides for.
    logging.getLogger("pygls").setLevel(logging.CRITICAL)
    _tune_process()
    server.start_io()
    sys.stderr.flush()
    # Freeing a large grammar object by object would only keep the editor waiting.
    os._exit(0 if server.is_shut_down else 1)


def _tune_process() -> None:
    # An analysis makes several objects a clause, and little garbage that needs the collector.
    # The scheduler collects that in the pauses between edits.
    gc.freeze()
    gc.set_threshold(1_000_000, 1, 1)
    # A message passes between threads several times, and each time waits for a busy analysis.
    sys.setswitchinterval(0.001)
    if sys.platform == "linux":
        # glibc gives threads heaps of their own, and over many edits each fills with holes.
        with suppress(ImportError, OSError, AttributeError):
            from ctypes import CDLL

            CDLL(None).mallopt(_M_ARENA_MAX, 1)
