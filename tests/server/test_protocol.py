"""What LSP 3.17 demands of a server, in raw messages, since a client library sends no bad ones."""

import json
import os
import subprocess

from lsprotocol import types

from tests.server.editor import BASIC, SERVER, Editor, marked

PLACE = {"textDocument": {"uri": "file:///a.dcg"}, "position": {"line": 0, "character": 0}}
OPEN = {"textDocument": {"uri": "file:///a.dcg", "languageId": "dcg", "version": 1, "text": "("}}
START = {"processId": None, "capabilities": {}}


def test_each_request_gets_its_error_and_no_notification_gets_a_reply(tmp_path):
    session = [
        ("textDocument/hover", PLACE, -32002),
        ("workspace/symbol", {"query": ""}, -32002),
        ("shutdown", None, -32002),
        ("textDocument/didOpen", OPEN, "notification"),
        ("initialize", {}, -32602),
        ("initialize", START, "result"),
        ("initialize", START, -32600),
        ("textDocument/hover", {"textDocument": {}}, -32602),
        ("textDocument/hover", PLACE | {"position": {"line": -1, "character": 0}}, -32602),
        ("textDocument/hover", None, -32602),
        ("textDocument/didOpen", {}, "notification"),
        ("no/such/method", None, -32601),
        ("shutdown", None, "result"),
        ("textDocument/hover", PLACE, -32600),
        ("exit", None, "notification"),
    ]
    messages = b""
    for number, (method, params, reply) in enumerate(session):
        message = {"jsonrpc": "2.0", "method": method}
        message |= {} if params is None else {"params": params}
        message |= {} if reply == "notification" else {"id": number}
        body = json.dumps(message).encode()
        messages += b"Content-Length: %d\r\n\r\n%b" % (len(body), body)
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    done = subprocess.run(SERVER, input=messages, capture_output=True, env=environment, timeout=60)
    frames = done.stdout.split(b"Content-Length")[1:]
    replies = [json.loads(frame.split(b"\r\n\r\n")[1]) for frame in frames]
    assert {reply["id"]: reply.get("error", {}).get("code", "result") for reply in replies} == {
        number: reply for number, (*_, reply) in enumerate(session) if reply != "notification"
    }
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_client_that_applies_no_edits_is_offered_and_sent_none(tmp_path):
    editor = Editor(tmp_path, {})
    try:
        file = editor.open(marked(BASIC, "$0vp(X)           -->") + "np(X) --> nuon(X).\n")
        text = file.text
        assert "Save as inline example" not in editor.actions(file)
        editor.command("lrgen.saveExample", file)
        assert "takes no edits" in editor.client.messages[-1].message
        file.selection = types.Range(*[editor.diagnostics(file)[0].range.start] * 2)
        assert not [title for title in editor.actions(file) if title.startswith("Allow")]
        assert file.text == text
    finally:
        editor.stop()
