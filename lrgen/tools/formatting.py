"""Formats grammar files."""

from collections.abc import Sequence
from pathlib import Path

from lrgen.support.files import resolved
from lrgen.support.source import Source, Span
from lrgen.syntax import Program
from lrgen.tools.testing.text_files import apply_edits


def format_edits(
    program: Program, source: Source, within: Span | None = None
) -> list[tuple[Span, str]]:
    """The edits, in order and apart, that format one of the program's files or a range of it."""
    clauses = [
        clause for clause in (*program.directives, *program.clauses) if clause.source is source
    ]
    clauses.sort(key=lambda clause: clause.start)
    return list(program.notation.format_edits(source, clauses, within))


def sources_to_format(program: Program, named: Sequence[Path]) -> list[Source]:
    """The main file, and the files that it loads from within the named folders."""
    places = [resolved(path) for path in named]
    return [
        source
        for source in program.sources
        if source is program.main or any(map(resolved(source.path).is_relative_to, places))
    ]


def format_file(program: Program, source: Source, writes: bool) -> bool:
    """True if formatting changes the file. Raises FileError."""
    edits = format_edits(program, source)
    if edits and writes:
        apply_edits(edits)
    return bool(edits)
