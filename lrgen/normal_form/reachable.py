"""Collects the rules that the start goal reaches. Other code in the file is left alone."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from lrgen.cancellation import checkpoint
from lrgen.diagnostic import Diagnostic
from lrgen.grammar.definitions import callee
from lrgen.grammar.model import Grammar
from lrgen.grammar.rules import Predicate, Rule
from lrgen.grammar.simple_parts import CALL
from lrgen.grammar.translation import Translation
from lrgen.normal_form.closures import call_passed_bodies, call_rules, closures_in
from lrgen.normal_form.inlining import inline_unifications


@dataclass(frozen=True)
class Reached:
    rules: list[Rule]
    predicates: list[Predicate]
    problems: list[Diagnostic]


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
                    rules = filter(None, map(inline_unifications, translation.rules))
                    for rule in map(call_passed_bodies, rules):
                        reached.rules.append(rule)
                        todo += filter(None, map(callee, rule.body))
                    reached.problems.extend(translation.problems)
        callers = [each for each in reached.predicates if each.name == CALL]
        start = Rule(grammar.start.goal, ())
        closures = closures_in([start, *reached.rules]) if callers else []
        called = {each: call_rules(each, closures, grammar.defined) for each in callers}
        targets = (callee(each) for rules in called.values() for r in rules for each in r.body)
        todo = [target for target in targets if target and target not in seen]
    reached.rules.extend(rule for rules in called.values() for rule in rules)
    return reached
