"""Document and workspace symbols."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from threading import Event

from lsprotocol import types

from lrgen.ide.neighbours import grammars_in
from lrgen.ide.occurrences import definition_span
from lrgen.ide.outline import Run, first_runs, outline
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import FileError
from lrgen.support.prose import counted
from lrgen_server.markup import shorten
from lrgen_server.places import Places
from lrgen_server.server import Server, When
from lrgen_server.threads import in_thread
from lrgen_server.view import View

_MOST_SYMBOLS = 1_000
_MOST_CHILDREN = 50
_MOST_FOLDERS = 500
_MOST_FILES = 50


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols, when=When.IN_TURN)
    server.feature(types.WORKSPACE_SYMBOL)(workspace_symbols)


def document_symbols(
    view: View, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    runs = outline(view.grammar, view.source)
    if len(runs) > _MOST_SYMBOLS:
        runs = first_runs(view.grammar, view.source)[:_MOST_SYMBOLS]
    if view.client.capability("text_document.document_symbol.hierarchical_document_symbol_support"):
        has_room = sum(len(run.clauses) for run in runs) <= _MOST_SYMBOLS
        return [_nested(run, view.places, has_room) for run in runs]
    return [_flat(run, view.places) for run in runs]


async def workspace_symbols(
    server: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    folders, buffers, places = server.folders(), server.grammars.buffers(), server.places()

    def search() -> list[types.SymbolInformation]:
        runs = (run for run in _runs(folders, buffers, places) if _matches(params.query, run))
        return [_flat(run, places) for run in islice(runs, _MOST_SYMBOLS)]

    return await in_thread(search, Event())


def _runs(folders: Sequence[Path], buffers: Mapping[Path, str], places: Places) -> Iterator[Run]:
    """Of the open files, the workspace's `.dcg` files, and all that those load."""
    seen: set[Path] = set()
    for path in (*buffers, *islice(_grammar_files(folders), _MOST_FILES)):
        with suppress(FileError):
            grammar = None if path in seen else Compilation(path, buffers=buffers).grammar
            for source in grammar.program.sources if grammar else ():
                if grammar and places.path(source) not in seen:
                    seen.add(places.path(source))
                    yield from first_runs(grammar, source)


def _grammar_files(folders: Sequence[Path]) -> Iterator[Path]:
    for top in folders:
        for folder, inner, _ in islice(os.walk(top), _MOST_FOLDERS):
            checkpoint()
            inner[:] = sorted(each for each in inner if each[0] != "." and each != "node_modules")
            yield from (each for each in grammars_in(Path(folder)) if each.suffix == ".dcg")


def _matches(query: str, run: Run) -> bool:
    """Whether the query's characters occur in order in the name."""
    rest = iter(str(run.predicate).casefold())
    return all(character in rest for character in query.casefold())


def _nested(run: Run, places: Places, has_room: bool) -> types.DocumentSymbol:
    listed = run.clauses if has_room and 1 < len(run.clauses) <= _MOST_CHILDREN else []
    children = [
        types.DocumentSymbol(
            shorten(each.span.text, 60),
            types.SymbolKind.Field,
            places.range(each.span),
            places.range(definition_span(each)),
        )
        for each in listed
    ]
    return types.DocumentSymbol(
        str(run.predicate),
        _kind(run),
        places.range(run.span),
        places.range(definition_span(run.clauses[0])),
        detail=counted(len(run.clauses), "rule" if run.predicate.is_nonterminal else "clause"),
        children=children,
    )


def _flat(run: Run, places: Places) -> types.SymbolInformation:
    location = places.location(run.span)
    return types.SymbolInformation(name=str(run.predicate), kind=_kind(run), location=location)


def _kind(run: Run) -> types.SymbolKind:
    return types.SymbolKind.Function if run.predicate.is_nonterminal else types.SymbolKind.Method
