"""Collects the rules that the start goal reaches. Other code in the file is left alone."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from lrgen.compiler.normal_form.closures import (
    call_passed_bodies,
    call_rules,
    closures_in,
    unknown_closures,
)
from lrgen.compiler.normal_form.inlining import inline_unifications, with_code_ranges
from lrgen.engine.definitions import callee
from lrgen.engine.rules import Predicate, Rule
from lrgen.grammar.model import Grammar
from lrgen.grammar.simple_parts import CALL
from lrgen.grammar.translation import Translation
from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic
from lrgen.terms import Term


@dataclass(frozen=True)
class Reached:
    rules: list[Rule]
    predicates: list[Predicate]
    problems: list[Diagnostic]


def _constants(grammar: Grammar, predicates: Iterable[Predicate]) -> Iterator[Term]:
    """Those of facts and entries, which a lexical class hides from its rule."""
    for family in (family for predicate in predicates for family in grammar.families(predicate)):
        for clause in family.clauses if len(family.clauses) > 1 else ():
            holes = enumerate(clause.constants)
            yield from (constant for hole, constant in holes if hole not in family.calling_holes)


def reach(grammar: Grammar, define: Callable[[Predicate], Iterable[Translation]]) -> Reached:
    """`define` translates those clauses of a predicate that the caller is interested in."""
    reached = Reached([], [], [])
    if grammar.start is None:
        return reached
    seen: set[Predicate] = set()
    called: dict[Predicate, list[Rule]] = {}
    todo = [grammar.start.goal.predicate]
    while todo:
        for predicate in todo:
            if predicate not in seen:
                checkpoint()
                seen.add(predicate)
                reached.predicates.append(predicate)
                for translation in define(predicate):
                    inlined = filter(None, map(inline_unifications, translation.rules))
                    rules = map(with_code_ranges, inlined)
                    for rule in (call_passed_bodies(plain, grammar.defined) for plain in rules):
                        reached.rules.append(rule)
                        reached.problems.extend(unknown_closures(rule, grammar))
                        todo += filter(None, map(callee, rule.body))
                    reached.problems.extend(translation.problems)
        callers = [caller for caller in reached.predicates if caller.name == CALL]
        start = Rule(grammar.start.goal, ())
        closures = []
        if callers:
            constants = _constants(grammar, reached.predicates)
            closures = closures_in([start, *reached.rules], constants, grammar.defined)
        called = {caller: call_rules(caller, closures, grammar) for caller in callers}
        targets = (
            callee(literal) for rules in called.values() for r in rules for literal in r.body
        )
        todo = [target for target in targets if target and target not in seen]
    reached.rules.extend(rule for rules in called.values() for rule in rules)
    return reached
