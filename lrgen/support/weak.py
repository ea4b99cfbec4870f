"""Callbacks that do not keep their owner alive.

An object that hands one of its methods to a part of itself makes a reference cycle. All that it
refers to, which may be a whole grammar's tables, then stays in memory until the collector runs.
"""

from collections.abc import Callable
from types import MethodType
from typing import Any, TypeVar, cast
from weakref import proxy

Method = TypeVar("Method", bound=Callable[..., Any])


def weakly(method: Method) -> Method:
    """The bound method, for use only while something else holds its object."""
    assert isinstance(method, MethodType)
    return cast(Method, MethodType(method.__func__, proxy(method.__self__)))
