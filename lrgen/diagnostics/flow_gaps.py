"""Places where meaning stops flowing: a head that gets none, or a constituent's that goes nowhere.

One misspelt variable causes both, and two singletons besides. They are found together here, so
that it gets one diagnostic.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.positions import Position, sites
from lrgen.compiler.normal_form.roles import RuleKind, role_of
from lrgen.diagnostics.variables import Variables, variables_of
from lrgen.engine.rules import Kind, Literal, Rule
from lrgen.support.diagnostic import Fix, Related
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import TermPath, Var, positions, variables

_MAX_BODY = 200
_MAX_DEPTH = 30


class FlowGap(NamedTuple):
    clauses: Sequence[Clause]
    """Several for a lexical class. The names are those in the first."""
    literal: Literal
    """The head that gets no meaning, or the constituent whose meaning is lost."""
    is_head: bool
    name: str
    partner: str | None
    """The variable that it was probably meant to be."""
    variables: Variables

    @property
    def paths(self) -> list[TermPath]:
        return [self.variables.path(name) for name in (self.name, self.partner) if name]

    def span(self, clause: Clause) -> Span:
        if self.name in self.variables.singletons:
            return self.variables.span(clause, self.name)
        inside = (path for path, _ in positions(self.literal.term, _MAX_DEPTH))
        spans = (clause.span_at(self.literal.path + path) for path in inside)
        whole = clause.span_at(self.literal.path)
        return next((span for span in spans if span.text == self.name), whole)

    def related(self, clause: Clause) -> tuple[Related, ...]:
        if self.partner is None:
            return ()
        span = self.variables.span(clause, self.partner)
        return (Related(span, f"{span.text} may be meant as the same variable"),)

    def respellings(self, clause: Clause) -> list[Fix]:
        return self.variables.respellings(clause, self.name, self.partner) if self.partner else []


def flow_gaps(rules: Sequence[Rule], normal: NormalForm) -> list[FlowGap]:
    by_clause: dict[Clause, list[Rule]] = {}
    for rule in rules:
        if rule.clause and rule.head.kind is Kind.NONTERMINAL and len(rule.body) <= _MAX_BODY:
            by_clause.setdefault(rule.clause, []).append(rule)
    return [end for clause, own in by_clause.items() for end in _in_clause(clause, own, normal)]


def _in_clause(clause: Clause, rules: Sequence[Rule], normal: NormalForm) -> Iterator[FlowGap]:
    named, flow = variables_of(clause.shape), normal.flow
    if not named.singletons and len(rules) == 1 and len(rules[0].body) < 2:
        return
    heads = {name: rule.head for rule in rules if (name := _unfilled(rule, rules, named, flow))}
    lost = {name: literal for rule in rules for literal, name in _lost(rule, named, flow)}
    explained: set[str | None] = set()
    for name, literal in (*heads.items(), *lost.items()):
        if name not in explained:
            partner = None
            if name in named.singletons:
                # A head that lacks a meaning wants a lost one. A lost one wants an empty place.
                wanted = [other for other in lost if name in heads and other in named.singletons]
                spare = [other for other in named.singletons if other != name and other not in lost]
                free = [other for other in wanted or spare if other not in explained]
                partner = named.lookalike(name) or (free[0] if len(free) == 1 else None)
            explained |= {name, partner}
            clauses = normal.clauses_of(rules[0])
            yield FlowGap(clauses, literal, name in heads, name, partner, named)


def _unfilled(rule: Rule, branches: Sequence[Rule], named: Variables, flow: Flow) -> str | None:
    """The head's core, if nothing in the rule so much as mentions it."""
    role = role_of(rule, flow)
    core = role.core
    if role.kind is not RuleKind.OPEN or type(core) is not Var or core.name.startswith("_"):
        return None
    if core.name in named.singletons:
        return core.name
    if core in variables(tuple(literal.term for literal in rule.body)):
        return None
    # A branch may leave a feature open, as "the" does with number, but hardly a whole phrase.
    calls = (
        literal for other in branches for literal in other.body if literal.kind is Kind.NONTERMINAL
    )
    is_phrase = any(flow.carried_by(call, core) >= Carries.COMPOUND for call in calls)
    return core.name if is_phrase else None


def _lost(rule: Rule, named: Variables, flow: Flow) -> Iterator[tuple[Literal, str]]:
    """The constituents whose meaning is linked to nothing, with the variables that hold it."""
    adrift = _adrift(rule)
    for literal in rule.body:
        if literal.kind is Kind.NONTERMINAL:
            has_singleton = any(
                variable.name in named.singletons for variable in variables(literal.term)
            )
            if has_singleton or not adrift.isdisjoint(variables(literal.term)):
                for variable, is_certain in _meanings(literal, flow):
                    is_adrift = is_certain and variable in adrift and variable.name[0] != "_"
                    if is_adrift or variable.name in named.singletons:
                        yield literal, variable.name
                        adrift.clear()
                        break


def _adrift(rule: Rule) -> set[Var]:
    """Variables that nonterminals share among themselves, with no link to anything else."""
    phrases = [
        set(variables(literal.term)) for literal in rule.body if literal.kind is Kind.NONTERMINAL
    ]
    others = (literal.term for literal in rule.body if literal.kind is not Kind.NONTERMINAL)
    linked = set(variables((rule.head.term, *others)))
    while touching := [phrase for phrase in phrases if not linked.isdisjoint(phrase)]:
        phrases = [phrase for phrase in phrases if linked.isdisjoint(phrase)]
        linked.update(*touching)
    uses = [variable for phrase in phrases for variable in phrase]
    # A group with a loose variable of its own is explained by that, or dropped on purpose.
    return set(uses) if all(uses.count(use) > 1 for use in uses) else set()


def _meanings(literal: Literal, flow: Flow) -> list[tuple[Var, bool]]:
    """The variables to which a constituent gives meaning, and whether other rules show that."""
    places = [
        (part, Position(literal.predicate, steps))
        for steps, part in sites(literal.term)
        if type(part) is Var
    ]
    given = [(part, place) for part, place in places if flow.carries(place) >= Carries.CONSTANT]
    if flow.meaning_positions(literal.predicate):
        return [(part, True) for part, place in given if flow.is_meaningful(place)]
    # No rule links it to the logical form, so take its richest argument for its meaning.
    richest = max((flow.carries(place) for _, place in given), default=Carries.NOTHING)
    return [(part, False) for part, place in reversed(given) if flow.carries(place) == richest]
