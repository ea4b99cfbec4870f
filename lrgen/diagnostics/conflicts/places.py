"""Where the alternatives of a conflict are written."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from lrgen.compiler.display.rules import clause_of
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.conflicts.evidence import Finding
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.rules import Predicate, Rule
from lrgen.grammar.translation import head_of
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import TermPath, functor, subterm_at
from lrgen.terms.control import DISJUNCTIONS


class RulePlace(NamedTuple):
    span: Span
    """The head of a clause, or one of its alternatives."""
    text: str
    """The clause or that alternative, on one line."""
    predicate: Predicate
    is_branch: bool = False


def places_of(normal: NormalForm, finding: Finding) -> list[RulePlace]:
    """One for each alternative. A choice made in the library lies with the calling rule."""
    callers = list(islice((use for use in finding.above if place_of(normal, use)), 1))
    uses = [
        alternative.chain[0]
        if alternative.chain and place_of(normal, alternative.chain[0])
        else callers[0]
        for alternative in finding.alternatives
    ]
    rules = [normal.definitions.rules[use.rule] for use in uses]
    places = []
    for use, rule in zip(uses, rules, strict=True):
        place, clause = place_of(normal, use), _clause(normal, use)
        assert place and clause
        rivals = [other for other in rules if other.clause is rule.clause and other is not rule]
        if spans := [clause.span_at(path) for path in _branches(clause, rule, rivals)]:
            text = " ... ".join(_one_line(span.text) for span in spans)
            place = RulePlace(
                Span(clause.source, spans[0].start, spans[-1].end), text, place[2], True
            )
        places.append(place)
    return places


def place_of(normal: NormalForm, use: RuleUse) -> RulePlace | None:
    """None for a rule that the author did not write."""
    clause = _clause(normal, use)
    head = clause and head_of(clause.term)
    if not clause or not head or head[0] not in normal.grammar.definitions:
        return None
    return RulePlace(clause.span_at(head[1]), _one_line(clause.text), head[0])


def entries_like(normal: NormalForm, use: RuleUse) -> int:
    """How many other clauses a rule stands for."""
    clause = normal.definitions.rules[use.rule].clause
    entry = normal.class_entries.get(clause) if clause else None
    return len(entry.clauses) - 1 if entry else 0


def _clause(normal: NormalForm, use: RuleUse) -> Clause | None:
    rule = normal.definitions.rules.get(use.rule)
    return clause_of(normal, rule, use.name) if rule else None


def _branches(clause: Clause, rule: Rule, rivals: Sequence[Rule]) -> list[TermPath]:
    """The alternatives that a rule takes in the disjunctions in which some rival takes another."""
    own = [literal.path for literal in rule.body]
    theirs = [[literal.path for literal in rival.body] for rival in rivals]
    differing = {path for paths in theirs for path in set(own).symmetric_difference(paths)}
    branches = []
    for root in sorted(
        {root for path in differing if (root := _disjunction(clause, path, own, theirs))}
    ):
        leaves = list(_leaves(clause, root))
        others = [path for paths in theirs for path in paths]
        taken = [leaf for leaf in leaves if _holds_any(leaf, own)]
        # An empty alternative leaves no literal behind.
        empty = [
            leaf for leaf in leaves if not _holds_any(leaf, others) and _is_empty(clause, leaf)
        ]
        branches += (taken or empty)[:1]
    return [
        branch
        for branch in branches
        if not any(_holds_any(b, [branch]) for b in branches if b != branch)
    ]


def _disjunction(
    clause: Clause, path: TermPath, own: Sequence[TermPath], theirs: Sequence[Sequence[TermPath]]
) -> TermPath | None:
    """The outermost disjunction around a literal in which the rules go different ways."""
    for length in range(1, len(path)):
        if _is_disjunction(clause, path[:length]):
            leaf = next(
                option for option in _leaves(clause, path[:length]) if _holds_any(option, [path])
            )
            if not all(_holds_any(leaf, paths) for paths in (own, *theirs)):
                return path[:length]
    return None


def _leaves(clause: Clause, root: TermPath) -> Iterator[TermPath]:
    stack = [root]
    while stack:
        path = stack.pop()
        if _is_disjunction(clause, path):
            stack += (*path, 2), (*path, 1)
        else:
            yield path


def _is_disjunction(clause: Clause, path: TermPath) -> bool:
    term = subterm_at(clause.term, path)
    return type(term) is tuple and functor(term) in DISJUNCTIONS


def _is_empty(clause: Clause, path: TermPath) -> bool:
    return "".join(clause.span_at(path).text.split()) in ("[]", '""', "true", "{true}", "{}")


def _holds_any(outer: TermPath, paths: Sequence[TermPath]) -> bool:
    return any(path[: len(outer)] == outer for path in paths)


def _one_line(text: str) -> str:
    return " ".join(text.split())
