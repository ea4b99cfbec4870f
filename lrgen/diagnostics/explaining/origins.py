"""What the source adds to a cause: the names of categories, and the rules involved."""

from collections.abc import Iterable, Iterator
from itertools import islice

from lrgen.compiler.display.notation import as_written, entries_among
from lrgen.compiler.display.rules import clause_of
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.normal_form.roles import role_of
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.explaining.sites import Site
from lrgen.diagnostics.explaining.wording import Functor, functors_in
from lrgen.diagnostics.places import RuleUse
from lrgen.engine.rules import Kind, Literal
from lrgen.generator.forest import Node
from lrgen.grammar.translation import head_of
from lrgen.support.lazy import Lazy
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import Term, Var, functor, positions, rename, unifiable

_MAX_RULES = 500
_FEATURE_DEPTH = 12


class Origins:
    def __init__(self, normal: NormalForm, tables: Tables) -> None:
        self.normal = normal
        self._rules = normal.definitions.rules
        self._reductions = tables.reductions

    def clause(self, use: RuleUse) -> Clause | None:
        """None for a rule that the author did not write."""
        clause = clause_of(self.normal, self._rules[use.rule], use.name)
        return clause if clause and clause.source in self.normal.grammar.program.sources else None

    def category(self, rule: int) -> str:
        """As the author named it, though the normal form may have a nonterminal of its own."""
        found = self._rules[rule]
        head = head_of(found.clause.term) if found.clause else None
        return head[0].name if head else str(functor(as_written(found.head.term))[0])

    def calls_predicate(self, use: RuleUse) -> bool:
        return any(literal.kind is Kind.PREDICATE for literal in self._rules[use.rule].body)

    def expected(self, goals: Iterable[int]) -> list[str]:
        return list(
            dict.fromkeys(name for goal in goals for name in self._categories.get(goal, ()))
        )

    def saying(self, symbol: Functor) -> list[RuleUse]:
        """The rules that introduce a functor."""
        name, arity = symbol
        lexical_class = self.normal.lexicon.class_of(name)
        rules = (*self._cores.get(symbol, ()), *self._class_cores.get((lexical_class, arity), ()))
        return [RuleUse(rule, name) for rule in sorted(rules)]

    def unreached(self, symbol: Functor) -> Clause | None:
        """A grammar rule with the functor in its head, that the start goal does not lead to."""
        return self._unreached.get(symbol)

    def chain(self, reduction: int, term: Term) -> list[RuleUse]:
        """From the functor up."""
        return [
            RuleUse(rule, functor(term)[0]) for rule in self._reductions[reduction].sources[::-1]
        ]

    def above(self, site: Site) -> Iterator[RuleUse]:
        """The rules that led to a site, nearest first."""
        return (use for uses in self._chains_above(site) for use in uses)

    def leading_to(self, site: Site) -> list[RuleUse]:
        """The nearest chains above a site, each from its goal down."""
        return next((uses[::-1] for uses in self._chains_above(site) if uses), [])

    def below(self, node: Node, answer: int) -> Iterator[RuleUse]:
        """The rules of an answer's first derivation, nearest first."""
        queue = [(node, answer)]
        for node, answer in queue:
            for edge in node.action.edges[answer][:1]:
                yield from self.chain(edge.reduction, node.term)
                yield from map(RuleUse, edge.residual_rules)
                queue += [(node.children[child], part) for child, part in edge.parts]

    def feature(self, value: Term, uses: Iterable[RuleUse]) -> Span | None:
        """Where the first of some rules to mention a feature does so, or else the start goal."""
        wanted = functor(value)
        for clause, literal in self._literals(uses):
            for path, part in positions(literal.term, _FEATURE_DEPTH) if literal.is_call else ():
                if path and functor(part) == wanted:
                    return clause.span_at((*literal.path, *path))
        start = self.normal.grammar.start
        return start.span if start and wanted in functors_in(start.goal.term) else None

    def goal(self, goal: Literal, uses: Iterable[RuleUse]) -> Span | None:
        """Where the first of some rules to call a goal does so."""
        for clause, literal in self._literals(uses, with_heads=False):
            is_alike = literal.kind is goal.kind and goal.path in ((), literal.path)
            if is_alike and unifiable(rename(literal.term), goal.term):
                return clause.span_at(literal.path)
        return None

    def _chains_above(self, site: Site) -> Iterator[list[RuleUse]]:
        for step in site.upwards():
            if step.above:
                term = step.above.term
                yield [use for tried in step.reductions[::-1] for use in self.chain(tried, term)]

    def _literals(
        self, uses: Iterable[RuleUse], with_heads: bool = True
    ) -> Iterator[tuple[Clause, Literal]]:
        for use in islice(uses, _MAX_RULES):
            rule = self._rules[use.rule]
            if clause := self.clause(use):
                for literal in (*rule.body, rule.head) if with_heads else rule.body:
                    yield clause, literal

    @Lazy
    def _categories(self) -> dict[int, dict[str, None]]:
        found: dict[int, dict[str, None]] = {}
        for rule in self._reductions:
            # The rules that define `call//N` have no clause: the category is the one called.
            for first in islice(
                (source for source in rule.sources if self._rules[source].clause), 1
            ):
                found.setdefault(rule.goal, {})[self.category(first)] = None
        return found

    @Lazy
    def _cores(self) -> dict[Functor, list[int]]:
        found: dict[Functor, list[int]] = {}
        for number, rule in self._rules.items():
            core = role_of(rule, self.normal.flow).core
            if core is not None and rule.clause:
                found.setdefault(functor(core), []).append(number)
        return found

    @Lazy
    def _class_cores(self) -> dict[tuple[int | None, int], list[int]]:
        found: dict[tuple[int | None, int], list[int]] = {}
        for (name, arity), numbers in self._cores.items():
            for number in numbers if type(name) is Var else ():
                for entry in entries_among(self._rules[number].body):
                    if entry[1] is name:
                        found.setdefault((entry[0], arity), []).append(number)
        return found

    @Lazy
    def _unreached(self) -> dict[Functor, Clause]:
        grammar = self.normal.grammar
        found: dict[Functor, Clause] = {}
        for predicate in grammar.definitions:
            is_left_out = predicate.is_nonterminal and predicate not in self.normal.reached
            for clause in grammar.clauses(predicate) if is_left_out else ():
                assert type(clause.term) is tuple
                for symbol in islice(functors_in(clause.term[1]), 1, None):
                    found.setdefault(symbol, clause)
        return found
