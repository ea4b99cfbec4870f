"""The protocol: starting and stopping, keeping up with documents, and answering off the loop."""

import asyncio
import logging
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from importlib.metadata import version
from pathlib import Path
from threading import Event
from types import SimpleNamespace
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInternalError,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from lrgen import LrgenError, ide
from lrgen_server.client import Client, Places, file_name
from lrgen_server.publisher import Publisher
from lrgen_server.scheduler import Scheduler
from lrgen_server.workspace import (
    QUICK_SECONDS,
    ClientSettings,
    Document,
    Job,
    Workspace,
    in_thread,
)

Params = TypeVar("Params")
Result = TypeVar("Result")

_WATCHED = (*ide.GRAMMAR_SUFFIXES, *ide.EXAMPLE_SUFFIXES, ".tsv")
_LOOKAHEADS = range(ide.MOST_LOOKAHEAD + 1)
_POLL_SECONDS = 0.5
_FIRST_TIER_SECONDS = 2

_log = logging.getLogger("lrgen")


class When(Enum):
    """When a request is worked on. Diagnostics have the processor first."""

    AT_ONCE = auto()
    SOON = auto()
    """After the whole analysis of a quick grammar, and after the first tier of a slow one."""
    IN_TURN = auto()
    """As `SOON`, one at a time: for what clients ask about a whole file at each keystroke."""
    ANALYSED = auto()


@dataclass(frozen=True)
class Request:
    """What a request is answered from: one version of a document, and of its grammar."""

    uri: str
    view: ide.View
    job: Job
    buffers: Mapping[Path, str]
    places: Places
    client: Client

    def offset(self, position: types.Position) -> int:
        return self.places.offset(self.view.source, position)

    def span(self, where: types.Range) -> ide.Span:
        return self.places.span(self.view.source, where)

    async def wait(self, when: When) -> None:
        job = self.job
        if when is not When.AT_ONCE:
            await job.until(lambda: job.analysis.diagnostics is not None, _FIRST_TIER_SECONDS)
            await job.until(lambda: job.is_slow, QUICK_SECONDS)
        if when is When.ANALYSED:
            await job.until(lambda: job.is_over)

    async def run(self, work: Callable[[], Result]) -> Result | None:
        """In a thread. An edit of the grammar ends it with the error `ContentModified`."""
        job, stop = self.job, Event()
        job.requests.add(stop)
        try:
            if not job.is_stale:
                result = await in_thread(work, stop)
                if not job.is_stale:
                    return result
        except ide.CannotRename as error:
            raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from None
        except LrgenError:
            return None  # A diagnostic says why the grammar cannot be used.
        except ide.Cancelled:
            pass
        finally:
            job.requests.remove(stop)
        raise JsonRpcException("the grammar has changed", types.LSPErrorCodes.ContentModified)


