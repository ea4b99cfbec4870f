"""Generate text from reversible logic grammars.

>>> grammar = lrgen.load("grammars/basic.dcg")
>>> grammar.generate("see(mary, john)")
'John sees Mary'
"""

from typing import TYPE_CHECKING

from lrgen.support.errors import (
    FileError,
    GoalError,
    GrammarError,
    LimitError,
    LrgenError,
    NoParse,
    NoSentence,
    ReadError,
)

if TYPE_CHECKING:
    from lrgen.api import Grammar, LogicalForm, load

__all__ = [
    "FileError",
    "GoalError",
    "Grammar",
    "GrammarError",
    "LimitError",
    "LogicalForm",
    "LrgenError",
    "NoParse",
    "NoSentence",
    "ReadError",
    "load",
]


def __getattr__(name: str) -> object:
    """The compiler is imported on first use, so that `lrgen --version` starts at once."""
    if name not in __all__:
        raise AttributeError(f"module 'lrgen' has no attribute {name!r}")
    from lrgen import api

    return getattr(api, name)
