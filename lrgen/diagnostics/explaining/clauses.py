"""The clauses that a reduction used, with a lexical class traced back to its member."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.lambdas import clause_used
from lrgen.diagnostics.explaining.origins import Origins
from lrgen.diagnostics.places import RuleUse
from lrgen.generator.forest import Edge, Node, used_answers
from lrgen.generator.lambdas import LambdaGenerator
from lrgen.generator.probes import Input, value_at
from lrgen.generator.runtime import Runtime
from lrgen.support.errors import GoalError, LimitError
from lrgen.syntax import Clause
from lrgen.terms import Term, functor, positions

if TYPE_CHECKING:
    from lrgen.pipeline import Compilation


_MEMBER_DEPTH = 4


def clauses_used(compilation: "Compilation", lfs: Iterable[Term]) -> Iterator[Clause]:
    """Those of all derivations that are found within the limits, with repeats."""
    generator, normal = compilation.generator, compilation.normal
    finder = ClauseFinder(normal, generator.runtime)
    for lf in lfs:
        # A rule may run away after others have given the sentence that an example asks for.
        with suppress(GoalError, LimitError):
            if isinstance(generator, LambdaGenerator):
                uses = generator.matching(lf).rules_used()
                yield from filter(None, (clause_used(normal, *use) for use in uses))
                continue
            for node, answer in used_answers(generator.forest(lf).root):
                for edge in node.action.edges[answer]:
                    yield from finder.clauses(node, edge)


class ClauseFinder:
    def __init__(self, normal: NormalForm, runtime: Runtime) -> None:
        self._normal = normal
        self._runtime = runtime
        self._origins = Origins(normal, runtime.tables)

    def clauses(self, node: Node, edge: Edge) -> list[Clause]:
        """The chain from its goal down, then the rules that derived what was left over."""
        rules = (*self._runtime.tables.reductions[edge.reduction].sources, *edge.residual_rules)
        uses = (RuleUse(rule, name) for rule in rules for name in self._members(rule, node, edge))
        return list(dict.fromkeys(filter(None, map(self._origins.clause, uses))))

    def _members(self, rule: int, node: Node, edge: Edge) -> list[Term | None]:
        clause = self._normal.definitions.rules[rule].clause
        entry = self._normal.class_entries.get(clause) if clause else None
        if entry is None:
            return [None]
        found = (name for number, name in edge.members if number == entry.lexical_class)
        names = [
            value_at(node.inputs, name.path) if type(name) is Input else name for name in found
        ]
        if rule in self._runtime.tables.reductions[edge.reduction].sources:
            # The member may lie below the rule's functor, as in `pn(name(kim)) --> [kim]`.
            functors = (functor(part)[0] for _, part in positions(node.term, _MEMBER_DEPTH))
            near = [functor(node.term)[0]] if names else functors
            names[:0] = islice((name for name in near if name in entry.clauses), 1)
        return [name for name in names if name in entry.clauses]
