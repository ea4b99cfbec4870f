"""Keeps an output file from destroying what an author wrote."""

import os
from collections.abc import Sequence
from pathlib import Path

from lrgen.discovery import GRAMMAR_SUFFIX, PROLOG_SUFFIXES
from lrgen.errors import FileError
from lrgen.pipeline import Compilation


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
