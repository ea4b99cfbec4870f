"""Prolog's pure built-ins, as relations that run in any mode in which they are finite."""

from collections.abc import Mapping
from types import MappingProxyType

from lrgen.builtins import (
    arithmetic,
    characters,
    comparison,
    concatenation,
    lists,
    sorting,
    terms,
    text,
)
from lrgen.builtins.model import Builtin
from lrgen.builtins.unsupported import why_unsupported

_TOPICS = (arithmetic, characters, comparison, concatenation, lists, sorting, terms, text)

BUILTINS: Mapping[tuple[str, int], Builtin] = MappingProxyType(
    {key: builtin for topic in _TOPICS for key, builtin in topic.table.items()}
)

__all__ = ["BUILTINS", "Builtin", "why_unsupported"]
