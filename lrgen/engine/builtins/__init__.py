"""Prolog's pure built-ins, as relations that run in any mode in which they are finite."""

from collections.abc import Mapping
from types import MappingProxyType

from lrgen.engine.builtins import (
    arithmetic,
    characters,
    comparison,
    concatenation,
    lists,
    sorting,
    terms,
    text,
)
from lrgen.engine.builtins.model import Builtin
from lrgen.engine.builtins.unsupported import why_unsupported

_TOPICS = (arithmetic, characters, comparison, concatenation, lists, sorting, terms, text)

BUILTINS: Mapping[tuple[str, int], Builtin] = MappingProxyType(
    {key: builtin for topic in _TOPICS for key, builtin in topic.table.items()}
)

__all__ = ["BUILTINS", "Builtin", "why_unsupported"]
