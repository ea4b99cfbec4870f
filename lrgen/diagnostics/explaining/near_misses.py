"""Finds the chain that would say a functor, were it not for one feature.

Inversion has settled most features long before a logical form arrives, so such a clash leaves no
trace in the tables but a missing item.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lrgen.compiler.inversion.constituents import carried_terms
from lrgen.compiler.inversion.model import Goal
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.wording import Functor
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.grammar.simple_parts import CALL
from lrgen.terms import (
    Bindings,
    Opaque,
    Term,
    Var,
    arguments,
    dereference,
    functor,
    rename,
    resolve,
    undo,
    unifiable,
    unify,
)

_MAX_STEPS = 3000
_MAX_CHAIN = 8


class NearMiss(NamedTuple):
    wanted: Term
    found: Term
    rules: tuple[int, ...]
    """The chain, down to the rule whose head has `found` where its caller has `wanted`."""


class _PartialChain(NamedTuple):
    focus: Term
    pending: tuple[Literal, ...]
    rules: tuple[int, ...] = ()
    miss: NearMiss | None = None


def near_miss(normal: NormalForm, goals: Iterable[Goal], symbol: Functor) -> NearMiss | None:
    """The shortest such chain for any of the goals."""
    queue = deque(_PartialChain(goal.focus, goal.pending) for goal in goals)
    for _ in range(_MAX_STEPS):
        if not queue:
            break
        chain = queue.popleft()
        carrier = _carrier(normal, chain)
        if carrier is not None:
            if len(chain.rules) < _MAX_CHAIN:
                queue += _unfolded(normal, chain, carrier)
        elif _says(normal, chain, symbol) and (miss := chain.miss or _sister_miss(normal, chain)):
            return miss
    return None


def calls_another(call: Literal, rule: Rule) -> bool:
    """Whether it is a rule of `call//N` for some other closure, which is no mere feature."""
    if call.predicate.name != CALL:
        return False
    return not unifiable(arguments(call.term)[0], rename(arguments(rule.head.term)[0]))


def _carrier(normal: NormalForm, chain: _PartialChain) -> int | None:
    name = functor(chain.focus)[0]
    ranks = [
        (literal.is_marked_head, strength, -index)
        for index, literal in enumerate(chain.pending if type(name) is Var else ())
        if literal.is_call
        for part, strength, _ in carried_terms(literal, normal.flow)
        if part is name
    ]
    return -max(ranks)[2] if ranks else None


def _unfolded(normal: NormalForm, chain: _PartialChain, index: int) -> Iterator[_PartialChain]:
    call = chain.pending[index]
    for number in normal.definitions.numbers.get(call.predicate, ())[:_MAX_STEPS]:
        rule = normal.definitions.rules[number]
        if calls_another(call, rule):
            continue
        # The rule is unfolded on a call with open arguments, which then differs from the real one.
        bindings: Bindings = {}
        slots = [Var() for _ in arguments(call.term)]
        head = (call.predicate.name, *slots) if slots else call.term
        body = normal.definitions.unfold(number, head, bindings) or []
        clashes = list(disagreements(call.term, head, bindings))
        if len(clashes) + bool(chain.miss) > 1 or any(Var in map(type, clash) for clash in clashes):
            continue
        rules = (*chain.rules, number)
        pending = (*chain.pending[:index], *body, *chain.pending[index + 1 :])
        miss = chain.miss
        for wanted, found in clashes:
            miss = NearMiss(resolve(wanted, bindings), resolve(found, bindings), rules)
        yield _PartialChain(
            resolve(chain.focus, bindings),
            tuple(literal.with_term(resolve(literal.term, bindings)) for literal in pending),
            rules,
            miss,
        )


def _says(normal: NormalForm, chain: _PartialChain, symbol: Functor) -> bool:
    name, arity = functor(chain.focus)
    if type(name) is not Var:
        return (name, arity) == symbol
    entries = (literal.term for literal in chain.pending if literal.kind is Kind.ENTRY)
    return arity == symbol[1] and any(
        type(entry) is tuple and entry[1] is name and symbol[0] in normal.lexicon.classes[entry[0]]
        for entry in entries
    )


def _sister_miss(normal: NormalForm, chain: _PartialChain) -> NearMiss | None:
    """The chain is sound, but may have a constituent for whose features there is no rule."""
    for index, literal in enumerate(chain.pending):
        if literal.is_call and not any(normal.definitions.matching(literal)):
            return next((longer.miss for longer in _unfolded(normal, chain, index)), None)
    return None


def disagreements(left: Term, right: Term, bindings: Bindings) -> Iterator[tuple[Term, Term]]:
    """The smallest pairs of subterms that do not unify, left to right. The rest is unified."""
    stack = [(left, right)]
    while stack:
        left, right = (dereference(side, bindings) for side in stack.pop())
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
