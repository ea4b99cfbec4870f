"""Reads text into clauses. Reading always gives a program, with its errors beside it.

Each notation has a folder. Later stages use what this module exports, and nothing in those.
"""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from lrgen.syntax.clause import Clause, ExpandedClause, Shape
from lrgen.syntax.comments import Hint, InlineExample
from lrgen.syntax.decoding import decode, normalise, read_lines, read_text
from lrgen.syntax.example_files import ExampleLine, read_examples
from lrgen.syntax.notation import Notation, Program, read_source
from lrgen.syntax.prolog import loading
from lrgen.syntax.prolog.logical_forms import from_python, read_lf, read_term
from lrgen.syntax.prolog.notation import PrologNotation, with_lambdas
from lrgen.syntax.records import RecordError, Records

NLTK_SUFFIXES = (".fcfg", ".cfg")

__all__ = [
    "NLTK_SUFFIXES",
    "Clause",
    "ExampleLine",
    "ExpandedClause",
    "Hint",
    "InlineExample",
    "Notation",
    "Program",
    "PrologNotation",
    "RecordError",
    "Records",
    "Shape",
    "decode",
    "from_python",
    "normalise",
    "notation_from_json",
    "read_examples",
    "read_lf",
    "read_lines",
    "read_program",
    "read_term",
    "read_text",
]


def read_program(path: Path, *, buffers: Mapping[Path, str] = MappingProxyType({})) -> Program:
    """`buffers`, by resolved path, stand in for files. Only the main file can raise `FileError`."""
    if path.suffix.lower() in NLTK_SUFFIXES:
        from lrgen.syntax.fcfg.loading import read_grammar

        return read_grammar(read_source(path, buffers))
    return with_lambdas(loading.read_program(path, buffers))


def notation_from_json(stored: dict[str, Any]) -> Notation:
    """Raises LookupError, ReadError, TypeError or ValueError unless `as_json` wrote it."""
    if stored["name"] == "fcfg":
        from lrgen.syntax.fcfg.notation import FeatureNotation

        return FeatureNotation.from_json(stored)
    return {PrologNotation.name: PrologNotation}[stored["name"]].from_json(stored)
