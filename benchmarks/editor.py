"""The least of an editor: it opens one grammar in `lrgen-lsp`, edits it and awaits diagnostics."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Timer
from time import perf_counter
from typing import Any

from benchmarks.model import BenchmarkError
from benchmarks.timing import installed, users_environment

_PATIENCE = 120
"""The seconds of silence after which the server is stopped."""
_ERROR = 1
_MARKER = "never_called --> [].\n"
"""A slow analysis publishes its errors ahead of the rest. The hint about this rule shows that the
diagnostics are complete."""


class Editor:
    def __init__(self, server: "subprocess.Popen[bytes]", grammar: Path) -> None:
        assert server.stdin and server.stdout
        self._server, self._input, self._output = server, server.stdin, server.stdout
        self._uri = grammar.resolve().as_uri()
        self._text = grammar.read_text("ascii") + _MARKER
        self._version = 1

    def open(self) -> None:
        capabilities = {"textDocument": {"publishDiagnostics": {"versionSupport": True}}}
        self._send("initialize", {"processId": None, "capabilities": capabilities}, id=0)
        while "result" not in self._receive():
            pass
        self._send("initialized", {})
        document = {"uri": self._uri, "languageId": "dcg", "version": 1, "text": self._text}
        self._send("textDocument/didOpen", {"textDocument": document})
        self._await_diagnostics()

    def replace(self, old: str, new: str) -> float:
        """Returns the seconds from sending the whole new text to having its diagnostics."""
        assert old in self._text
        self._text = self._text.replace(old, new, 1)
        self._version += 1
        change = {
            "textDocument": {"uri": self._uri, "version": self._version},
            "contentChanges": [{"text": self._text}],
        }
        began = perf_counter()
        self._send("textDocument/didChange", change)
        self._await_diagnostics()
        return perf_counter() - began

    def resident_bytes(self) -> int:
        return 1024 * int(
            subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._server.pid)])
        )

    def _await_diagnostics(self) -> None:
        while True:
            message = self._receive()
            if message.get("method") != "textDocument/publishDiagnostics":
                continue
            published = message["params"]
            if (published["uri"], published.get("version")) != (self._uri, self._version):
                continue
            for each in published["diagnostics"]:
                if each["severity"] == _ERROR:
                    raise BenchmarkError(f"the edited grammar has an error: {each['message']}")
            if any(each["code"] == "unreachable-rule" for each in published["diagnostics"]):
                return

    def _send(self, method: str, params: object, **fields: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self._input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._input.flush()

    def _receive(self) -> Any:
        watchdog = Timer(_PATIENCE, self._server.kill)
        watchdog.start()
        try:
            headers = {}
            while line := self._output.readline().strip():
                name, _, value = line.partition(b":")
                headers[name.lower()] = value
            if b"content-length" not in headers:
                raise BenchmarkError(f"`lrgen-lsp` stopped, or was silent for {_PATIENCE} s")
            return json.loads(self._output.read(int(headers[b"content-length"])))
        finally:
            watchdog.cancel()


@contextmanager
def editing(grammar: Path) -> Iterator[Editor]:
    pipe, environment = subprocess.PIPE, users_environment()
    command = installed("lrgen-lsp")
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as server:
        try:
            editor = Editor(server, grammar)
            editor.open()
            yield editor
        finally:
            server.kill()
