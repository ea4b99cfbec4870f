"""Unification that says where it fails."""

from collections.abc import Iterator

from lrgen.terms import Bindings, Opaque, Term, dereference, undo, unify


def disagreements(left: Term, right: Term, bindings: Bindings) -> Iterator[tuple[Term, Term]]:
    """The smallest pairs of subterms that do not unify, left to right. The rest is unified."""
    stack = [(left, right)]
    while stack:
        left, right = (dereference(each, bindings) for each in stack.pop())
        one, other = _opened(left, right), _opened(right, left)
        mark = len(bindings)
        if type(one) is tuple and type(other) is tuple and len(one) == len(other):
            if unify(one[:1], other[:1], bindings):
                stack += zip(one[:0:-1], other[:0:-1], strict=True)
                continue
        elif unify(left, right, bindings):
            continue
        undo(bindings, mark)
        yield left, right


def _opened(term: Term, against: Term) -> Term:
    return term.opened() if isinstance(term, Opaque) and type(against) is tuple else term
