"""Reading and rebuilding terms of any depth."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, TypeVar

from lrgen.terms.model import Compound, Term, TermPath, Var

T = TypeVar("T", Term, Compound)


def subterms(term: Term) -> Iterator[Term]:
    """The term and all below it, left to right. Functor names are left out."""
    stack = [term]
    while stack:
        term = stack.pop()
        yield term
        if type(term) is tuple:
            stack += term[:0:-1]


def positions(term: Term, max_depth: int) -> Iterator[tuple[TermPath, Term]]:
    """Each subterm down to `max_depth` with its path, left to right."""
    stack: list[tuple[TermPath, Term]] = [((), term)]
    while stack:
        path, term = stack.pop()
        yield path, term
        if type(term) is tuple and len(path) < max_depth:
            stack += [((*path, index), term[index]) for index in range(len(term) - 1, 0, -1)]


def depth(term: Term) -> int:
    """How many compounds lie above the deepest leaf."""
    levels = 0
    level = [term]
    while level := [part for parent in level if type(parent) is tuple for part in parent]:
        levels += 1
    return levels


def subterm_at(term: Term, path: TermPath) -> Term | None:
    for index in path:
        if type(term) is not tuple or index >= len(term):
            return None
        term = term[index]
    return term


def variables(term: Term) -> list[Var]:
    """Each variable once, in order of first occurrence."""
    found: dict[Var, None] = {}
    stack = [term]
    while stack:
        term = stack.pop()
        if type(term) is tuple:
            stack += term[::-1]
        elif type(term) is Var:
            found[term] = None
    return list(found)


def is_ground(term: Term) -> bool:
    stack = [term]
    while stack:
        term = stack.pop()
        if type(term) is tuple:
            stack += term
        elif type(term) is Var:
            return False
    return True


def identical(left: Term, right: Term) -> bool:
    """Prolog's `==`."""
    try:
        return left == right
    except RecursionError:
        return variables(left) == variables(right) and variant_key(left) == variant_key(right)


def variant_key(term: Term) -> tuple[Hashable, ...]:
    """A flat key that two terms share exactly when they differ only in variable names."""
    key: list[Hashable] = []
    numbers: dict[Var, tuple[int]] = {}
    stack = [term]
    while stack:
        term = stack.pop()
        if type(term) is tuple:
            key.append((-1 - len(term),))
            stack += term[::-1]
        elif type(term) is Var:
            key.append(numbers.setdefault(term, (len(numbers),)))
        else:
            key.append(term)
    return tuple(key)


def replace_leaves(
    term: T, replace: Callable[[Any], Term], build: Callable[[list[Any]], Term] = tuple
) -> T:
    """Passes each leaf, functor names included, through `replace`, and `build`s the compounds."""
    built: list[Any] = []
    pending: Iterator[Any] = iter((term,))
    above: list[tuple[list[Any], Iterator[Any]]] = []
    while True:
        for part in pending:
            if type(part) is tuple:
                above.append((built, pending))
                built, pending = [], iter(part)
                break
            built.append(replace(part))
        else:
            if not above:
                result: T = built[0]
                return result
            finished = build(built)
            built, pending = above.pop()
            built.append(finished)


def substitute(term: T, values: Mapping[Var, Term]) -> T:
    """Replaces variables once, without looking into their replacements."""
    return replace_leaves(term, lambda leaf: values.get(leaf, leaf) if type(leaf) is Var else leaf)


def rename(term: T, fresh: dict[Var, Term] | None = None) -> T:
    """A copy with new variables. Pass the same `fresh` to keep several copies linked."""
    copies = {} if fresh is None else fresh
    try:
        result: T = _rename_all((term,), copies)[0]
    except RecursionError:
        for variable in variables(term):
            copies.setdefault(variable, Var(variable.name))
        return substitute(term, copies)
    return result


def _rename_all(terms: Compound, copies: dict[Var, Term]) -> Compound:
    renamed = []
    for term in terms:
        if type(term) is Var:
            if term not in copies:
                copies[term] = Var(term.name)
            term = copies[term]
        elif type(term) is tuple:
            term = _rename_all(term, copies)
        renamed.append(term)
    return tuple(renamed)
