"""What the commands share: their arguments, their thread, and ways to reach the user."""

from collections.abc import Callable, Iterable
from threading import Event
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from lrgen.support.errors import FileError
from lrgen.support.source import Span
from lrgen_server.pages import write_page
from lrgen_server.server import Server
from lrgen_server.threads import in_thread, time_limit
from lrgen_server.view import View

Result = TypeVar("Result")

_SECONDS = 120
_MESSAGE_LINES = 12


def position_in(value: object) -> types.Position:
    match value:
        case {"line": int(line), "character": int(character)} if min(line, character) >= 0:
            return types.Position(min(line, 2**31 - 1), min(character, 2**31 - 1))
    raise JsonRpcInvalidParams("a position is an object with a `line` and a `character`")


def range_in(arguments: dict[str, Any]) -> types.Range:
    match arguments:
        case {"range": {"start": start, "end": end}}:
            return types.Range(position_in(start), position_in(end))
    raise JsonRpcInvalidParams("this command needs a `range` with a `start` and an `end`")


async def run(server: Server, uri: str, work: Callable[[View], Result]) -> Result:
    """An edit does not stop a command: its user is waiting. Raises LrgenError with the reason."""
    view, stop = await server.view(uri), Event()
    if view is None:
        if server.path_of(uri) not in server.grammars.documents:
            raise FileError("this file is not open as a grammar or as examples")
        advice = "give them the grammar's name, or name them in its `% lrgen: examples` hint"
        raise FileError(f"no grammar was found for these examples: {advice}")

    def limited() -> Result:
        with time_limit(_SECONDS, stop):
            return work(view)

    return await in_thread(limited, stop)


async def apply_edit(
    server: Server, view: View, label: str, edits: Iterable[tuple[Span, str]]
) -> None:
    if view.analysis.is_stale:
        server.tell("The grammar has changed in the meantime. Try again.")
        return
    params = types.ApplyWorkspaceEditParams(view.places.edit(edits), label)
    try:
        result = await server.workspace_apply_edit_async(params)
    except JsonRpcException as error:
        result = types.ApplyWorkspaceEditResult(False, error.message)
    if not result.applied:
        reason = f": {result.failure_reason}" if result.failure_reason else "."
        server.tell(f"The editor did not apply the edit{reason}", types.MessageType.Warning)


def display(server: Server, title: str, text: str, name: str) -> None:
    """Shows a result to the user of a client that does not do so itself."""
    if server.client.shows_results:
        return
    is_page = name.endswith(".html")
    lines = text.splitlines()
    path = write_page(f"results/{name}", text) if is_page or len(lines) > _MESSAGE_LINES else None
    if path and server.client.capability("window.show_document.support"):
        params = types.ShowDocumentParams(path.as_uri(), external=is_page, take_focus=True)
        server.window_show_document(params)
        return
    shown = [] if is_page else lines[:_MESSAGE_LINES]
    server.tell("\n".join([f"{title}:", *shown, *([f"All of it is in {path}"] if path else [])]))
