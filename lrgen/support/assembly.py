"""Small Python functions, assembled at run time.

Their source is made of numbers and fixed names alone. Users' text goes in as data.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, TypeAlias

Function: TypeAlias = Callable[..., Any]


class Code:
    """A function under construction, with the data and the helpers that it refers to."""

    def __init__(self, parameters: Sequence[str], **helpers: object) -> None:
        self.lines = [f"def run({', '.join(parameters)}):"]
        self._data = helpers

    def datum(self, value: object) -> str:
        name = f"d{len(self._data)}"
        self._data[name] = value
        return name

    def add(self, *lines: str, depth: int = 1) -> None:
        self.lines += ["    " * depth + line for line in lines]

    def function(self) -> Function:
        # Python tunes a code object to the values that it meets, so each function gets its own.
        return FunctionType(_compiled("\n".join(self.lines)).replace(), self._data)


@lru_cache(maxsize=4096)
def _compiled(source: str) -> CodeType:
    module = compile(source, "<lrgen>", "exec")
    return next(constant for constant in module.co_consts if isinstance(constant, CodeType))
