"""Type tests, and taking terms apart."""

from collections.abc import Callable
from functools import partial

from lrgen.engine.builtins.expressions import NUMBER_TYPES
from lrgen.engine.builtins.model import (
    Solutions,
    Table,
    Trait,
    could_be_integers,
    elements,
    fresh_variables,
    is_atom,
    wait_for_lists,
)
from lrgen.terms import (
    NIL,
    Float,
    Rational,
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

_TYPES: list[tuple[str, str, str, Callable[[Term], bool]]] = [
    ("nonvar", "bound", "", lambda term: True),
    ("atom", "an atom", "atom", is_atom),
    ("atomic", "a constant", "", lambda term: type(term) is not tuple),
    ("compound", "a compound", "", lambda term: type(term) is tuple),
    ("callable", "an atom or a compound", "", lambda term: type(term) is tuple or is_atom(term)),
    ("number", "a number", "number", lambda term: type(term) in NUMBER_TYPES),
    ("rational", "an integer or a fraction", "number", lambda term: type(term) in (int, Rational)),
    ("integer", "an integer", "number", lambda term: type(term) is int),
    ("float", "a float", "float", lambda term: type(term) is Float),
    ("string", "a string", "string", lambda term: type(term) is String),
    ("var", "unbound", "", lambda term: False),
]


def _has_type(holds: Callable[[Term], bool], term: Term) -> bool | None:
    return None if type(term) is Var else holds(term)


for _names, _kind, _sort, _holds in _TYPES:
    table.test(
        _names,
        1,
        f"A term is {_kind}.",
        _sort,
        traits=Trait.TYPE_TEST,
        holds_when_open=_names == "var",
    )(partial(_has_type, _holds))
table.test("ground", 1, "A term has no variables.", holds_when_open=False)(
    lambda term: is_ground(term) or None
)


@table.test("is_list", 1, "A term is a proper list.", "list", holds_when_open=False)
def _is_list(term: Term) -> bool | None:
    tail = split_list(term)[1]
    return None if type(tail) is Var else tail == NIL


@table.relation("=..", "+? ?+", "A term, and a list of its name and arguments.")
def _univ(term: Term, parts: Term) -> Solutions:
    if type(term) is tuple and len(term) == 1:
        return ()
    if type(term) is not Var:
        return ((term, make_list([functor(term)[0], *arguments(term)])),)
    items = elements(parts)
    if items is None:
        return wait_for_lists(parts)
    if len(items) == 1 and type(items[0]) is Var:
        return None
    built = _built(items[0], items[1:]) if items else None
    return () if built is None else ((built, parts),)


@table.relation("functor", "+??", "A term, its name and its arity.")
def _functor(term: Term, name: Term, arity: Term) -> Solutions:
    if type(term) is tuple and len(term) == 1:
        return ()  # The name and the arity of `f()` would give back the atom `f`.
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
    return (name, *parts) if isinstance(name, str | Var) else None


@table.relation("compound_name_arguments", "+?? ?++", "A compound, its name and its arguments.")
def _compound_name_arguments(term: Term, name: Term, parts: Term) -> Solutions:
    if type(term) is not Var:
        return ((term, term[0], make_list(term[1:])),) if type(term) is tuple else ()
    items = elements(parts)
    if items is None:
        return wait_for_lists(parts)
    return (((name, *items), name, parts),) if isinstance(name, str | Var) else ()


@table.relation("arg", "?+?", "A position, a compound, and the argument there.")
def _arg(number: Term, term: Term, _argument: Term) -> Solutions:
    if type(term) is Var:
        return None
    if type(term) is not tuple or not could_be_integers(number):
        return ()
    if type(number) is int:
        return ((number, term, term[number]),) if 0 < number < len(term) else ()
    return ((index, term, term[index]) for index in range(1, len(term)))


@table.relation("copy_term", "+?", "A term and a copy.")
def _copy_term(term: Term, _copy: Term) -> Solutions:
    return ((term, term),) if is_ground(term) else None
