"""Printing that several commands share."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

from lrgen.diagnostics.formats.text import as_text
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import FileError
from lrgen.support.terminal import visible
from lrgen.tools.discovery import GRAMMAR_SUFFIX, PROLOG_SUFFIXES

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


def refuse_to_overwrite_sources(
    target: Path, compilation: Compilation, others: Sequence[Path] = (), flag: str = "-o"
) -> None:
    """Raises FileError if the target is one of this grammar's inputs, or another grammar."""
    inputs = [*others, *(source.path for source in compilation.program.sources)]
    inputs += (path for path, _ in compilation.grammar.settings.examples)
    inputs += filter(None, [compilation.options.examples])
    is_grammar = target.suffix.lower() in (GRAMMAR_SUFFIX, *PROLOG_SUFFIXES)
    if (is_grammar and target.exists()) or any(_is_same(each, target) for each in inputs):
        raise FileError(f"{target}: this would overwrite a source file; choose another {flag}")


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
