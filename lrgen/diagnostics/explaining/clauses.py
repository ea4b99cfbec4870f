"""The clauses that a reduction used, with a lexical class traced back to its member."""

from collections.abc import Iterator
from itertools import islice

from lrgen.compiler.normal_form.lexicon import ClassEntry
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.diagnostics.explaining.origins import Origins, RuleUse
from lrgen.generator.forest import Edge, Node, Spelt
from lrgen.generator.probes import value_at
from lrgen.generator.runtime import Runtime
from lrgen.syntax import Clause
from lrgen.terms import Term, functor, subterms

_NEAR_SYMBOLS = 64


class ClauseFinder:
    def __init__(self, normal: NormalForm, runtime: Runtime) -> None:
        self._normal = normal
        self._runtime = runtime
        self._origins = Origins(normal, runtime.tables)
        self._by_word: dict[ClassEntry, dict[str, list[Term]]] = {}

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
        name = functor(node.term)[0]
        if rule not in edge.residual_rules and name in entry.clauses:
            return [name]
        # An edge does not record the member of a residual entry, but its words or its name tell.
        near = (functor(part)[0] for part in islice(subterms(node.term), _NEAR_SYMBOLS))
        named = [member for member in dict.fromkeys(near) if member in entry.clauses]
        said = dict.fromkeys(self._said(node, edge))
        index = self._index(entry)
        candidates = dict.fromkeys(member for word in said for member in index.get(word, ()))
        heard = [member for member in candidates if said.keys() >= set(self._words(entry, member))]
        return [*([member for member in named if member in heard] or heard or named or candidates)]

    def _said(self, node: Node, edge: Edge) -> Iterator[str]:
        spelling = self._runtime.spelling
        for piece in (piece for template in edge.strings for piece in template):
            if isinstance(piece, Spelt):
                yield spelling.finish(spelling.spell(piece.kind, value_at(node.inputs, piece.path)))
            elif isinstance(piece, str):
                yield spelling.finish(piece)

    def _words(self, entry: ClassEntry, name: Term) -> list[str]:
        row = self._normal.lexicon.classes[entry.lexical_class][name]
        words = row[entry.first_word :][: len(entry.columns.words)]
        return [self._runtime.spelling.word(word) for word in words]

    def _index(self, entry: ClassEntry) -> dict[str, list[Term]]:
        if entry not in self._by_word:
            index = self._by_word[entry] = {}
            for name in entry.clauses:
                for word in self._words(entry, name):
                    index.setdefault(word, []).append(name)
        return self._by_word[entry]
