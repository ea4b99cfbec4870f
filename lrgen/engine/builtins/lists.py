"""Relations between lists. Those that compare elements are in `sorting`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import permutations

from lrgen.engine.builtins.model import (
    Solutions,
    Table,
    Trait,
    check_size,
    could_be_integers,
    elements,
    fresh_variables,
    wait_for_lists,
)
from lrgen.engine.builtins.splitting import cuts
from lrgen.terms import (
    CONS,
    NIL,
    Compound,
    Term,
    Var,
    functor,
    identical,
    is_ground,
    make_list,
    split_list,
    unifiable,
    variant_key,
)

table = Table()


@table.relation("member memberchk", "?+", "An element of a list.", "item list")
def _member(element: Term, whole: Term) -> Solutions:
    items, tail = split_list(whole)
    if any(identical(element, item) for item in items):
        return ((element, whole),)
    if type(tail) is Var:
        return None
    if is_ground(element) and is_ground(whole):
        return ()
    return ((item, whole) for item in items)


@table.relation("append", "++? ??+", "Two lists and their concatenation.", "list list list")
def _append(front: Term, back: Term, whole: Term) -> Solutions:
    first, first_tail = split_list(front)
    if type(first_tail) is not Var:
        check_size(len(first), "a list")
        return ((front, back, make_list(first, back)),) if first_tail == NIL else ()
    items, tail = split_list(whole)
    if type(tail) is Var:
        return None
    last, last_tail = split_list(back)
    longest = len(items) - len(last)

    def split(at: int) -> Compound:
        return make_list(items[:at]), make_list(items[at:], tail), whole

    if type(last_tail) is not Var:
        return (split(longest),) if longest >= len(first) else ()
    return (
        split(at)
        for at in range(len(first), longest + 1)
        if not last or unifiable(last[0], items[at])
    )


@table.relation("append", "+?", "Lists and their concatenation.")
def _append_all(lists: Term, whole: Term) -> Solutions:
    parts = elements(lists)
    if parts is None:
        return wait_for_lists(lists, whole)
    known = [elements(part) for part in parts]
    if all(part is not None for part in known):
        check_size(sum(len(part or ()) for part in known), "a list")
        return ((lists, make_list([item for part in known for item in part or ()])),)
    items = elements(whole)
    if items is None:
        return wait_for_lists(whole, *parts)

    def ends(number: int, start: int) -> Iterable[int]:
        start_of_part, tail = split_list(parts[number])
        end = start + len(start_of_part)
        if not unifiable(make_list(start_of_part), make_list(items[start:end])):
            return ()
        return range(end, len(items) + 1) if type(tail) is Var else (end,)

    return (
        (make_list([make_list(items[start:end]) for start, end in pieces]), whole)
        for pieces in cuts(len(parts), len(items), ends)
    )


@table.relation("length", "+?", "A list and its length.")
def _length(whole: Term, length: Term) -> Solutions:
    items, tail = split_list(whole)
    if tail == NIL:
        return ((whole, len(items)),)
    if type(tail) is not Var or not could_be_integers(length):
        return ()
    if type(length) is not int:
        return None
    return ((make_list(fresh_variables(length)), length),) if length >= len(items) else ()


@table.relation("same_length", "++", "Two lists of one length.")
def _same_length(left: Term, right: Term) -> Solutions:
    for known in (left, right):
        if (items := elements(known)) is not None:
            return (tuple(make_list(fresh_variables(len(items))) for _ in range(2)),)
    return wait_for_lists(left, right)


def _nth(first: int, index: Term, whole: Term, element: Term) -> Solutions:
    items, tail = split_list(whole)
    if type(index) is Var:
        if type(tail) is Var:
            return None
        return ((at, whole, item) for at, item in enumerate(items, first))
    if type(index) is not int or index < first:
        return ()
    if index - first < len(items):
        return ((index, whole, items[index - first]),)
    if type(tail) is not Var:
        return ()
    return ((index, make_list([*fresh_variables(index - first), element], Var()), element),)


table.relation("nth0", "?+?", "A position from 0, a list, and the element there.")(partial(_nth, 0))
table.relation("nth1", "?+?", "A position from 1, a list, and the element there.")(partial(_nth, 1))


def _removals(whole: Term, element: Term, rest: Term) -> Iterator[tuple[int, Compound]] | None:
    """Each position at which `whole` has an element that `rest` lacks, with the three terms."""
    items, tail = split_list(whole)
    if type(tail) is not Var:
        return (
            (at, (whole, item, make_list(items[:at] + items[at + 1 :], tail)))
            for at, item in enumerate(items)
            if unifiable(element, item)
        )
    others, tail = split_list(rest)
    if type(tail) is Var:
        return None
    return (
        (at, (make_list([*others[:at], element, *others[at:]], tail), element, rest))
        for at in range(len(others) + 1)
    )


@table.relation("select selectchk", "?+? +?+", "An element, a list, and the list without it.")
def _select(element: Term, whole: Term, rest: Term) -> Solutions:
    removals = _removals(whole, element, rest)
    if removals is None:
        return None
    return ((chosen, before, after) for _, (before, chosen, after) in removals)


def _nth_with_rest(first: int, index: Term, whole: Term, element: Term, rest: Term) -> Solutions:
    if type(index) is Var:
        removals = _removals(whole, element, rest)
        return None if removals is None else ((first + at, *terms) for at, terms in removals)
    if type(index) is not int or index < first:
        return ()
    before, after = fresh_variables(index - first), Var()
    return ((index, make_list([*before, element], after), element, make_list(before, after)),)


table.relation("nth0", "?+?? ??++", "A position from 0, a list, the element there, and the rest.")(
    partial(_nth_with_rest, 0)
)
table.relation("nth1", "?+?? ??++", "A position from 1, a list, the element there, and the rest.")(
    partial(_nth_with_rest, 1)
)


@table.relation("last", "+?", "A list and its last element.")
def _last(whole: Term, _element: Term) -> Solutions:
    items = elements(whole)
    if items is None:
        return wait_for_lists(whole)
    return ((whole, items[-1]),) if items else ()


@table.relation("reverse", "+? ?+", "A list and its reverse.", "list list")
def _reverse(left: Term, right: Term) -> Solutions:
    if (items := elements(left)) is not None:
        return ((left, make_list(items[::-1])),)
    if (items := elements(right)) is not None:
        return ((make_list(items[::-1]), right),)
    return wait_for_lists(left, right)


@table.relation("permutation", "+? ?+", "Two orders of the same elements.")
def permutation(left: Term, right: Term) -> Solutions:
    items, others = elements(left), elements(right)
    if items is None:
        if others is None:
            return wait_for_lists(left, right)
        return ((make_list(order), right) for order in permutations(others))
    if others is None or not is_ground((left, right)):
        return ((left, make_list(order)) for order in permutations(items))
    is_same = Counter(map(variant_key, items)) == Counter(map(variant_key, others))
    return ((left, right),) if is_same else ()


@table.relation("flatten", "+?", "Nested lists and their elements.", traits=Trait.ONE_WAY)
def _flatten(nested: Term, flat: Term) -> Solutions:
    leaves: list[Term] = []
    stack = [nested]
    while stack:
        term = stack.pop()
        if type(term) is Var:
            return None if unifiable(make_list(leaves, Var()), flat) else ()
        if type(term) is tuple and functor(term) == (CONS, 2):
            stack += term[2], term[1]
        elif term != NIL:
            leaves.append(term)
    return ((nested, make_list(leaves)),)
