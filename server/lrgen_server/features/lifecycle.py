"""Starting and stopping, settings, and keeping up with documents and files.

These handlers are plain functions, so they take effect in the order of the client's messages.
"""

from dataclasses import replace
from functools import partial

from lsprotocol import types

from lrgen.ide.neighbours import EXAMPLE_SUFFIXES, GRAMMAR_SUFFIXES
from lrgen.support.source import Source
from lrgen_server.client import Client, lookahead_in
from lrgen_server.documents import Document
from lrgen_server.server import Server

_WATCHED = (*GRAMMAR_SUFFIXES, *EXAMPLE_SUFFIXES, ".tsv")


def register(server: Server) -> None:
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.INITIALIZED)(watch_files)
    server.feature(types.SHUTDOWN)(shut_down)
    server.take_over(types.TEXT_DOCUMENT_DID_OPEN, partial(did_open, server))
    server.take_over(types.TEXT_DOCUMENT_DID_CHANGE, partial(did_change, server))
    server.take_over(types.TEXT_DOCUMENT_DID_CLOSE, partial(did_close, server))
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(did_save)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(files_changed)
    server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)(settings_changed)


def initialize(server: Server, params: types.InitializeParams) -> None:
    given = params.initialization_options
    options = given if isinstance(given, dict) else {}
    encoding = types.PositionEncodingKind(server.workspace.position_encoding).value
    server.connect(Client(params.capabilities, encoding, options.get("showsResults") is True))
    server.home = next(iter(server.folders()), server.home)
    _configure(server, options.get("lrgen", options))


def watch_files(server: Server, _: types.InitializedParams) -> None:
    if server.client.capability("workspace.did_change_watched_files.dynamic_registration"):
        watchers = [types.FileSystemWatcher(f"**/*{suffix}") for suffix in _WATCHED]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        watch = types.Registration(
            "lrgen.support.files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options
        )
        server.client_register_capability(types.RegistrationParams([watch]))


def shut_down(server: Server, _: None) -> None:
    server.was_shut_down = True
    for path in list(server.grammars.documents):
        server.grammars.close(path)


def did_open(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    source = Source(server.path_of(item.uri), item.text)
    server.publisher.just_edited = source.path
    server.grammars.put(Document(item.uri, item.language_id, item.version, source))


def did_change(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    path = server.path_of(params.text_document.uri)
    if (document := server.grammars.documents.get(path)) and params.content_changes:
        source = Source(path, params.content_changes[-1].text)
        server.publisher.just_edited = path
        server.grammars.put(replace(document, version=params.text_document.version, source=source))


def did_save(server: Server, params: types.DidSaveTextDocumentParams) -> None:
    _changed_on_disk(server, params.text_document.uri)


def did_close(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    server.publisher.just_edited = None
    server.grammars.close(server.path_of(params.text_document.uri))


def files_changed(server: Server, params: types.DidChangeWatchedFilesParams) -> None:
    for change in params.changes:
        _changed_on_disk(server, change.uri)


def settings_changed(server: Server, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, dict) and "lrgen" in params.settings:
        _configure(server, params.settings["lrgen"])


def _changed_on_disk(server: Server, uri: str) -> None:
    server.publisher.just_edited = None
    server.grammars.changed_on_disk(server.path_of(uri))


def _configure(server: Server, settings: object) -> None:
    server.publisher.just_edited = None
    try:
        server.grammars.set_lookahead(lookahead_in(settings))
    except ValueError as error:
        server.tell(str(error), types.MessageType.Warning)
