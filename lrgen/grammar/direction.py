"""Whether a grammar's rules depend on Prolog's order, and which way they were written to run."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, NamedTuple

from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Predicate
from lrgen.grammar.calls import GLOBAL_VARIABLES, is_call, parts_in, predicate_of
from lrgen.grammar.clause_parts import (
    Part,
    conjuncts,
    may_have_words,
    unbound_deletions,
)
from lrgen.grammar.families import Family
from lrgen.grammar.modes import DryRun, Place
from lrgen.grammar.refusals import WORD_LIST_MARK
from lrgen.grammar.translation import body_of, head_literal, pushback_of
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import NIL, Term, Var, functor, rename, subterms, unifiable
from lrgen.terms.control import CONDITIONALS, DISJUNCTIONS, NEGATION

if TYPE_CHECKING:
    from lrgen.grammar.model import Grammar

_SUSPECT_NAMES = frozenset(
    ["!", "\\+", "->", "*->", "delete", WORD_LIST_MARK, *(call.name for call in GLOBAL_VARIABLES)]
)
_BRANCH_DEPTH = 50


class DirectionVerdict(NamedTuple):
    """How a grammar is read, and why."""

    direction: Direction
    reason: str
    """It completes "The grammar is read so because ..."."""
    span: Span | None = None
    """What the reason speaks of."""


def infer_reading(grammar: "Grammar") -> DirectionVerdict:
    if hint := grammar.settings.direction:
        return DirectionVerdict(Direction(hint.argument), "the hint says so", hint.span)
    start = grammar.start
    dependence = start and _first_dependence(grammar, start.goal.predicate)
    if not start or not dependence or not (parsing := grammar.procedures.dry_run):
        return DirectionVerdict(Direction.PURE, "no rule depends on Prolog's order")
    goal = start.goal
    generating = DryRun(grammar, goal.term, goal.predicate, (start.lf,), has_words=False)
    can_parse = not parsing.raising and not _is_left_recursive(grammar, goal.predicate)
    if (sign := _sign_of_generating(parsing, generating)) and not (
        can_parse and generating.raising
    ):
        return sign
    if can_parse:
        return DirectionVerdict(
            Direction.PARSE, "this depends on Prolog's order", _span(dependence)
        )
    return DirectionVerdict(Direction.PURE, "Prolog could run it neither way", _span(dependence))


def _sign_of_generating(parsing: DryRun, generating: DryRun) -> DirectionVerdict | None:
    for place, what in parsing.blind_cuts:
        if (place, what) not in generating.blind_cuts:
            reason = "this cut tests the meaning before any word"
            return DirectionVerdict(Direction.GENERATE, reason, _span(place))
    for place in (*parsing.raising, *parsing.failing):
        if place not in generating.raising and place not in generating.failing:
            return DirectionVerdict(Direction.GENERATE, "this goal needs the meaning", _span(place))
    return None


def _span(place: Place) -> Span:
    return place.clause.span_at(place.path)


def _first_dependence(grammar: "Grammar", start: Predicate) -> Place | None:
    found = {
        predicate: place
        for predicate, families in grammar.definitions.items()
        for family in families
        for place in _dependences(family.clauses[0], predicate)
    }
    if not found:
        return None
    in_rules = _rules_reached(grammar, start)
    in_goals = grammar.procedures.reached(in_rules)
    uses_globals = any(
        call in in_goals and call not in grammar.definitions for call in GLOBAL_VARIABLES
    )
    places = (
        place
        for predicate, place in found.items()
        if predicate in in_rules or (uses_globals and predicate in in_goals)
    )
    return min(places, key=lambda place: place.clause.start, default=None)


def _dependences(clause: Clause, predicate: Predicate) -> Iterator[Place]:
    """A helper's own cuts do not count: it is run by itself, and the rules stay pure."""
    if pushback := pushback_of(clause.term):
        yield Place(clause, pushback.path)
    names = (functor(part)[0] for part in (*subterms(clause.shape.template), *clause.constants))
    if _SUSPECT_NAMES.isdisjoint(names) or (body := body_of(clause.term)) is None:
        return
    for part in parts_in(body):
        if predicate_of(part) in GLOBAL_VARIABLES:
            yield Place(clause, part.path)
    if predicate.is_nonterminal:
        parts = (*filter(_depends_on_order, parts_in(body, False)), *unbound_deletions(body))
        yield from (Place(clause, part.path) for part in parts)


