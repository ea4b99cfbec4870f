"""Rules that no call matches, because of a feature in their heads."""

import re
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.diagnostics.context import CheckContext, is_internal
from lrgen.diagnostics.features import Features, Use
from lrgen.diagnostics.spelling import nearest_value
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import NIL, functor, positions, subterm_at, variant_key

_MAX_DEPTH = 30


class DeadRule(NamedTuple):
    rule: Rule
    value: str
    allowed: dict[str, Use]
    """Values that calls do accept in its place."""
    nearest: str | None
    is_misspelt_here: bool
    """False if the nearest is written just once, and its own value more often."""


def dead_rules(context: CheckContext) -> Iterator[DeadRule]:
    """Leaves out a form that merely completes a paradigm, as `are` does before any plural noun."""
    features, flow = Features(context.normal), context.normal.flow
    rules = [
        each
        for each in context.rules
        if each.head.kind is Kind.NONTERMINAL and not is_internal(each.head.predicate)
    ]
    found = {rule: _refused_feature(rule, features, flow) for rule in rules}
    if not any(found.values()):
        return
    live = [rule for rule in rules if not found[rule]]
    said, used = {_meaning(rule, flow) for rule in live}, {rule.clause for rule in live}
    counts: dict[str, int] = {}
    dead = []
    for rule, refused in found.items():
        if refused and rule.clause not in used:
            used.add(rule.clause)
            value, allowed = refused
            near = nearest_value(value, allowed)
            if near or (allowed and _meaning(rule, flow) not in said):
                for each in {value, near or value} - counts.keys():
                    counts[each] = _count(each, context)
                is_here = counts[value] == 1 or counts[near or value] > 1
                dead.append(DeadRule(rule, value, allowed, near, is_here))
    # A misspelt value also starves the rules that it should have agreed with.
    blamed: set[tuple[str, str | None]] = set()
    for one in sorted(dead, key=lambda each: not each.is_misspelt_here):
        pair = one.value, one.nearest
        if pair[::-1] not in blamed and (one.is_misspelt_here or pair not in blamed):
            blamed.add(pair)
            yield one


def value_span(clause: Clause, literal: Literal, value: str) -> Span | None:
    """None unless the value is written just once in the literal."""
    written = subterm_at(clause.term, literal.path) or ""
    paths = [path for path, part in positions(written, _MAX_DEPTH) if part == value]
    return clause.span_at(literal.path + paths[0]) if len(paths) == 1 else None


def _refused_feature(
    rule: Rule, features: Features, flow: Flow
) -> tuple[str, dict[str, Use]] | None:
    for steps, part in sites(rule.head.term):
        position = Position(rule.head.predicate, steps)
        if type(part) is str and part != NIL and not flow.is_within_meaning(position):
            rivals = features.rivals(position, part)
            if rivals is not None:
                allowed = (each for each in rivals if features.rivals(position, each) is None)
                return part, {each: rivals[each] for each in allowed if each != NIL}
    return None


def _meaning(rule: Rule, flow: Flow) -> Hashable:
    core = flow.core_of(rule.head)
    classes = [functor(each.term)[0] for each in rule.body if each.kind is Kind.ENTRY]
    return rule.head.predicate, None if core is None else variant_key(("", core, *classes))


def _count(value: str, context: CheckContext) -> int:
    pattern = re.compile(rf"\b{re.escape(value)}\b")
    return sum(len(pattern.findall(each.text)) for each in context.program.sources)
