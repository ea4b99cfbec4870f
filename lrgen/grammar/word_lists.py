"""Reads a predicate with two word lists as the nonterminal that it stands for."""

from collections.abc import Collection, Mapping, Sequence

from lrgen.engine.prolog.database import head_and_body
from lrgen.engine.prolog.dcg import conjunction, conjuncts, unqualified, with_arguments
from lrgen.engine.rules import Predicate
from lrgen.grammar.calls import is_call, parts_in, predicate_of
from lrgen.grammar.families import Family
from lrgen.grammar.refusals import WORD_LIST_MARK
from lrgen.grammar.translation import body_of, head_literal
from lrgen.syntax import Clause, ExpandedClause
from lrgen.terms import (
    CONS,
    NIL,
    Term,
    Var,
    arguments,
    functor,
    identical,
    make_list,
    split_list,
    variables,
)
from lrgen.terms.control import CONDITIONALS, DISJUNCTIONS, NEGATION

_BRANCH_DEPTH = 50


class WordListClause(ExpandedClause):
    """The grammar rule that its origin comes to. Prolog itself is given the origin."""

    __slots__ = ()


class _NotThreaded(Exception):
    pass


def with_rules_for_word_lists(
    clauses: Sequence[Clause],
    definitions: Mapping[Predicate, Sequence[Family]],
    start: Predicate | None,
) -> Sequence[Clause]:
    """The clauses, with a rule for each whose predicate is used as a nonterminal."""
    twins = {
        Predicate(predicate.name, predicate.arity - 2, True): families
        for predicate, families in definitions.items()
        if not predicate.is_nonterminal and predicate.arity >= 2
        if all(may_have_word_lists(family.clauses[0]) for family in families)
    }
    if not twins:
        return clauses
    names = {predicate.name for predicate in twins}
    rules = [f.clauses[0] for p, some in definitions.items() if p.is_nonterminal for f in some]
    todo = [*([start] if start else []), *definitions]
    todo += (
        call for rule in rules if not names.isdisjoint(rule.constants) for call in _calls(rule)
    )
    nonterminals = {*twins, *(predicate for predicate in definitions if predicate.is_nonterminal)}
    converted: dict[int, Clause] = {}
    for predicate in todo:
        for family in twins.pop(predicate, ()):
            for number, clause in zip(family.numbers, family.clauses, strict=True):
                converted[number] = WordListClause(clause, _as_rule(clause.term, nonterminals))
            todo += _calls(converted[family.numbers[0]])
    return [converted.get(n, clause) for n, clause in enumerate(clauses)] if converted else clauses


def may_have_word_lists(clause: Clause) -> bool:
    head = head_literal(clause.term)
    lists = arguments(head.term)[-2:] if head else ()
    is_fact = body_of(clause.term) is None
    ends = [split_list(words)[1] for words in lists]
    if not all(type(end) is Var or end == NIL for end in ends):
        return False
    if not is_fact or ends[0] is ends[1]:
        return True
    # As in `remainder(Rest, Rest, [])`.
    takes_the_rest = head is not None and any(part is ends[0] for part in arguments(head.term)[:-2])
    return ends[1] == NIL and (ends[0] == NIL or takes_the_rest)


def _calls(rule: Clause) -> list[Predicate]:
    body = body_of(rule.term)
    return [predicate_of(part) for part in parts_in(body) if is_call(part)] if body else []


def _as_rule(clause: Term, nonterminals: Collection[Predicate]) -> Term:
    head, body = head_and_body(unqualified(clause, {}))
    head = unqualified(head, {})
    *own, before, after = arguments(head)
    name = functor(head)[0]
    try:
        parts, pushed = _Threader(nonterminals, after).rule(before, body)
    except _NotThreaded:
        words, own = Var("Words"), [Var("Argument") for _ in own]
        parts, pushed = [WORD_LIST_MARK, ("{}", (name, *own, words, NIL)), words], []
    head = with_arguments(name, own)
    if not set(variables((before, after))).isdisjoint(variables(head)) and _holds_a_list(
        own, before, after
    ):
        parts.insert(0, WORD_LIST_MARK)
    return "-->", (",", head, make_list(pushed)) if pushed else head, conjunction(parts or [NIL])


def _holds_a_list(own: Sequence[Term], *lists: Term) -> bool:
    return any(split_list(words)[1] in variables(tuple(own)) for words in lists)


class _Threader:
    """Follows the words that are left through a body, and writes down what takes them."""

    def __init__(self, nonterminals: Collection[Predicate], end: Term) -> None:
        self._nonterminals = nonterminals
        self._pushed, self._end = split_list(end)

    def rule(self, before: Term, body: Term) -> tuple[list[Term], list[Term]]:
        words, rest = split_list(before)
        parts = [make_list(words)] * bool(words) + self._sequence(conjuncts(body, {}), rest, 0)
        return parts + [WORD_LIST_MARK] * (self._end == NIL), self._pushed

    def _sequence(self, goals: Sequence[Term], rest: Term, depth: int) -> list[Term]:
        parts: list[Term] = []
        for place, goal in enumerate(goals):
            shape = functor(goal)
            if goal == "true" or goal == "!" or not self._takes(goal, rest):
                parts += [] if goal == "true" else [goal if goal == "!" else ("{}", goal)]
            elif shape in (*DISJUNCTIONS, *CONDITIONALS) and depth < _BRANCH_DEPTH:
                later = goals[place + 1 :]
                branches = [conjuncts(branch, {}) for branch in arguments(goal)]
                if shape in CONDITIONALS:
                    branches = [[*branches[0], *branches[1]]]
                    parts.append(WORD_LIST_MARK)
                bodies = [self._sequence([*some, *later], rest, depth + 1) for some in branches]
                joined = [conjunction(body or [NIL]) for body in bodies]
                return [*parts, (";", *joined) if joined[1:] else joined[0]]
            elif shape == NEGATION:
                parts.append(WORD_LIST_MARK)
            else:
                taken, left = self._step(goal, rest)
                words, rest = split_list(left)
                parts += [*taken, *[make_list(words)] * bool(words)]
        if not identical(rest, self._end):
            raise _NotThreaded
        return parts

    def _takes(self, goal: Term, rest: Term) -> bool:
        return type(rest) is Var and rest in variables(goal)

    def _step(self, goal: Term, rest: Term) -> tuple[list[Term], Term]:
        """What a goal takes from the words, and those that it leaves."""
        name, parts = functor(goal)[0], arguments(goal)
        if name == "=" and len(parts) == 2 and any(part is rest for part in parts):
            return [], parts[parts[0] is rest]
        if name == "C" and len(parts) == 3 and parts[0] is rest:
            return [(CONS, parts[1], NIL)], parts[2]
        if name == "append" and len(parts) == 3 and parts[2] is rest:
            return [parts[0]], parts[1]
        is_nonterminal = Predicate(name, len(parts) - 2, True) in self._nonterminals
        is_threaded = len(parts) >= 2 and parts[-2] is rest and not self._takes(parts[:-2], rest)
        if is_threaded and (is_nonterminal or name in ("phrase", "call")):
            return [with_arguments(name, parts[:-2])], parts[-1]
        raise _NotThreaded
