"""A meaning that is computed from parts with endlessly many values."""

from collections.abc import Iterator
from functools import partial

from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.modes import Modes, StuckGoal, is_computation, is_equation
from lrgen.diagnostics.places import each_or_once, listed, quoted
from lrgen.engine.definitions import Definitions
from lrgen.engine.procedural import goal_of
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Kind, Literal, Predicate, Rule, linked_to
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.syntax import Clause
from lrgen.terms import Var, functor, variables

CODE = "not-invertible"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    normal = context.normal
    if normal.grammar.reading.direction is Direction.GENERATE:
        return
    modes = Modes(normal.linked)
    computing = _computing_predicates(normal.definitions)
    for rule in context.rules:
        goals = [
            literal
            for literal in rule.body
            if is_computation(literal)
            or (literal.kind is Kind.PREDICATE and literal.predicate in computing)
        ]
        if rule.head.kind is not Kind.NONTERMINAL or not goals:
            continue
        meaning = _meaning_variables(rule, normal.flow)
        if meaning.isdisjoint(variables(tuple(goal.term for goal in goals))):
            continue
        if found := _culprit(rule, modes.stuck_goals(rule), meaning, goals):
            yield from each_or_once(normal.clauses_of(rule), partial(_report, *found))


def _computing_predicates(definitions: Definitions) -> set[Predicate]:
    """The plain predicates that run a built-in which binds variables, however indirectly."""
    plain = [predicate for predicate in definitions.numbers if not predicate.is_nonterminal]
    found = {p for p in plain if any(is_computation(g) for r in definitions.of(p) for g in r.body)}
    while more := {p for p in plain if not found.isdisjoint(definitions.callees[p])} - found:
        found |= more
    return found


def _meaning_variables(rule: Rule, flow: Flow) -> set[Var]:
    return {
        part
        for steps, part in sites(rule.head.term)
        if type(part) is Var and flow.is_meaningful(Position(rule.head.predicate, steps))
    }


def _culprit(
    rule: Rule, stuck: list[StuckGoal], meaning: set[Var], goals: list[Literal]
) -> tuple[StuckGoal, list[Literal]] | None:
    """The stuck goal nearest to the meaning, and the constituents that wait for it."""
    for goal in stuck:
        if not _linked(meaning, goals).isdisjoint(variables(goal.literal.term)):
            unknown = _linked(set(goal.unknown), [blocked.literal for blocked in stuck])
            unknown.intersection_update(variable for other in stuck for variable in other.unknown)
            parts = [
                literal
                for literal in rule.body
                if literal.has_words and not unknown.isdisjoint(variables(literal.term))
            ]
            if parts:
                return goal, parts
    return None


def _linked(start: set[Var], goals: list[Literal]) -> set[Var]:
    linked, _ = linked_to(start, goals)
    return start.union(*(variables(goal.term) for goal in linked))


def _report(stuck: StuckGoal, parts: list[Literal], clause: Clause) -> Diagnostic:
    span = clause.span_at(stuck.literal.path)
    phrases = [
        quoted(clause.span_at(part.path))
        if part.is_call
        else f"the word {quoted(clause.span_at(part.path))}"
        for part in parts
    ]
    sources = f"{listed(phrases)} {'have' if len(parts) > 1 else 'has'} endlessly many values"
    if stuck.lacks_only_a_bound:
        problem = f"Run backwards, {quoted(span)} may search without end: {sources}."
        advice = (
            "Bound the recursion and count down from the meaning, as in `{ N > 0, M is N - 1 }`, "
            "or keep the parts in the meaning, as in `succ(M)`."
        )
    else:
        problem = (
            f"{quoted(span)} needs its parts first, so generation has to search, which is slow: "
            f"{sources}."
        )
        if is_equation(stuck.builtin.term):
            advice = (
                "Keep the parts in the meaning, as in `A + B`, and evaluate it afterwards; or "
                "compute the parts from the whole, as in `{ Tens is N // 10, Units is N mod 10 }`."
            )
        else:
            advice = (
                "Keep the parts in the meaning, and combine them afterwards; or use a goal that "
                "can take the whole apart, such as append/3 or atomic_list_concat/3."
            )
    if stuck.builtin is not stuck.literal:
        name, arity = functor(goal_of(stuck.builtin.term))
        problem += f"\nIt depends on {name}/{arity}, whose inputs are not known in generation."
    return Diagnostic(CODE, Severity.WARNING, span, f"{problem}\n{advice}")


CHECK = Check(
    CODE,
    "warning",
    "A goal computes the meaning from endlessly many parts, so generation has to search for them.",
    find,
    advice="""
        Goals such as `=..`, `append/3` and `atom_codes/2` run in either direction. Others, such as
        `sum_list/2`, `flatten/2` and most helpers with cuts, need the parts first. Where a part is
        recursive, or can be any word, lrgen tries the shortest derivations that the symbols of the
        logical form allow, and runs the goal forwards on each. Each sentence is right, but the
        search is slow, and says so if it stops early.

        To restate the rule, keep the parts in the meaning and combine them outside the grammar,
        compute the parts from the whole, or make the parts finite.
    """,
    faulty="""
        s(Flat)         --> items(Nested), { flatten(Nested, Flat) }.
        items([])       --> [].
        items([a, Xs])  --> [a], items(Xs).
    """,
    mended="""
        s(Flat)         --> items(Flat).
        items([])       --> [].
        items([a | Xs]) --> [a], items(Xs).
    """,
)