def _depends_on_order(part: Part) -> bool:
    shape = functor(part.term)
    if shape == NEGATION or shape == ("->", 2):
        return may_have_words(part.argument(1))
    if shape in DISJUNCTIONS and functor(part.argument(1).term) == ("*->", 2):
        return may_have_words(part.argument(1).argument(1))
    return shape in (("!", 0), (WORD_LIST_MARK, 0))


def _rules_reached(grammar: "Grammar", start: Predicate) -> list[Predicate]:
    """The nonterminals that say words of the sentence, as against those that a goal runs."""
    found, mentioned = {start: None}, set[Term]()
    todo, passes_closures = [start], False
    for predicate in todo:
        called = []
        for family in grammar.definitions.get(predicate, ()):
            first = family.clauses[0]
            body = body_of(first.term)
            parts = [part for part in (parts_in(body, False) if body else ()) if not part.is_goal]
            called += [predicate_of(part) for part in parts if is_call(part)]
            passes_closures |= any(type(part.term) is Var for part in parts)
            mentioned.update(name for clause in family.clauses for name in clause.constants)
        if passes_closures and predicate is todo[-1]:
            called += [other for other in grammar.definitions if other.name in mentioned]
        todo += [new for new in dict.fromkeys(called) if new.is_nonterminal and new not in found]
        found |= dict.fromkeys(called)
    return todo


def _general_head(family: Family) -> Term:
    """A head that unifies with every call that one of the family's does."""
    first, *others = family.clauses
    head = head_literal(first.term)
    return head.term if head and not others else Var()


def _is_left_recursive(grammar: "Grammar", start: Predicate) -> bool:
    bodies = {
        predicate: [
            (_general_head(family), conjuncts(body))
            for family in grammar.definitions.get(predicate, ())
            if (body := body_of(family.clauses[0].term))
        ]
        for predicate in _rules_reached(grammar, start)
    }
    empty_heads: dict[Predicate, list[Term]] = {predicate: [] for predicate in bodies}
    first_calls: dict[Predicate, set[Predicate]] = {predicate: set() for predicate in bodies}

    def may_be_empty(parts: Sequence[Part], calls: set[Predicate], depth: int = 0) -> bool:
        """It also collects the calls that can come before any word."""
        for part in parts:
            shape = functor(part.term)
            if part.is_goal or shape == ("!", 0) or part.term == NIL:
                continue
            if shape in (*DISJUNCTIONS, *CONDITIONALS, NEGATION) and depth < _BRANCH_DEPTH:
                inner = [conjuncts(part.argument(number + 1)) for number in range(shape[1])]
                branches = [inner[0] + inner[1]] if shape in CONDITIONALS else inner
                verdicts = [may_be_empty(branch, calls, depth + 1) for branch in branches]
                if not any(verdicts) and shape != NEGATION:
                    return False
                continue
            call = next(filter(is_call, parts_in(part, False)), None)
            calls.update([predicate_of(call)] if call else [])
            heads = empty_heads.get(predicate_of(call), ()) if call else ()
            if not any(call and unifiable(rename(head), call.term) for head in heads):
                return False
        return True

    known = -1
    while known < (count := sum(map(len, empty_heads.values()))):
        known = count
        for predicate, rules in bodies.items():
            calls = first_calls[predicate]
            empty_heads[predicate] = [head for head, parts in rules if may_be_empty(parts, calls)]
    try:
        TopologicalSorter(first_calls).prepare()
    except CycleError:
        return True
    return False
