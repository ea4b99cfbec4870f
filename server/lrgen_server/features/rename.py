"""Rename: a variable in its clause, a nonterminal in every grammar that shares it."""

from contextlib import suppress

from lsprotocol import types

from lrgen.engine.rules import Predicate
from lrgen.ide.neighbours import Neighbours
from lrgen.ide.occurrences import Occurrences, Variable
from lrgen.ide.renaming import (
    CannotRename,
    check_renamable,
    rename_predicate,
    rename_variable,
)
from lrgen.pipeline import Compilation
from lrgen.support.errors import FileError
from lrgen_server.server import Server
from lrgen_server.view import View


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_PREPARE_RENAME, prepare_rename)
    server.answer(types.TEXT_DOCUMENT_RENAME, rename)


def prepare_rename(view: View, params: types.PrepareRenameParams) -> types.Range | None:
    found = view.occurrence_at(params.position)
    if found is None:
        return None
    check_renamable(view.analysis.occurrences, found.symbol)
    return view.places.range(found.span)


def rename(view: View, params: types.RenameParams) -> types.WorkspaceEdit:
    found, name = view.occurrence_at(params.position), params.new_name.strip()
    if found is None:
        raise CannotRename("only nonterminals, predicates and variables can be renamed")
    if isinstance(found.symbol, Variable):
        return view.places.edit(rename_variable(found.symbol, name))
    return view.places.edit(rename_predicate(_sharing(view, found.symbol), found.symbol, name))


def _sharing(view: View, predicate: Predicate) -> list[Occurrences]:
    """This grammar, and the others that load a file which the rename will change."""
    near, grammars = Neighbours(view.buffers), [view.analysis.occurrences]
    seen = {view.analysis.root}
    for grammar in grammars:
        for path in {view.places.path(each.span.source) for each in grammar.of(predicate)}:
            for root in {near.grammar_of(each) for each in near.all_loaders(path)} - seen:
                seen.add(root)
                with suppress(FileError):
                    grammars.append(Occurrences(Compilation(root, buffers=view.buffers).grammar))
    return grammars
