"""Sorting, and lists as sets. These wait until the elements that they compare are ground."""

from collections.abc import Callable, Sequence
from functools import cmp_to_key, partial

from lrgen.engine.builtins.comparison import standard_order
from lrgen.engine.builtins.lists import permutation
from lrgen.engine.builtins.model import Solutions, Table, Trait, elements, wait_for_lists
from lrgen.terms import (
    Term,
    Var,
    functor,
    identical,
    is_ground,
    make_list,
    subterm_at,
    variant_key,
)

table = Table()


def _order_of_ground(left: Term, right: Term) -> int:
    return standard_order(left, right) or 0


_IN_ORDER = cmp_to_key(_order_of_ground)


def _ground_elements(term: Term) -> list[Term] | None:
    return elements(term) if is_ground(term) else None


def _first_of_each(keys: Sequence[Term]) -> list[int]:
    firsts: dict[object, int] = {}
    for at, key in enumerate(keys):
        firsts.setdefault(variant_key(key), at)
    return list(firsts.values())


@table.relation(
    "sort", "+++?", "A key, an order, a list, and the list sorted.", traits=Trait.ONE_WAY
)
def _sort_by(key: Term, order: Term, unsorted: Term, _result: Term) -> Solutions:
    items = elements(unsorted)
    if items is None or type(key) is Var or type(order) is Var:
        return wait_for_lists(unsorted)
    if type(key) is not int or key < 0 or order not in ("@<", "@=<", "@>", "@>="):
        return ()
    keys = []
    for item in items:
        found = item if key == 0 or type(item) is Var else subterm_at(item, (key,))
        if found is None:
            return ()
        if not is_ground(found):
            return None
        keys.append(found)
    kept = _first_of_each(keys) if order in ("@<", "@>") else range(len(keys))
    kept = sorted(kept, key=lambda at: _IN_ORDER(keys[at]), reverse=order in ("@>", "@>="))
    return ((key, order, unsorted, make_list([items[at] for at in kept])),)


def _sort(key: int, order: str, unsorted: Term, result: Term) -> Solutions:
    solutions = _sort_by(key, order, unsorted, result)
    return None if solutions is None else [solution[2:] for solution in solutions]


table.relation(
    "sort list_to_ord_set", "+?", "A list, and its distinct elements sorted.", traits=Trait.ONE_WAY
)(partial(_sort, 0, "@<"))


@table.relation("msort", "+? ?+", "A list, and all its elements sorted.")
def _msort(unsorted: Term, result: Term) -> Solutions:
    if is_ground(unsorted) or not is_ground(result):
        return _sort(0, "@=<", unsorted, result)
    is_sorted = any(identical(*pair) for pair in _sort(0, "@=<", result, result) or ())
    return permutation(unsorted, result) if is_sorted else ()


@table.relation("keysort", "+?", "Pairs, and the pairs sorted by key.")
def _keysort(pairs: Term, result: Term) -> Solutions:
    if any(type(pair) is not Var and functor(pair) != ("-", 2) for pair in elements(pairs) or ()):
        return ()
    return _sort(1, "@=<", pairs, result)


def _extreme(choose: Callable[..., Term], _element: Term, whole: Term) -> Solutions:
    items = _ground_elements(whole)
    if items is None:
        return wait_for_lists(whole)
    return ((choose(items, key=_IN_ORDER), whole),) if items else ()


table.relation(
    "max_member", "?+", "The last element in the standard order, and a list.", traits=Trait.ONE_WAY
)(partial(_extreme, max))
table.relation(
    "min_member", "?+", "The first element in the standard order, and a list.", traits=Trait.ONE_WAY
)(partial(_extreme, min))


@table.relation("list_to_set", "+?", "A list, and the list without repeats.", traits=Trait.ONE_WAY)
def _list_to_set(whole: Term, _set: Term) -> Solutions:
    items = _ground_elements(whole)
    if items is None:
        return wait_for_lists(whole)
    return ((whole, make_list([items[at] for at in _first_of_each(items)])),)


@table.test("is_set", 1, "A list has no repeats.")
def _is_set(whole: Term) -> bool | None:
    items = elements(whole)
    if not is_ground(whole):
        return None
    return items is not None and len(_first_of_each(items)) == len(items)


def _filtered(keeps_shared: bool, appends: bool, left: Term, right: Term, _: Term) -> Solutions:
    items, others = _ground_elements(left), _ground_elements(right)
    if items is None or others is None:
        return wait_for_lists(left, right)
    keys = set(map(variant_key, others))
    kept = [item for item in items if (variant_key(item) in keys) == keeps_shared]
    return ((left, right, make_list(kept + others if appends else kept)),)


table.relation("intersection", "++?", "Two lists and the elements in both.", traits=Trait.ONE_WAY)(
    partial(_filtered, True, False)
)
table.relation(
    "subtract", "++?", "Two lists and the elements in the first alone.", traits=Trait.ONE_WAY
)(partial(_filtered, False, False))
table.relation("union", "++?", "Two lists and the elements in either.", traits=Trait.ONE_WAY)(
    partial(_filtered, False, True)
)


@table.relation(
    "delete", "++?", "A list, an element, and the list without any such.", traits=Trait.ONE_WAY
)
def _delete(whole: Term, element: Term, rest: Term) -> Solutions:
    solutions = _filtered(False, False, whole, make_list([element]), rest)
    return None if solutions is None else [(whole, element, kept) for _, _, kept in solutions]
