"""A code lens above each nonterminal, with its inverted rules and its conflicts."""

from collections import Counter

from lsprotocol import types

from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.engine.rules import Kind, Predicate
from lrgen.grammar.translation import head_of
from lrgen.ide.occurrences import definition_span
from lrgen.ide.outline import first_runs
from lrgen.ide.uses import inverted_rule_counts
from lrgen.support.prose import counted
from lrgen_server.features.showing import SHOW
from lrgen_server.server import Server, When
from lrgen_server.view import View


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_CODE_LENS, code_lenses, when=When.ANALYSED)


def code_lenses(view: View, _: types.CodeLensParams) -> list[types.CodeLens]:
    """A lone word gets none unless it has a conflict, or a lexicon would be half lenses."""
    if view.analysis.inverted is None:
        return []
    rules = inverted_rule_counts(view.analysis.compilation.normal, view.analysis.inverted)
    conflicts = _conflicts(view)
    lenses = []
    for predicate, clauses in first_runs(view.grammar, view.source):
        if predicate.is_nonterminal and (conflicts[predicate] or not _is_a_word(view, predicate)):
            count = rules[predicate]
            title = counted(count, "inverted rule") if count else "no inverted rules of its own"
            if conflicts[predicate]:
                title += f" · {counted(conflicts[predicate], 'conflict')}"
            where = view.places.range(definition_span(clauses[0]))
            arguments = {"uri": view.document.uri, "what": "inverted", "position": where.start}
            lenses.append(types.CodeLens(where, types.Command(title, SHOW, arguments=[arguments])))
    return lenses


def _is_a_word(view: View, predicate: Predicate) -> bool:
    """Whether it has one clause, which calls no nonterminal."""
    if len(view.grammar.clauses(predicate)) > 1:
        return False
    definitions = view.analysis.compilation.normal.definitions
    rules = (definitions.rules[each] for each in definitions.numbers.get(predicate, ()))
    return all(each.kind is not Kind.NONTERMINAL for rule in rules for each in rule.body)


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
