"""A file as a list of definitions. A lexicon of any size is one entry for each run of clauses."""

from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from lrgen.engine.rules import Predicate
from lrgen.grammar.model import Grammar
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause


class Run(NamedTuple):
    """Clauses of one predicate that follow each other."""

    predicate: Predicate
    clauses: list[Clause]

    @property
    def span(self) -> Span:
        return Span(self.clauses[0].source, self.clauses[0].start, self.clauses[-1].end)


def outline(grammar: Grammar, source: Source) -> list[Run]:
    owners = {
        clause: predicate
        for predicate, families in grammar.definitions.items()
        for family in families
        for clause in family.clauses
        if clause.source is source
    }
    in_order = ((owners[each], each) for each in grammar.program.clauses if each in owners)
    runs = []
    for predicate, run in groupby(in_order, key=itemgetter(0)):
        checkpoint()
        runs.append(Run(predicate, [clause for _, clause in run]))
    return runs


def first_runs(grammar: Grammar, source: Source) -> list[Run]:
    """One for each predicate that has clauses in the file."""
    first: dict[Predicate, Run] = {}
    for run in outline(grammar, source):
        first.setdefault(run.predicate, run)
    return list(first.values())
