"""Small Python functions, assembled at run time.

Their source is made of numbers and fixed names alone. Users' words go in as data.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, TypeAlias

Function: TypeAlias = Callable[..., Any]
LazyTable: TypeAlias = dict[Any, Any]
"""Its entries are made on first use. It is a plain dict, since a subclass is slower to index."""

_MAKER = object()


def lazy_table(make: Function) -> LazyTable:
    return {_MAKER: make}


def entry(table: LazyTable, key: Hashable) -> Any:
    if (value := table.get(key)) is None:
        value = table[key] = table[_MAKER](key)
    return value


def empty(table: LazyTable) -> None:
    for key in list(table):
        if key is not _MAKER:
            table.pop(key, None)


class Code:
    """A function under construction, with the data that it refers to."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self._lines = [f"def run({', '.join(parameters)}):"]
        self._data: dict[str, object] = {"entry": entry}

    def datum(self, value: object) -> str:
        name = f"d{len(self._data)}"
        self._data[name] = value
        return name

    def add(self, *lines: str, depth: int = 1) -> None:
        self._lines += ["    " * depth + line for line in lines]

    def look_up(self, target: str, table: str, key: str, depth: int = 1) -> None:
        self.add(
            f"try: {target} = {table}[{key}]",
            f"except KeyError: {target} = entry({table}, {key})",
            depth=depth,
        )

    def function(self) -> Function:
        # Python tunes a code object to the values that it meets, so each function gets its own.
        return FunctionType(_compiled("\n".join(self._lines)).replace(), self._data)


@lru_cache(maxsize=4096)
def _compiled(source: str) -> CodeType:
    module = compile(source, "<lrgen fast path>", "exec")
    return next(each for each in module.co_consts if isinstance(each, CodeType))
