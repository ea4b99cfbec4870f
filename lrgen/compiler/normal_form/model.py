"""The normal form of a grammar: the rules that matter, in classes, with their argument flow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from lrgen.compiler.normal_form.accumulators import unwind_an_accumulator
from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.lexicon import ClassEntry, classify
from lrgen.compiler.normal_form.projection import without_ignored_arguments
from lrgen.compiler.normal_form.reachable import Reached, reach
from lrgen.compiler.normal_form.terminals import reading_codes
from lrgen.engine.definitions import Definitions, Lexicon
from lrgen.engine.procedural import goal_of
from lrgen.engine.program import LinkedProgram
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.database import Database
from lrgen.engine.rules import Predicate, Rule
from lrgen.grammar.inputs import is_procedural
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import Translation
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Clause
from lrgen.terms import arguments, functor

if TYPE_CHECKING:
    from lrgen.engine.prolog.judge import Judge

_SAMPLES = 3
"""How many clauses of a family it takes to see where its meaning lies."""


@dataclass(frozen=True, eq=False)
class NormalForm:
    grammar: Grammar
    definitions: Definitions
    flow: Flow
    lexicon: Lexicon
    class_entries: Mapping[Clause, ClassEntry]
    """By the clause of each class's first member, which is the clause of its rules."""
    reached: frozenset[Predicate]
    """All that the start goal calls, defined or not."""
    problems: Sequence[Diagnostic]

    @cached_property
    def database(self) -> Database | None:
        """The clauses that are run in Prolog's order, if any are."""
        literals = [literal for rule in self.definitions.rules.values() for literal in rule.body]
        goals = [goal_of(literal.term) for literal in literals if is_procedural(literal)]
        if self.grammar.start and self.grammar.reading.direction is not Direction.PURE:
            goals.append(self.grammar.start.goal.term)
        if not goals:
            return None
        # A closure may reach a goal from any argument.
        heads = [rule.head for rule in self.definitions.rules.values()]
        goals += (
            part for call in literals + heads if call.is_call for part in arguments(call.term)
        )
        return self.grammar.procedures.database(goals)

    @cached_property
    def judge(self) -> "Judge | None":
        """None if the rules are read as pure logic."""
        direction, start = self.grammar.reading.direction, self.grammar.start
        if direction is Direction.PURE or start is None or self.database is None:
            return None
        from lrgen.engine.prolog.judge import Judge

        operators = self.grammar.program.operators
        return Judge(direction, self.database, start.goal.term, start.lf, operators)

    flows: tuple[Flow, ...] = ()
    """All that were inferred on the way, for `normalise` to use after an edit."""

    @cached_property
    def linked(self) -> LinkedProgram:
        """The rules, for the solver."""
        operators, is_judged = self.grammar.program.operators, self.judge is not None
        return LinkedProgram(self.definitions, self.lexicon, operators, self.database, is_judged)

    def clauses_of(self, rule: Rule) -> list[Clause]:
        """The clauses that a rule stands for: several for a lexical class."""
        if rule.clause and rule.clause in self.class_entries:
            return list(self.class_entries[rule.clause].clauses.values())
        return [rule.clause] if rule.clause else []


def normalise(grammar: Grammar, earlier: Sequence[Flow] = ()) -> NormalForm:
    """Classes depend on flow, so flow is inferred first on a few clauses of each family."""
    flows: list[Flow] = []

    def flow_of(rules: Sequence[Rule]) -> Flow:
        flows.append(Flow(Definitions(dict(enumerate(rules))), grammar.start, earlier))
        return flows[-1]

    def samples(predicate: Predicate) -> Iterator[Translation]:
        for family in grammar.families(predicate):
            yield from map(grammar.translate, family.clauses[:_SAMPLES])

    sample = reach(grammar, samples)
    lexicon, classed = classify(grammar, sample.predicates, flow_of(sample.rules))
    class_entries: dict[Clause, ClassEntry] = {}

    def translations(predicate: Predicate) -> Iterator[Translation]:
        parts = classed.get(predicate) or {
            number: clause
            for family in grammar.families(predicate)
            for number, clause in zip(family.numbers, family.clauses, strict=True)
        }
        for _, part in sorted(parts.items()):
            if isinstance(part, ClassEntry):
                class_entries[next(iter(part.clauses.values()))] = part
                yield part.translate(grammar)
            else:
                yield grammar.translate(part)

    reached = reach(grammar, translations)
    flow = flow_of(without_ignored_arguments(reading_codes(reached.rules, grammar.program)))
    # Meaning reaches an inner accumulator only once the outer one is unwound.
    for _ in reached.predicates:
        if not (unwound := unwind_an_accumulator(flow)):
            break
        flow = flow_of(unwound)
    predicates, problems = frozenset(reached.predicates), reached.problems
    has_procedures = any(is_procedural(literal) for rule in reached.rules for literal in rule.body)
    if has_procedures or grammar.reading.direction is not Direction.PURE:
        predicates, problems = _with_procedures(grammar, reached)
    return NormalForm(
        grammar, flow.definitions, flow, lexicon, class_entries, predicates, problems, tuple(flows)
    )


def _with_procedures(
    grammar: Grammar, reached: Reached
) -> tuple[frozenset[Predicate], list[Diagnostic]]:
    """Adds what only Prolog's order reaches, such as the goal of `findall/3`."""
    procedures = grammar.procedures
    literals = [(rule.clause, literal) for rule in reached.rules for literal in rule.body]
    goals = (goal_of(literal.term) for _, literal in literals if is_procedural(literal))
    roots = [*reached.predicates, *(Predicate(*functor(goal), False) for goal in goals)]
    predicates = procedures.reached(roots)
    known = {problem.span for problem in reached.problems}
    known |= {
        clause.span_at(call.path)
        for clause, call in literals
        if clause and call.is_call and call.predicate not in grammar.defined
    }
    parts = (part for predicate in predicates for part in procedures.parts_of(predicate))
    problems = [problem for problem in procedures.problems(parts) if problem.span not in known]
    return frozenset(predicates), reached.problems + problems
