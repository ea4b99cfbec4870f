"""Finds the chain that would say a functor, were it not for one feature.

Inversion has settled most features long before a logical form arrives, so such a clash leaves no
trace in the tables but a missing item.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lrgen.compiler.inversion.model import Goal
from lrgen.compiler.inversion.placement import carried_terms
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.disagreements import disagreements
from lrgen.diagnostics.explaining.wording import Functor
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.grammar.simple_parts import CALL
from lrgen.terms import Bindings, Term, Var, arguments, functor, rename, resolve, unifiable

_MAX_STEPS = 3000
_MAX_CHAIN = 8


class NearMiss(NamedTuple):
    wanted: Term
    found: Term
    rules: tuple[int, ...]
    """The chain, down to the rule whose head has `found` where its caller has `wanted`."""


class _Chain(NamedTuple):
    focus: Term
    pending: tuple[Literal, ...]
    rules: tuple[int, ...] = ()
    miss: NearMiss | None = None


def near_miss(normal: NormalForm, goals: Iterable[Goal], symbol: Functor) -> NearMiss | None:
    """The shortest such chain for any of the goals."""
    queue = deque(_Chain(goal.focus, goal.pending) for goal in goals)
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


def _carrier(normal: NormalForm, chain: _Chain) -> int | None:
    name = functor(chain.focus)[0]
    ranks = [
        (literal.is_marked_head, strength, -index)
        for index, literal in enumerate(chain.pending if type(name) is Var else ())
        if literal.is_call
        for part, strength, _ in carried_terms(literal, normal.flow)
        if part is name
    ]
    return -max(ranks)[2] if ranks else None


def _unfolded(normal: NormalForm, chain: _Chain, index: int) -> Iterator[_Chain]:
    call = chain.pending[index]
    for number in normal.definitions.numbers.get(call.predicate, ())[:_MAX_STEPS]:
        rule = normal.definitions.rules[number]
        if calls_another(call, rule):
            continue
        fresh: dict[Var, Term] = {}
        bindings: Bindings = {}
        clashes = list(disagreements(call.term, rename(rule.head.term, fresh), bindings))
        if len(clashes) + bool(chain.miss) > 1 or any(Var in map(type, each) for each in clashes):
            continue
        rules = (*chain.rules, number)
        body = [each.with_term(rename(each.term, fresh)) for each in rule.body]
        pending = (*chain.pending[:index], *body, *chain.pending[index + 1 :])
        miss = chain.miss
        for wanted, found in clashes:
            miss = NearMiss(resolve(wanted, bindings), resolve(found, bindings), rules)
        yield _Chain(
            resolve(chain.focus, bindings),
            tuple(each.with_term(resolve(each.term, bindings)) for each in pending),
            rules,
            miss,
        )


def _says(normal: NormalForm, chain: _Chain, symbol: Functor) -> bool:
    name, arity = functor(chain.focus)
    if type(name) is not Var:
        return (name, arity) == symbol
    entries = (each.term for each in chain.pending if each.kind is Kind.ENTRY)
    return arity == symbol[1] and any(
        type(entry) is tuple and entry[1] is name and symbol[0] in normal.lexicon.classes[entry[0]]
        for entry in entries
    )


def _sister_miss(normal: NormalForm, chain: _Chain) -> NearMiss | None:
    """The chain is sound, but may have a constituent for whose features there is no rule."""
    for index, literal in enumerate(chain.pending):
        if literal.is_call:
            heads = (rule.head.term for rule in normal.definitions.of(literal.predicate))
            if not any(unifiable(literal.term, rename(head)) for head in heads):
                return next((each.miss for each in _unfolded(normal, chain, index)), None)
    return None
