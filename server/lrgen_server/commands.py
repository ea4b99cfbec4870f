"""The commands of `workspace/executeCommand`. `docs/editors.md` gives their arguments."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import replace
from html import escape
from threading import Event
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from lrgen import FileError, LrgenError, ide
from lrgen_server.server import Request, Server, When
from lrgen_server.workspace import in_thread

Result = TypeVar("Result")
Arguments = dict[str, Any]

_SECONDS = 120
_MESSAGE_LINES = 12
_ACTIONS = {
    ide.CodeAction.GENERATE: ("lrgen.generate", None),
    ide.CodeAction.SAVE_EXAMPLE: ("lrgen.saveExample", None),
    ide.CodeAction.PARAPHRASE: ("lrgen.paraphrase", None),
    ide.CodeAction.SHOW_INVERTED: ("lrgen.show", "inverted"),
    ide.CodeAction.SHOW_STATES: ("lrgen.show", "states"),
}


def register(server: Server) -> None:
    commands: dict[str, Callable[[Server, Arguments], Awaitable[object]]] = {
        "lrgen.fix": fix,
        "lrgen.generate": generate,
        "lrgen.paraphrase": paraphrase,
        "lrgen.saveExample": save_example,
        "lrgen.show": show,
    }

    async def execute(params: types.ExecuteCommandParams) -> object:
        match list(params.arguments or ()):
            case [dict(arguments)] if isinstance(arguments.get("uri"), str):
                if command := commands.get(params.command):
                    return await command(server, arguments)
        known = ", ".join(commands)
        raise JsonRpcInvalidParams(f"the commands are {known}; each takes one object with a `uri`")

    server.take_over(types.WORKSPACE_EXECUTE_COMMAND, execute)
    for name in commands:
        server.command(name)(lambda: None)  # This lists it among the server's capabilities.


def command_for(uri: str, action: ide.CodeAction, where: types.Range) -> types.Command:
    name, what = _ACTIONS[action]
    place = {"what": what, "position": where.start} if what else {"range": where}
    return types.Command(action.value, name, arguments=[{"uri": uri, **place}])


def fix_command(uri: str, title: str, where: types.Range) -> types.Command:
    """For clients that take commands and no edits as code actions."""
    arguments = {"uri": uri, "range": where, "title": title}
    return types.Command(title, "lrgen.fix", arguments=[arguments])


async def generate(server: Server, arguments: Arguments) -> dict[str, object]:
    text = arguments.get("text")
    asked = text if isinstance(text, str) else _range_in(arguments)

    def work(request: Request) -> ide.Sentences:
        return ide.generate(request.view, asked if isinstance(asked, str) else request.span(asked))

    return _deliver(server, await _sentences(server, arguments["uri"], "Generate", work), [])


async def paraphrase(server: Server, arguments: Arguments) -> dict[str, object]:
    where = _range_in(arguments)

    def work(request: Request) -> ide.Sentences:
        return ide.paraphrase(request.view, request.span(where))

    said = await _sentences(server, arguments["uri"], "Parse", work)
    return _deliver(server, said, [f"% {lf}" for lf in said.lfs]) | {"lfs": list(said.lfs)}


async def save_example(server: Server, arguments: Arguments) -> None:
    where = _range_in(arguments)

    def work(request: Request) -> tuple[Request, tuple[ide.Span, str]]:
        view = replace(request.view, prose=bool(arguments.get("prose", request.view.prose)))
        return request, ide.save_example(view, request.span(where))

    try:
        request, edit = await _run(server, arguments["uri"], work)
    except LrgenError as error:
        server.tell(f"Nothing was saved: {error}", types.MessageType.Warning)
    else:
        await _apply(server, request, ide.CodeAction.SAVE_EXAMPLE.value, [edit])


async def fix(server: Server, arguments: Arguments) -> None:
    """The fix is looked up again, so that one offered before an edit cannot damage the text."""
    where = _range_in(arguments)
    if request := await server.request(arguments["uri"]):
        await request.wait(When.SOON)
        fixes = await request.run(lambda: ide.quick_fixes(request.view, request.span(where)))
        for _, offered in fixes or ():
            if offered.title == arguments.get("title"):
                await _apply(server, request, offered.title, offered.edits)
                return
    server.tell("That fix no longer applies.")


async def show(server: Server, arguments: Arguments) -> dict[str, str]:
    what, given = str(arguments.get("what")), arguments.get("position")
    if what not in ide.LISTINGS:
        raise JsonRpcInvalidParams(f"`what` is one of {', '.join(ide.LISTINGS)}")
    position = None if given is None else _position_in(given)

    def work(request: Request) -> tuple[str, str]:
        return ide.show(request.view, what, request.offset(position) if position else None)

    title = ide.LISTINGS[what]
    try:
        subject, text = await _run(server, arguments["uri"], work)
        title += f" of {subject}"
    except LrgenError as error:
        text = f"<!doctype html><p>{escape(str(error))}</p>" if what == "report" else str(error)
    _display(server, title, text, "report.html" if what == "report" else f"{what}.txt")
    return {"title": title, "text": text}


def _position_in(value: object) -> types.Position:
    match value:
        case {"line": int(line), "character": int(character)} if min(line, character) >= 0:
            return types.Position(min(line, 2**31 - 1), min(character, 2**31 - 1))
    raise JsonRpcInvalidParams("a position is an object with a `line` and a `character`")


def _range_in(arguments: dict[str, Any]) -> types.Range:
    match arguments:
        case {"range": {"start": start, "end": end}}:
            return types.Range(_position_in(start), _position_in(end))
    raise JsonRpcInvalidParams("this command needs a `range` with a `start` and an `end`")


async def _run(server: Server, uri: str, work: Callable[[Request], Result]) -> Result:
    """An edit does not stop a command: its user is waiting. Raises LrgenError with the reason."""
    request, stop = await server.request(uri), Event()
    if request is None:
        if server.name_of(uri) not in server.grammars.documents:
            raise FileError("this file is not open as a grammar or as examples")
        advice = "give them the grammar's name, or name them in its `% lrgen: examples` hint"
        raise FileError(f"no grammar was found for these examples: {advice}")

    def limited() -> Result:
        with ide.time_limit(_SECONDS, stop):
            return work(request)

    return await in_thread(limited, stop)


async def _sentences(
    server: Server, uri: str, title: str, work: Callable[[Request], ide.Sentences]
) -> ide.Sentences:
    try:
        return await _run(server, uri, work)
    except LrgenError as error:
        return ide.Sentences(title, reason=str(error))


async def _apply(
    server: Server, request: Request, label: str, edits: Iterable[tuple[ide.Span, str]]
) -> None:
    if not server.client.capability("workspace.apply_edit"):
        server.tell("This editor takes no edits from a server.", types.MessageType.Warning)
        return
    server.grammars.look_at_disk()
    if request.job.is_stale:
        server.tell("The grammar has changed in the meantime. Try again.")
        return
    params = types.ApplyWorkspaceEditParams(request.places.edit(edits), label)
    try:
        result = await server.workspace_apply_edit_async(params)
    except JsonRpcException as error:
        result = types.ApplyWorkspaceEditResult(False, error.message)
    if not result.applied:
        reason = f": {result.failure_reason}" if result.failure_reason else "."
        server.tell(f"The editor did not apply the edit{reason}", types.MessageType.Warning)


def _deliver(server: Server, said: ide.Sentences, notes: list[str]) -> dict[str, object]:
    lines = [*notes, *said.sentences, *(["…"] if said.more else [])]
    if said.reason:
        lines.append(f"No result: {said.reason}")
    _display(server, said.title, "\n".join(lines), "sentences.txt")
    sentences = list(said.sentences)
    return {"title": said.title, "sentences": sentences, "more": said.more, "reason": said.reason}


def _display(server: Server, title: str, text: str, name: str) -> None:
    """Shows a result to the user of a client that does not do so itself."""
    if server.client.shows_results:
        return
    is_page = name.endswith(".html")
    lines = text.splitlines()
    path = (
        ide.write_page(f"results/{name}", text) if is_page or len(lines) > _MESSAGE_LINES else None
    )
    if path and server.client.capability("window.show_document.support"):
        params = types.ShowDocumentParams(path.as_uri(), external=is_page, take_focus=True)
        server.window_show_document(params)
        return
    shown = [] if is_page else lines[:_MESSAGE_LINES]
    server.tell("\n".join([f"{title}:", *shown, *([f"All of it is in {path}"] if path else [])]))
