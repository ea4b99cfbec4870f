"""Definition, references and highlights."""

from lsprotocol import types

from lrgen.engine.rules import Predicate
from lrgen.ide.meanings import clauses_saying, functor_at
from lrgen.ide.occurrences import Occurrence, definition_span
from lrgen.support.source import Span
from lrgen_server.server import Server, When
from lrgen_server.view import View

_MOST_DEFINITIONS = 200
"""A list to choose from. References give every entry of a lexicon."""


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_DEFINITION, definition)
    server.answer(types.TEXT_DOCUMENT_REFERENCES, references)
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, highlights, when=When.SOON)


def definition(view: View, params: types.DefinitionParams) -> list[types.Location]:
    return [view.places.location(each) for each in _definitions(view, params.position)]


def references(view: View, params: types.ReferenceParams) -> list[types.Location]:
    return [
        view.places.location(each.span)
        for each in _occurrences(view, params.position)
        if params.context.include_declaration or not each.is_definition
    ]


def highlights(view: View, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    found, layout = view.occurrence_at(params.position), view.layout
    if not found or not layout:
        return []
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    near = view.analysis.occurrences.of(found.symbol, layout.clauses_around(found.span.start))
    return [
        types.DocumentHighlight(view.places.range(each.span), kinds[each.is_definition])
        for each in near
        if each.span.source is layout.source
    ]


def _definitions(view: View, position: types.Position) -> list[Span]:
    found = view.occurrence_at(position)
    if found is None:
        normal = view.analysis.compilation.normal
        named = functor_at(normal, view.layout or view.source, view.offset(position))
        clauses = clauses_saying(normal, named[0]) if named else []
        return [each.span for each in clauses[:_MOST_DEFINITIONS]]
    if isinstance(found.symbol, Predicate):
        return list(map(definition_span, view.grammar.clauses(found.symbol)[:_MOST_DEFINITIONS]))
    return [each.span for each in _occurrences(view, position) if each.is_definition]


def _occurrences(view: View, position: types.Position) -> list[Occurrence]:
    found = view.occurrence_at(position)
    return view.analysis.occurrences.of(found.symbol) if found else []
