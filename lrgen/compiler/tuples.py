"""Executes concatenation at compile time, in a grammar whose meanings are tuples of strings.

A meaning becomes a difference list, `Rest^Items`, so that joining two is unifying them. The tables
then read a tuple from the left as a top-down parser would, and so left recursion is left out.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from lrgen.compiler.function_types import TypedClause
from lrgen.engine.rules import Predicate, Rule
from lrgen.syntax import Clause
from lrgen.terms import Bindings, Term, Var, functor, resolve, unify, variables
from lrgen.terms.beta import CONCATENATION, EXECUTED, TUPLE, linked, visible_pieces


class TupleRule(NamedTuple):
    """A rule whose head has one meaning, which joins strings and the meanings of its body."""

    rule: Rule
    place: int | None
    """The argument of the head that holds the meaning, if one does."""
    parts: list[Term]
    """Nonempty strings, and variables."""

    @property
    def is_tuple(self) -> bool:
        head: Any = self.rule.head.term
        return self.place is not None and functor(head[self.place])[0] in (TUPLE, CONCATENATION)

    def executed(self, clause: Any) -> Any:
        if self.place is None:
            return clause
        bindings: Bindings = {}
        rest = Var("?rest")
        items: Term = rest
        for part in reversed(self.parts):
            if type(part) is Var:
                unify(part, (EXECUTED, items, items := Var(part.name)), bindings)
            else:
                items = linked([part], items)
        arrow, head, body = clause
        head = (*head[: self.place], (EXECUTED, rest, items), *head[self.place + 1 :])
        return resolve((arrow, head, body), bindings)

    def leading_calls(self, silent: set[Predicate]) -> Iterator[Predicate | None]:
        """The constituents that may give the first item, and then None if there may be no item."""
        givers = {hole: call.predicate for call in self.rule.body for hole in variables(call.term)}
        for part in self.parts:
            if type(part) is not Var:
                return
            yield givers[part]
            if givers[part] not in silent:
                return
        yield None


def tuple_rules(typed: Mapping[Clause, TypedClause], start: Predicate) -> dict[Clause, TupleRule]:
    """Those that the tables can take. The start must give a tuple, which a lone string is not."""
    found = {clause: rule for clause, uses in typed.items() if (rule := _tuple_rule(uses))}
    rules = {
        clause: rule
        for clause, rule in found.items()
        if rule.is_tuple or rule.rule.head.predicate != start
    }
    silent: set[Predicate] = set()
    while new := {
        rule.rule.head.predicate for rule in rules.values() if None in rule.leading_calls(silent)
    }.difference(silent):
        silent |= new
    leading: dict[Predicate | None, set[Predicate | None]] = {}
    for rule in rules.values():
        leading.setdefault(rule.rule.head.predicate, set()).update(rule.leading_calls(silent))

    def is_left_recursive(rule: TupleRule) -> bool:
        reached = list(rule.leading_calls(silent))
        for predicate in reached:
            reached += leading.get(predicate, set()).difference(reached)
        return rule.rule.head.predicate in reached

    return {clause: rule for clause, rule in rules.items() if not is_left_recursive(rule)}


def _tuple_rule(uses: TypedClause) -> TupleRule | None:
    [rule] = uses.rules
    head: Any = rule.head.term
    places = uses.meaning_places()
    if len(places) > 1 or uses.inspects_a_meaning():
        return None
    parts: list[Term] = []
    stack = [head[place] for place in places]
    while stack:
        if type(part := stack.pop()) is not tuple:
            parts += visible_pieces(part)
        elif part[0] == CONCATENATION or (
            part[0] == TUPLE and all(type(item) in (str, int) for item in part[1:])
        ):
            stack += part[:0:-1]
        else:
            return None
    holes = [part for part in parts if type(part) is Var]
    given = variables(tuple([call.term for call in rule.body]))
    if len(set(holes)) < len(holes) or not set(holes) <= set(given):
        return None
    return TupleRule(rule, places[0] if places else None, parts)
