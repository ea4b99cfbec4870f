"""Semantic tokens: the names of nonterminals and predicates, with semantic heads marked."""

from collections.abc import Iterator
from types import SimpleNamespace

from lsprotocol import types

from lrgen.engine.rules import Predicate
from lrgen.ide.occurrences import definition_span
from lrgen.ide.uses import semantic_heads
from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen_server.server import Server, When
from lrgen_server.view import View

LEGEND = types.SemanticTokensLegend(["function", "method"], ["definition", "semanticHead"])
_DEFINITION, _SEMANTIC_HEAD = 1, 2

_Token = tuple[int, int, Predicate, int]
"""Start, end, what is named, and the modifiers."""


def register(server: Server) -> None:
    server.answer(
        types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens, LEGEND, when=When.IN_TURN
    )


def semantic_tokens(view: View, _: types.SemanticTokensParams) -> SimpleNamespace:
    """pygls sends this as it is. It would convert a `SemanticTokens` number by number."""
    source, data = view.source, []
    last_line = last_column = 0
    for start, end, predicate, modifiers in sorted(_tokens(view)):
        checkpoint()
        name = source.text[start:end]
        if "\n" not in name and "\r" not in name:
            line, column = view.places.line_and_column(source, start)
            moved = line - last_line, column - last_column * (line == last_line)
            data += [*moved, view.places.width(name), int(not predicate.is_nonterminal), modifiers]
            last_line, last_column = line, column
    return SimpleNamespace(data=data)


def _tokens(view: View) -> Iterator[_Token]:
    source, definitions, analysis = view.source, view.grammar.definitions, view.analysis
    heads = set(() if analysis.is_fragment else semantic_heads(analysis.compilation.normal))
    calls = analysis.occurrences.calls
    for family in (family for families in definitions.values() for family in families):
        calls_anything = any(calls.made_by(family.clauses[0].term))
        for clause in (each for each in family.clauses if each.source is source):
            checkpoint()
            name = _head_name(clause, family.predicate)
            yield name.start, name.end, family.predicate, _DEFINITION
            for predicate, path in calls.made_by(clause.term) if calls_anything else ():
                if predicate in definitions:
                    name = clause.name_span_at(path)
                    # In `call(vp, S)` and `vp : S` the name is an argument of the constituent.
                    is_head = (clause, path) in heads or (clause, path[:-1]) in heads
                    yield name.start, name.end, predicate, _SEMANTIC_HEAD * is_head


def _head_name(clause: Clause, predicate: Predicate) -> Span:
    """Most clauses start with it, which spares cutting a whole lexicon into tokens."""
    if clause.source.text.startswith(f"{predicate.name}(", clause.start):
        return Span(clause.source, clause.start, clause.start + len(predicate.name))
    return definition_span(clause)
