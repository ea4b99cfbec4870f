"""Printing that several commands share."""

import json
import os
import sys
from collections.abc import Iterable
from typing import TextIO

from lrgen.diagnostic import Diagnostic
from lrgen.formats.text import as_text
from lrgen.terminal import visible

to_json = json.JSONEncoder(ensure_ascii=False).encode


def complain(message: object) -> None:
    """One line on stderr, in its place among what has been printed."""
    sys.stdout.flush()
    print(visible(str(message)), file=sys.stderr)


def print_lines(lines: Iterable[str]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)


def print_array(elements: Iterable[object]) -> None:
    """A JSON array, an element a line, without holding it whole."""
    separator = "[\n"
    for element in elements:
        sys.stdout.write(f"{separator}  {to_json(element)}")
        separator = ",\n"
    print("[]" if separator == "[\n" else "\n]")


def print_diagnostics(diagnostics: Iterable[Diagnostic], stream: TextIO) -> None:
    colour = stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    for diagnostic in diagnostics:
        print(*as_text(diagnostic, colour=colour), "", sep="\n", file=stream)
