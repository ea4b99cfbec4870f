"""The clauses that a reduction used, with a lexical class traced back to its member."""

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.origins import Origins
from lrgen.diagnostics.places import RuleUse
from lrgen.generator.forest import Edge, Node
from lrgen.generator.probes import Input, value_at
from lrgen.generator.runtime import Runtime
from lrgen.syntax import Clause
from lrgen.terms import Term, functor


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
            names.insert(0, functor(node.term)[0])
        return [name for name in names if name in entry.clauses]
