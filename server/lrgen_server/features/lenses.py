"""A code lens above each nonterminal, with its inverted rules and its conflicts."""

from collections import Counter

from lsprotocol import types

from lrgen.grammar.rules import Predicate
from lrgen.grammar.translation import head_of
from lrgen.navigation.occurrences import definition_span
from lrgen.navigation.outline import first_runs
from lrgen.navigation.uses import inverted_rules_by_predicate
from lrgen_server.diagnostics import CONFLICT
from lrgen_server.features.showing import SHOW
from lrgen_server.markup import counted
from lrgen_server.server import Server, When
from lrgen_server.view import View


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_CODE_LENS, code_lenses, when=When.ANALYSED)


def code_lenses(view: View, _: types.CodeLensParams) -> list[types.CodeLens]:
    """A nonterminal that only supplies words for other rules has nothing to show."""
    if view.analysis.inverted is None:
        return []
    rules = inverted_rules_by_predicate(view.analysis.compilation.normal, view.analysis.inverted)
    conflicts = _conflicts(view)
    lenses = []
    for predicate, clauses in first_runs(view.grammar, view.source):
        if predicate.is_nonterminal and predicate in rules:
            title = counted(len(rules[predicate]), "inverted rule")
            if conflicts[predicate]:
                title += f" · {counted(conflicts[predicate], 'conflict')}"
            where = view.places.range(definition_span(clauses[0]))
            arguments = {"uri": view.document.uri, "what": "inverted", "position": where.start}
            lenses.append(types.CodeLens(where, types.Command(title, SHOW, arguments=[arguments])))
    return lenses


def _conflicts(view: View) -> Counter[Predicate]:
    counts: Counter[Predicate] = Counter()
    for diagnostic in view.analysis.diagnostics or ():
        involved = set()
        spans = (diagnostic.span, *(each.span for each in diagnostic.related))
        for span in spans if diagnostic.code == CONFLICT else ():
            layout = view.analysis.layout(view.places.path(span.source))
            if (
                layout
                and (clause := layout.clause_at(span.start))
                and (head := head_of(clause.term))
            ):
                involved.add(head[0])
        counts.update(involved)
    return counts
