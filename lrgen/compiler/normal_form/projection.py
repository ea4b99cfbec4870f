"""Drops a list that a recursion only collects and that its caller ignores, as in `spaces(_)`.

Each round is then a call with the same arguments, which generation never makes. With the argument,
every round would differ from the last, and there would be no end to them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.terms import Term, Var, arguments, functor, identical, split_list, subterms


def without_ignored_arguments(rules: list[Rule]) -> list[Rule]:
    by_predicate: dict[Predicate, list[Rule]] = {}
    for rule in rules:
        if rule.head.kind is Kind.NONTERMINAL:
            by_predicate.setdefault(rule.head.predicate, []).append(rule)
    collecting = {
        predicate: places.pop()
        for predicate, own in by_predicate.items()
        if len(places := set(_changed_places(own))) == 1
    }
    used: dict[Predicate, int] = {}

    def projected(call: Literal, rule: Rule) -> Literal:
        place = collecting.get(call.predicate) if call.kind is Kind.NONTERMINAL else None
        if place is None or _uses(rule)[_variable_at(call, place)] != 1:
            return call
        used[call.predicate] = place
        return _without(call, place)

    if not collecting:
        return rules
    changed = [replace(r, body=tuple(projected(call, r) for call in r.body)) for r in rules]
    for predicate, place in used.items():
        for rule in by_predicate[predicate]:
            head, *body = (
                _without(part, place) if part.is_call and part.predicate == predicate else part
                for part in (rule.head, *rule.body)
            )
            changed.append(Rule(head, tuple(body), rule.clause))
    return changed if used else rules


def _changed_places(rules: Sequence[Rule]) -> Iterator[int | None]:
    """The arguments that a nonterminal's calls of itself change. None for one that is no list."""
    for rule in rules:
        for call in rule.body:
            if call.is_call and call.predicate == rule.head.predicate:
                pairs = zip(arguments(rule.head.term), arguments(call.term), strict=True)
                for place, (whole, rest) in enumerate(pairs):
                    if not identical(whole, rest):
                        is_tail = split_list(whole)[1] is rest
                        is_free = is_tail and _uses(rule)[_variable_at(call, place)] == 2
                        yield place if is_free else None


def _uses(rule: Rule) -> Counter[Var | None]:
    terms = tuple(literal.term for literal in (rule.head, *rule.body))
    return Counter(part for part in subterms(("", *terms)) if type(part) is Var)


def _variable_at(call: Literal, place: int) -> Var | None:
    argument = arguments(call.term)[place]
    return argument if type(argument) is Var else None


def _without(call: Literal, place: int) -> Literal:
    name, parts = f"${functor(call.term)[0]}", arguments(call.term)
    kept = *parts[:place], *parts[place + 1 :]
    term: Term = (name, *kept) if kept else name
    return call.with_term(term)
