"""Joins the protocol to the workspace, and runs features off the event loop."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from enum import Enum, auto
from importlib.metadata import version
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from lrgen.ide.renaming import CannotRename
from lrgen.support.errors import Cancelled, LrgenError
from lrgen_server.client import Client
from lrgen_server.documents import path_of
from lrgen_server.places import Places
from lrgen_server.publisher import Publisher
from lrgen_server.scheduler import Scheduler
from lrgen_server.threads import in_thread
from lrgen_server.view import View
from lrgen_server.workspace import Workspace

Params = TypeVar("Params")
Command = Callable[["Server", dict[str, Any]], Awaitable[object]]

_log = logging.getLogger("lrgen")


class When(Enum):
    """When a request is worked on. Diagnostics have the processor first."""

    AT_ONCE = auto()
    SOON = auto()
    """After the first diagnostics, which for a quick grammar is after the whole analysis."""
    IN_TURN = auto()
    """As `SOON`, one at a time: for what clients ask about a whole file at each keystroke."""
    ANALYSED = auto()


class Server(LanguageServer):
    def __init__(self) -> None:
        # Incremental sync in pygls breaks lines at form feeds. The reader is incremental anyway.
        super().__init__("lrgen", version("lrgen"), types.TextDocumentSyncKind.Full)
        self.grammars = Workspace(lambda: self._scheduler.wake())
        self.home = Path.cwd()
        """Where untitled buffers are taken to be."""
        self.was_shut_down = False
        self._commands: dict[str, Command] = {}
        self._turn = asyncio.Lock()
        self.connect(Client())
        self.take_over(types.WORKSPACE_EXECUTE_COMMAND, self._execute)

    def take_over(self, method: str, handler: Callable[[Any], object]) -> None:
        """Replaces a handler of pygls's own. Those leak a future for each edit and each command."""
        self.protocol.fm.add_builtin_feature(method, handler)

    def connect(self, client: Client) -> None:
        self.client = client
        self.publisher = Publisher(self, self.grammars, client)
        self._scheduler = Scheduler(self.grammars, self.publisher)

    def path_of(self, uri: str) -> Path:
        return path_of(uri, self.home)

    def folders(self) -> list[Path]:
        uris = [each.uri for each in self.workspace.folders.values()] or [self.workspace.root_uri]
        return [self.path_of(uri) for uri in uris if uri]

    def places(self) -> Places:
        return Places(self.client.encoding, self.grammars.documents)

    async def view(self, uri: str) -> View | None:
        """None for a document that is not open, or for examples that have no grammar."""
        roots, path = await self.grammars.roots(), self.path_of(uri)
        if not (root := roots.get(path)):
            return None
        document, analysis = self.grammars.documents[path], self.grammars.analysis_of(root)
        return View(document, analysis, self.grammars.buffers(), self.places(), self.client)

    def answer(
        self,
        method: str,
        feature: Callable[[View, Params], object],
        options: object = None,
        when: When = When.AT_ONCE,
    ) -> None:
        """Answers requests about a document. An edit of its grammar ends them."""

        async def handle(params: Any) -> object:
            view = await self.view(params.text_document.uri)
            if view is None:
                return None
            if when is When.ANALYSED:
                await view.analysis.is_over.wait()
            elif when is not When.AT_ONCE:
                await view.analysis.first_report()
            async with self._turn if when is When.IN_TURN else nullcontext():
                return await _run(feature, view, params)

        self.feature(method, options)(handle)

    def offer(self, name: str, command: Command) -> None:
        self._commands[name] = command
        self.command(name)(lambda: None)

    def tell(self, message: str, kind: types.MessageType = types.MessageType.Info) -> None:
        self.window_show_message(types.ShowMessageParams(kind, message))

    def report_server_error(self, error: Exception, source: object) -> None:
        is_refusal = isinstance(error, JsonRpcException) and error.code != JsonRpcInternalError.CODE
        if not is_refusal and not self.was_shut_down:
            _log.error("%s %s", error, getattr(error, "data", ""))

    async def _execute(self, params: types.ExecuteCommandParams) -> object:
        match list(params.arguments or ()):
            case [dict(arguments)] if isinstance(arguments.get("uri"), str):
                if command := self._commands.get(params.command):
                    return await command(self, arguments)
        known = ", ".join(self._commands)
        raise JsonRpcInvalidParams(f"the commands are {known}; each takes one object with a `uri`")


async def _run(feature: Callable[[View, Params], object], view: View, params: Params) -> object:
    analysis, stop = view.analysis, Event()
    analysis.requests.add(stop)
    try:
        if not analysis.is_stale:
            result = await in_thread(lambda: feature(view, params), stop)
            if not analysis.is_stale:
                return result
    except CannotRename as error:
        raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from None
    except LrgenError:
        return None  # A diagnostic says why the grammar cannot be used.
    except Cancelled:
        pass
    finally:
        analysis.requests.remove(stop)
    raise JsonRpcException("the grammar has changed", types.LSPErrorCodes.ContentModified)
