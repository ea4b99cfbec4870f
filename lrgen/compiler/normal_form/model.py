"""The normal form of a grammar: the rules that matter, in classes, with their argument flow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from lrgen.compiler.normal_form.accumulators import unwind_an_accumulator
from lrgen.compiler.normal_form.flow import Flow
from lrgen.compiler.normal_form.lexicon import ClassEntry, classify
from lrgen.compiler.normal_form.reachable import reach
from lrgen.engine.definitions import Definitions, Lexicon
from lrgen.engine.program import LinkedProgram
from lrgen.engine.rules import Predicate, Rule
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import Translation
from lrgen.support.diagnostic import Diagnostic
from lrgen.syntax import Clause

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
    flows: tuple[Flow, ...] = ()
    """All that were inferred on the way, for `normalise` to use after an edit."""

    @cached_property
    def linked(self) -> LinkedProgram:
        """The rules, for the solver."""
        return LinkedProgram(self.definitions, self.lexicon, self.grammar.program.operators)

    def clauses_of(self, rule: Rule) -> list[Clause]:
        """The clauses that a rule stands for: several for a lexical class."""
        if rule.clause and rule.clause in self.class_entries:
            return list(self.class_entries[rule.clause].clauses.values())
        return [rule.clause] if rule.clause else []


def normalise(grammar: Grammar, earlier: Sequence[Flow] = ()) -> NormalForm:
    """Classes depend on flow, so flow is inferred first on a few clauses of each family."""
    translate = cache(grammar.translate)
    flows: list[Flow] = []

    def flow_of(rules: Sequence[Rule]) -> Flow:
        flows.append(Flow(Definitions(dict(enumerate(rules))), grammar.start, earlier))
        return flows[-1]

    def samples(predicate: Predicate) -> Iterator[Translation]:
        for family in grammar.families(predicate):
            yield from map(translate, family.clauses[:_SAMPLES])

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
                yield translate(part)

    reached = reach(grammar, translations)
    flow = flow_of(reached.rules)
    # Meaning reaches an inner accumulator only once the outer one is unwound.
    for _ in reached.predicates:
        if not (unwound := unwind_an_accumulator(flow)):
            break
        flow = flow_of(unwound)
    predicates, problems = frozenset(reached.predicates), reached.problems
    return NormalForm(
        grammar, flow.definitions, flow, lexicon, class_entries, predicates, problems, tuple(flows)
    )
