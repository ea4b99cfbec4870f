"""A scripted editor around a real `lrgen-lsp` process. In fixtures, `$0` marks the cursor.

Two marks enclose a selection. Columns are counted here with no help from the server's code.
"""

import asyncio
import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent
from urllib.parse import unquote, urlsplit

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.protocol import default_converter
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

from tests.helpers import GRAMMARS

BASIC = (GRAMMARS / "basic.dcg").read_text("utf-8")
SERVER = str(Path(sys.executable).with_name("lrgen-lsp"))
PATIENCE = 60
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@dataclass
class File:
    uri: str
    text: str = ""
    version: int = 0
    selection: types.Range | None = None

    @property
    def id(self):
        return types.TextDocumentIdentifier(self.uri)

    @property
    def cursor(self):
        return {"text_document": self.id, "position": self.selection.start}


class Editor:
    def __init__(self, home, capabilities, options=None):
        self.folder = self.home = home
        self.files = {}
        self.published = []
        self.statuses = []
        self.loaded = []
        self.registrations = []
        self.refreshes = 0
        self._version = 0
        self._runner = asyncio.Runner()
        self.initialized = self.run(self._start(capabilities, options))
        self._codec, self._unit = _CODECS[self.initialized.capabilities.position_encoding]

    def run(self, work):
        async def patiently():
            return await asyncio.wait_for(work, PATIENCE)

        return self._runner.run(patiently())

    def until(self, condition):
        async def poll():
            while not (result := condition()):
                await asyncio.sleep(0.005)
            return result

        return self.run(poll())

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(dedent(text).lstrip("\n").encode())
        return path.as_uri()

    def open(self, text, name="grammar.dcg", uri=None, language="dcg"):
        """The buffer is not saved."""
        file = File(uri or (self.folder / name).as_uri())
        self.files[file.uri] = self._set(file, text)
        item = types.TextDocumentItem(file.uri, language, file.version, file.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return file

    def change(self, file, text):
        self._set(file, text)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(file.version, file.uri),
                [types.TextDocumentContentChangeWholeDocument(file.text)],
            )
        )

    def close(self, file):
        del self.files[file.uri]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(file.id))

    def configure(self, **settings):
        params = types.DidChangeConfigurationParams({"lrgen": settings})
        self.client.workspace_did_change_configuration(params)

    def request(self, method, params):
        async def send():
            return await self.client.protocol.send_request_async(method, params)

        return self.run(send())

    def diagnostics(self, file):
        """All of them, for the file's current text. Lenses are answered only after that."""
        self.request(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(file.id))
        self.until(lambda: any(params.version == file.version for params in self.published))
        return self.shown(file.uri)

    def shown(self, uri):
        return next(
            (list(params.diagnostics) for params in self.published[::-1] if params.uri == uri), []
        )

    def codes(self, file):
        return [diagnostic.code for diagnostic in self.diagnostics(file)]

    def actions(self, file, only=None):
        """By title."""
        context = types.CodeActionContext(self.diagnostics(file), only)
        params = types.CodeActionParams(file.id, file.selection, context)
        return {
            action.title: action for action in self.request(types.TEXT_DOCUMENT_CODE_ACTION, params)
        }

    def perform(self, action):
        if getattr(action, "edit", None):
            return self.apply(action.edit)
        command = action.command if isinstance(action, types.CodeAction) else action
        params = types.ExecuteCommandParams(command.command, command.arguments)
        return self.request(types.WORKSPACE_EXECUTE_COMMAND, params)

    def command(self, name, file, **arguments):
        given = {"uri": file.uri, "range": file.selection, **arguments}
        return self.perform(types.Command("", name, arguments=[given]))

    def apply(self, edit):
        """Open files are changed in their buffers, and others on disk."""
        for uri, edits in edit.changes.items():
            text = self.text_of(uri)
            places = [(self._slice(text, change.range), change.new_text) for change in edits]
            for place, new in sorted(places, key=lambda place: -place[0].start):
                text = text[: place.start] + new + text[place.stop :]
            if uri in self.files:
                self.change(self.files[uri], text)
            else:
                _path(uri).write_bytes(text.encode())

    def text_of(self, uri, where=None):
        text = self.files[uri].text if uri in self.files else _path(uri).read_bytes().decode()
        return text[self._slice(text, where)] if where else text

    def reset(self):
        for file in list(self.files.values()):
            self.close(file)
        self.configure(lookahead=None)
        self.request(types.TEXT_DOCUMENT_CODE_LENS, types.CodeLensParams(File("untitled:").id))
        for log in (
            self.published,
            self.statuses,
            self.client.messages,
            self.client.shown_documents,
        ):
            log.clear()

    def stop(self):
        self.run(self.client.shutdown_session())
        self.run(self.client.stop())
        self._runner.close()

    async def _start(self, capabilities, options):
        def apply_edit(params):
            self.apply(params.edit)
            return types.ApplyWorkspaceEditResult(True)

        def refresh(_):
            self.refreshes += 1

        self.client = pytest_lsp.LanguageClient(converter_factory=_converter)
        own = {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: self.published.append(params),
            types.CLIENT_REGISTER_CAPABILITY: lambda params: self.registrations.append(params),
            types.WORKSPACE_APPLY_EDIT: apply_edit,
            types.WORKSPACE_INLAY_HINT_REFRESH: refresh,
            "lrgen/files": lambda params: self.loaded.append(params.uris),
            "lrgen/status": lambda params: self.statuses.append(params),
        }
        register_lsp_features(self.client, DEFAULT_CLIENT_FEATURES | own)
        environment = os.environ | {"XDG_CACHE_HOME": str(self.home / ".cache")}
        await self.client.start_io(SERVER, "--stdio", env=environment)
        params = types.InitializeParams(
            default_converter().structure(capabilities, types.ClientCapabilities),
            root_uri=self.home.as_uri(),
            initialization_options=options,
        )
        return await self.client.initialize_session(params)

    def _set(self, file, text):
        parts = (dedent(text[1:]) if text.startswith("\n ") else text).split("$0")
        ends = [self._end_of("".join(parts[:count])) for count in range(1, len(parts))]
        self._version += 1
        file.text, file.version = "".join(parts), self._version
        file.selection = types.Range(ends[0], ends[-1]) if ends else None
        return file

    def _end_of(self, text):
        lines = re.split(r"\r\n|\r|\n", text)
        return types.Position(len(lines) - 1, len(lines[-1].encode(self._codec)) // self._unit)

    def _slice(self, text, where):
        starts = [0, *(match.end() for match in re.finditer(r"\r\n|\r|\n", text))]

        def offset(position):
            start = starts[position.line]
            units = text[start:].encode(self._codec)[: position.character * self._unit]
            return start + len(units.decode(self._codec))

        return slice(offset(where.start), offset(where.end))


def marked(text, context):
    """The text with the marks that `context` has, at the first place where the rest of it fits."""
    plain = context.replace("$0", "")
    assert plain in text
    return text.replace(plain, context, 1)


def _converter():
    """lsprotocol's own takes a code action that has a command for a command."""
    converter = default_converter()

    def action(data, _):
        is_command = isinstance(data.get("command"), str)
        return converter.structure(data, types.Command if is_command else types.CodeAction)

    converter.register_structure_hook(types.Command | types.CodeAction, action)
    return converter


def _path(uri):
    return Path(unquote(urlsplit(uri).path))


def with_clients(*kinds):
    return pytest.mark.parametrize("editor", kinds, indirect=True)
