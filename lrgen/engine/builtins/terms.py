"""Type tests, and taking terms apart."""

from collections.abc import Callable
from functools import partial

from lrgen.engine.builtins.model import (
    Solutions,
    Table,
    could_be_integers,
    elements,
    fresh_variables,
    is_atom,
    wait_for_lists,
)
from lrgen.terms import (
    NIL,
    Float,
    String,
    Term,
    Var,
    arguments,
    functor,
    is_ground,
    make_list,
    split_list,
)

table = Table()

_TYPES: dict[str, Callable[[Term], bool]] = {
    "nonvar": lambda term: True,
    "atom": is_atom,
    "atomic": lambda term: type(term) is not tuple,
    "compound": lambda term: type(term) is tuple,
    "callable": lambda term: type(term) is tuple or is_atom(term),
    "number": lambda term: type(term) in (int, Float),
    "integer rational": lambda term: type(term) is int,
    "float": lambda term: type(term) is Float,
    "string": lambda term: type(term) is String,
}


def _has_type(holds: Callable[[Term], bool], term: Term) -> bool | None:
    return None if type(term) is Var else holds(term)


for _names, _holds in _TYPES.items():
    table.test(_names, 1, holds_when_open=False)(partial(_has_type, _holds))
table.test("var", 1, holds_when_open=True)(partial(_has_type, lambda term: False))
table.test("ground", 1, holds_when_open=False)(lambda term: is_ground(term) or None)


@table.test("is_list", 1, holds_when_open=False)
def _is_list(term: Term) -> bool | None:
    tail = split_list(term)[1]
    return None if type(tail) is Var else tail == NIL


@table.relation("=..", 2, {1}, {2})
def _univ(term: Term, parts: Term) -> Solutions:
    if type(term) is not Var:
        return ((term, make_list([functor(term)[0], *arguments(term)])),)
    items = elements(parts)
    if items is None:
        return wait_for_lists(parts)
    if len(items) == 1 and type(items[0]) is Var:
        return None
    built = _built(items[0], items[1:]) if items else None
    return () if built is None else ((built, parts),)


@table.relation("functor", 3, {1})
def _functor(term: Term, name: Term, arity: Term) -> Solutions:
    if type(term) is not Var:
        return ((term, *functor(term)),)
    if type(arity) is Var or (type(name) is Var and arity == 0):
        return None
    built = _built(name, fresh_variables(arity)) if type(arity) is int and arity >= 0 else None
    return () if built is None else ((built, name, arity),)


def _built(name: Term, parts: list[Term]) -> Term | None:
    """A compound's name may stay a variable, so that its arguments need not wait for it."""
    if not parts:
        return None if type(name) is tuple else name
    return (name, *parts) if type(name) in (str, Var) else None


@table.relation("compound_name_arguments", 3, {1}, {2, 3})
def _compound_name_arguments(term: Term, name: Term, parts: Term) -> Solutions:
    if type(term) is not Var:
        return ((term, term[0], make_list(term[1:])),) if type(term) is tuple else ()
    items = elements(parts)
    if items is None:
        return wait_for_lists(parts)
    return (((name, *items), name, parts),) if type(name) in (str, Var) else ()


@table.relation("arg", 3, {2})
def _arg(number: Term, term: Term, _argument: Term) -> Solutions:
    if type(term) is Var:
        return None
    if type(term) is not tuple or not could_be_integers(number):
        return ()
    if type(number) is int:
        return ((number, term, term[number]),) if 0 < number < len(term) else ()
    return ((index, term, term[index]) for index in range(1, len(term)))


@table.relation("copy_term", 2, {1})
def _copy_term(term: Term, _copy: Term) -> Solutions:
    return ((term, term),) if is_ground(term) else None
