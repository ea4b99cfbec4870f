"""Which of a grammar's clauses its examples use, in any of their derivations."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.clauses import clauses_used
from lrgen.engine.rules import Predicate
from lrgen.pipeline import Compilation
from lrgen.syntax import Clause, Notation
from lrgen.terms import Term


class Coverage(NamedTuple):
    total: int
    unused: Mapping[Predicate, Sequence[Clause]]
    notation: Notation


def coverage(compilation: Compilation, lfs: Iterable[Term]) -> Coverage:
    grammar, used = compilation.grammar, set(clauses_used(compilation, lfs))
    called = _called(compilation.normal)
    counted = {
        predicate: grammar.clauses(predicate)
        for predicate in grammar.definitions
        if predicate.is_nonterminal or predicate in called
    }
    unused = {name: [rule for rule in some if rule not in used] for name, some in counted.items()}
    total = sum(map(len, counted.values()))
    unused = {name: clauses for name, clauses in unused.items() if clauses}
    return Coverage(total, unused, grammar.program.notation)


def _called(normal: NormalForm) -> set[Predicate]:
    """What derivations can use. They never hold a clause that is only called under a negation."""
    start = normal.grammar.start
    todo = [start.goal.predicate] if start else []
    called = set(todo)
    for predicate in todo:
        calls = (goal for rule in normal.definitions.of(predicate) for goal in rule.body)
        new = {goal.predicate for goal in calls if goal.is_call} - called
        called |= new
        todo += new
    return called
