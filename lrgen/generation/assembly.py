"""Small Python functions, assembled at run time.

Their source is made of numbers and fixed names alone. Users' words go in as data.
"""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import Any

Function = Callable[..., Any]


class LazyTable(dict[Any, Any]):
    """A table whose entries are made when they are first looked up."""

    __slots__ = ("_make",)

    def __init__(self, make: Callable[[Any], Any]) -> None:
        self._make = make

    def __missing__(self, key: Hashable) -> Any:
        value = self[key] = self._make(key)
        return value


class Code:
    """A function under construction, with the data that it closes over."""

    def __init__(self, parameters: Sequence[str]) -> None:
        self._parameters = ", ".join(parameters)
        self._data: list[object] = []
        self.lines: list[str] = []

    def datum(self, value: object) -> str:
        self._data.append(value)
        return f"d{len(self._data) - 1}"

    def function(self) -> Function:
        maker = _compiled(len(self._data), self._parameters, "\n        ".join(self.lines))
        function: Function = maker(*self._data)
        return function


@lru_cache(maxsize=4096)
def _compiled(data: int, parameters: str, body: str) -> Function:
    names = ", ".join(f"d{number}" for number in range(data))
    source = f"def make({names}):\n    def run({parameters}):\n        {body}\n    return run"
    scope: dict[str, Function] = {}
    exec(compile(source, "<lrgen fast path>", "exec"), scope)
    return scope["make"]
