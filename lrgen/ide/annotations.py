"""What an editor draws over a grammar's text: semantic tokens and code lenses."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.engine.rules import Kind, Predicate
from lrgen.grammar.translation import head_of
from lrgen.ide.analysis import View
from lrgen.ide.occurrences import definition_span
from lrgen.ide.outline import first_runs
from lrgen.ide.uses import inverted_rule_counts, semantic_heads
from lrgen.support.cancellation import checkpoint
from lrgen.support.files import resolved
from lrgen.support.prose import counted
from lrgen.support.source import Span
from lrgen.syntax import Clause


class SemanticToken(NamedTuple):
    """The name of a nonterminal or a predicate."""

    start: int
    end: int
    is_nonterminal: bool
    is_definition: bool
    is_semantic_head: bool


def semantic_tokens(view: View) -> list[SemanticToken]:
    return sorted(set(_tokens(view)))


def lenses(view: View) -> list[tuple[str, Span]]:
    """For each nonterminal, the count of its inverted rules and conflicts, and its first name.

    A lone word gets none unless it has a conflict, or a lexicon would be half lenses.
    """
    if view.analysis.inverted is None:
        return []
    rules = inverted_rule_counts(view.executed.normal, view.analysis.inverted)
    conflicts = _conflicts(view)
    found = []
    for predicate, clauses, _ in first_runs(view.grammar, view.source):
        if predicate.is_nonterminal and (conflicts[predicate] or not _is_a_word(view, predicate)):
            count = rules[predicate]
            title = counted(count, "inverted rule") if count else "no inverted rules of its own"
            if conflicts[predicate]:
                title += f" · {counted(conflicts[predicate], 'conflict')}"
            found.append((title, definition_span(clauses[0])))
    return found


def _tokens(view: View) -> Iterator[SemanticToken]:
    source, definitions, analysis = view.source, view.grammar.definitions, view.analysis
    heads = set(() if analysis.is_fragment else semantic_heads(view.normal))
    calls = analysis.occurrences.calls
    for family in (family for families in definitions.values() for family in families):
        calls_anything = any(calls.made_by(family.clauses[0].term))
        for clause in (clause for clause in family.clauses if clause.source is source):
            checkpoint()
            name = _head_name(clause, family.predicate)
            yield SemanticToken(name.start, name.end, family.predicate.is_nonterminal, True, False)
            for predicate, path in calls.made_by(clause.term) if calls_anything else ():
                if predicate in definitions:
                    name = clause.name_span_at(path)
                    # In `call(vp, S)` and `vp : S` the name is an argument of the constituent.
                    is_head = (clause, path) in heads or (clause, path[:-1]) in heads
                    yield SemanticToken(
                        name.start, name.end, predicate.is_nonterminal, False, is_head
                    )


def _head_name(clause: Clause, predicate: Predicate) -> Span:
    """Most clauses start with it, which spares cutting a whole lexicon into tokens."""
    if clause.source.text.startswith(f"{predicate.name}(", clause.start):
        return Span(clause.source, clause.start, clause.start + len(predicate.name))
    return definition_span(clause)


def _is_a_word(view: View, predicate: Predicate) -> bool:
    """Whether it has one clause, which calls no nonterminal."""
    if len(view.grammar.clauses(predicate)) > 1:
        return False
    definitions = view.normal.definitions
    rules = (definitions.rules[number] for number in definitions.numbers.get(predicate, ()))
    return all(literal.kind is not Kind.NONTERMINAL for rule in rules for literal in rule.body)


def _conflicts(view: View) -> Counter[Predicate]:
    counts: Counter[Predicate] = Counter()
    for diagnostic in view.analysis.diagnostics or ():
        involved = set()
        spans = (diagnostic.span, *(note.span for note in diagnostic.related))
        for span in spans if diagnostic.code == CONFLICT else ():
            layout = view.analysis.layout(resolved(span.source.path))
            if (
                layout
                and (clause := layout.clause_at(span.start))
                and (head := head_of(clause.term))
            ):
                involved.add(head[0])
        counts.update(involved)
    return counts