class _Protocol(LanguageServerProtocol):
    """Answers the requests that pygls would pass over in silence, as LSP 3.17 demands."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" not in data or "method" not in data:
            return super().structure_message(data)
        try:
            self._check_state(method := data["method"])
            is_known = isinstance(method, str) and self.get_message_type(method)
            return super().structure_message(data if is_known else {"params": None, **data})
        except JsonRpcException as error:
            if "id" in data:
                refusal = error if error.__cause__ is None else _bad_parameters(data["method"])
                self._send_response(data["id"], error=refusal.to_response_error())
        return SimpleNamespace(jsonrpc=None)  # pygls drops a message of an unknown version.

    def _check_state(self, method: object) -> None:
        if method == types.EXIT:
            return
        if self._shutdown:
            raise JsonRpcInvalidRequest("the server is shut down")
        if self._workspace is None and method != types.INITIALIZE:
            code = types.ErrorCodes.ServerNotInitialized
            raise JsonRpcException("the first request must be `initialize`", code)
        if self._workspace is not None and method == types.INITIALIZE:
            raise JsonRpcInvalidRequest("the server is initialized already")


class Server(LanguageServer):
    """Its notification handlers are plain functions, so they act in the order of the messages."""

    def __init__(self) -> None:
        # Incremental sync in pygls breaks lines at form feeds. The reader is incremental anyway.
        sync = types.TextDocumentSyncKind.Full
        super().__init__("lrgen", version("lrgen"), sync, protocol_cls=_Protocol)
        self.grammars = Workspace(lambda: self._scheduler.wake())
        self.is_shut_down = False
        self._home = Path.cwd()
        """Where untitled buffers are taken to be."""
        self._turn = asyncio.Lock()
        self._connect(Client())
        self.take_over(types.TEXT_DOCUMENT_DID_OPEN, self._did_open)
        self.take_over(types.TEXT_DOCUMENT_DID_CHANGE, self._did_change)
        self.take_over(types.TEXT_DOCUMENT_DID_CLOSE, self._did_close)
        handlers: dict[str, Callable[[Any], None]] = {
            types.INITIALIZE: self._initialize,
            types.INITIALIZED: self._watch_files,
            types.SHUTDOWN: self._shut_down,
            types.TEXT_DOCUMENT_DID_SAVE: self._did_save,
            types.WORKSPACE_DID_CHANGE_WATCHED_FILES: self._files_changed,
            types.WORKSPACE_DID_CHANGE_CONFIGURATION: self._settings_changed,
        }
        for method, handler in handlers.items():
            self.feature(method)(partial(handler))  # pygls sets attributes, which methods refuse.

    def take_over(self, method: str, handler: Callable[[Any], object]) -> None:
        """Replaces a handler of pygls's own. Those leak a future for each edit and each command."""
        self.protocol.fm.add_builtin_feature(method, handler)

    def name_of(self, uri: str) -> Path:
        return file_name(uri, self._home)

    def folders(self) -> list[Path]:
        workspace = self.workspace
        uris = [folder.uri for folder in workspace.folders.values()] or [workspace.root_uri]
        return [ide.resolved(self.name_of(uri)) for uri in uris if uri]

    def places(self) -> Places:
        return Places(self.client.encoding, self.grammars.files())

    async def request(self, uri: str, is_users: bool = True) -> Request | None:
        """None for a document that is not open, or for examples that have no grammar.

        A file that is open under two names can have two texts. A request of the user's own makes
        its document's text the one that counts; other requests are answered for that one alone.
        """
        grammars, name = self.grammars, self.name_of(uri)
        grammars.look_at_disk()
        while True:
            roots, document = await grammars.roots(), grammars.documents.get(name)
            if document is None or not (root := roots[document.path]):
                return None
            files = grammars.files()
            if files[document.path].source.text == document.source.text:
                break
            if not is_users:
                return None
            grammars.put(name, document)
        job = grammars.job_for(root)
        source, prose = files[document.path].source, grammars.settings.prose
        view = ide.View(job.analysis, source, document.holds_examples, prose)
        places = Places(self.client.encoding, files | {document.path: document})
        return Request(document.uri, view, job, grammars.buffers(), places, self.client)

    def answer(
        self,
        method: str,
        feature: Callable[[Request, Params], object],
        when: When = When.AT_ONCE,
        options: object = None,
    ) -> None:
        """Answers the requests of one method about a document."""

        async def handle(params: Any) -> object:
            is_users = when in (When.AT_ONCE, When.SOON)
            if (request := await self.request(params.text_document.uri, is_users)) is None:
                return None
            await request.wait(when)
            async with self._turn if when is When.IN_TURN else nullcontext():
                return await request.run(lambda: feature(request, params))

        self.feature(method, options)(handle)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        if self.client.name == "helix":  # It has one line for a message, and drops line breaks.
            message = message.replace(":\n", ": ", 1).replace("\n", " · ")
        self.window_show_message(types.ShowMessageParams(kind, message))

    def report_server_error(self, error: Exception, source: object) -> None:
        is_refusal = isinstance(error, JsonRpcException) and error.code != JsonRpcInternalError.CODE
        if not is_refusal and not self.is_shut_down:
            _log.error("%s %s", error, getattr(error, "data", ""))

    def _connect(self, client: Client) -> None:
        self.client = client
        self._publisher = Publisher(self, self.grammars, client)
        self._scheduler = Scheduler(self.grammars, self._publisher)

    def _initialize(self, params: types.InitializeParams) -> None:
        given = params.initialization_options
        options = given if isinstance(given, dict) else {}
        encoding = types.PositionEncodingKind(self.workspace.position_encoding).value
        name = params.client_info.name if params.client_info else ""
        shows_results = options.get("showsResults") is True
        self._connect(Client(params.capabilities, encoding, shows_results, name))
        self._home = next(iter(self.folders()), self._home)
        self._configure(options.get("lrgen", options))
        self._poll()

    def _watch_files(self, _: types.InitializedParams) -> None:
        """Polling follows the files that are loaded. Watching also finds new grammars."""
        if self.client.capability("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [types.FileSystemWatcher(f"**/*{suffix}") for suffix in _WATCHED]
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            watch = types.Registration("lrgen.files", method, options)
            self.client_register_capability(types.RegistrationParams([watch]))

    def _poll(self) -> None:
        asyncio.get_running_loop().call_later(_POLL_SECONDS, self._poll)
        self.grammars.look_at_disk()

    def _shut_down(self, _: None) -> None:
        self.is_shut_down = True
        for name in list(self.grammars.documents):
            self.grammars.close(name)

    def _did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        item, name = params.text_document, self.name_of(params.text_document.uri)
        source = ide.Source(ide.resolved(name), item.text)
        self.grammars.put(name, Document(item.uri, item.language_id, item.version, source))

    def _did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        item, name = params.text_document, self.name_of(params.text_document.uri)
        if (document := self.grammars.documents.get(name)) and params.content_changes:
            source = ide.Source(document.path, params.content_changes[-1].text)
            self.grammars.put(name, replace(document, version=item.version, source=source))

    def _did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        self.grammars.close(self.name_of(params.text_document.uri))

    def _did_save(self, params: types.DidSaveTextDocumentParams) -> None:
        self._changed_on_disk(params.text_document.uri)

    def _files_changed(self, params: types.DidChangeWatchedFilesParams) -> None:
        for change in params.changes:
            self._changed_on_disk(change.uri)

    def _settings_changed(self, params: types.DidChangeConfigurationParams) -> None:
        if isinstance(params.settings, dict) and "lrgen" in params.settings:
            self._configure(params.settings["lrgen"])

    def _changed_on_disk(self, uri: str) -> None:
        self.grammars.changed_on_disk(ide.resolved(self.name_of(uri)))

    def _configure(self, settings: object) -> None:
        given = settings if isinstance(settings, dict) else {}
        lookahead, prose = given.get("lookahead"), given.get("prose")
        if not (lookahead is None or (type(lookahead) is int and lookahead in _LOOKAHEADS)):
            self._refuse("lookahead", f"a whole number from 0 to {_LOOKAHEADS[-1]}", lookahead)
        elif not isinstance(prose, bool | None):
            self._refuse("prose", "true or false", prose)
        else:
            self.grammars.configure(ClientSettings(lookahead, bool(prose)))

    def _refuse(self, setting: str, wanted: str, given: object) -> None:
        message = f"The setting lrgen.{setting} must be {wanted}, not {given!r}."
        self.tell(message, types.MessageType.Warning)


def _bad_parameters(method: object) -> JsonRpcException:
    return JsonRpcInvalidParams(f"these are not the parameters of {method}")
