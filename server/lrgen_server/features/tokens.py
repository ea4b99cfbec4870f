"""Semantic tokens: the names of nonterminals and predicates, with semantic heads marked."""

from collections.abc import Iterator

from lsprotocol import types

from lrgen.cancellation import checkpoint
from lrgen.grammar.rules import Predicate
from lrgen.navigation.occurrences import definition_span
from lrgen.navigation.uses import semantic_heads
from lrgen.reading import Clause
from lrgen.source import Span
from lrgen_server.server import SOON, Server
from lrgen_server.view import View

LEGEND = types.SemanticTokensLegend(["function", "method"], ["definition", "semanticHead"])
_DEFINITION, _SEMANTIC_HEAD = 1, 2

_Token = tuple[int, int, Predicate, int]
"""Start, end, what is named, and the modifiers."""


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens, LEGEND, wait=SOON)


def semantic_tokens(view: View, _: types.SemanticTokensParams) -> types.SemanticTokens:
    source, data = view.source, []
    last_line = last_column = 0
    for start, end, predicate, modifiers in sorted(_tokens(view)):
        name = source.text[start:end]
        if "\n" not in name and "\r" not in name:
            line, column = view.places.line_and_column(source, start)
            moved = line - last_line, column - last_column * (line == last_line)
            data += [*moved, view.places.width(name), int(not predicate.is_nonterminal), modifiers]
            last_line, last_column = line, column
    return types.SemanticTokens(data)


def _tokens(view: View) -> Iterator[_Token]:
    source, definitions = view.source, view.grammar.definitions
    heads = (
        set()
        if view.analysis.is_fragment
        else set(semantic_heads(view.analysis.compilation.normal))
    )
    for predicate, families in definitions.items():
        for family in families:
            calls_anything = any(view.analysis.occurrences.calls.made_by(family.clauses[0].term))
            for clause in (each for each in family.clauses if each.source is source):
                checkpoint()
                name = _head_name(clause, predicate)
                yield name.start, name.end, predicate, _DEFINITION
                for call in (
                    view.analysis.occurrences.calls.made_by(clause.term) if calls_anything else ()
                ):
                    if call.predicate in definitions:
                        name = clause.name_span_at(call.path)
                        is_head = any(
                            (clause, path) in heads for path in (call.path, call.path[:-1])
                        )
                        yield name.start, name.end, call.predicate, _SEMANTIC_HEAD * is_head


def _head_name(clause: Clause, predicate: Predicate) -> Span:
    """Most clauses start with it, which spares cutting a whole lexicon into tokens."""
    if clause.source.text.startswith(f"{predicate.name}(", clause.start):
        return Span(clause.source, clause.start, clause.start + len(predicate.name))
    return definition_span(clause)
