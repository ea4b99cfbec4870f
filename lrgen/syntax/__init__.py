"""Reads Prolog text into clauses. Reading always gives a program, with its errors beside it.

`loading` follows directives from file to file, and `file_reader` cuts each file into clauses.
A clause becomes `tokens`, then `brackets` and flat sequences, then a tree by `precedence`. The
last two run once for each pattern of tokens, so a lexicon of any size costs a few parses.
"""

from lrgen.syntax.clause import Clause
from lrgen.syntax.comments import Hint, InlineExample
from lrgen.syntax.decoding import decode, read_lines, read_text
from lrgen.syntax.example_files import ExampleLine, read_examples
from lrgen.syntax.prolog.loading import Program, read_program
from lrgen.syntax.prolog.logical_forms import from_python, read_lf, read_term
from lrgen.syntax.prolog.shapes import Shape

__all__ = [
    "Clause",
    "ExampleLine",
    "Hint",
    "InlineExample",
    "Program",
    "Shape",
    "decode",
    "from_python",
    "read_examples",
    "read_lf",
    "read_lines",
    "read_program",
    "read_term",
    "read_text",
]
