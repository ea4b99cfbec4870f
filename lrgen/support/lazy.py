"""A cached property for slow work.

On Python 3.11 `functools.cached_property` holds one lock for all instances, so compiling one
grammar would stall every other thread that touches any grammar.
"""

from collections.abc import Callable
from typing import Generic, TypeVar

from lrgen.support.errors import LrgenError

Owner = TypeVar("Owner")
Value = TypeVar("Value")


class Lazy(Generic[Owner, Value]):
    """Computed on first use. A refusal is remembered too, since reaching a limit takes long."""

    def __init__(self, compute: Callable[[Owner], Value]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, owner: Owner, _: type | None = None) -> Value:
        name, known = self._compute.__name__, vars(owner)
        if refusal := known.get(f"{name} refused"):
            raise refusal.with_traceback(None)
        try:
            value: Value = known.setdefault(name, self._compute(owner))
        except LrgenError as error:
            known[f"{name} refused"] = error
            raise
        return value
