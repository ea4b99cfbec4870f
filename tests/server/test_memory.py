"""In this process, since only here can the server's objects be counted."""

import gc
from collections import Counter

from lsprotocol import types

from lrgen_server.features import create_server
from tests.server.editor import BASIC


class Discard:
    def write(self, data):
        pass


async def test_edits_leave_nothing_behind(tmp_path):
    server, uri = create_server(), (tmp_path / "grammar.dcg").as_uri()
    server.protocol.set_writer(Discard())

    async def objects_after(versions):
        for version in versions:
            text = BASIC + f"np(n{version}) --> [n].\n%? sleep(n{version})\noops(.\n"
            changed = types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(version, uri),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
            server.protocol.handle_message(types.DidChangeTextDocumentNotification(changed))
            analysis = (await server.view(uri)).analysis
            await analysis.is_over.wait()
            assert analysis.compilation.program.main.text == text
        gc.collect()
        return Counter(type(each).__name__ for each in gc.get_objects())

    opened = types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "dcg", 0, BASIC))
    server.protocol.handle_message(types.DidOpenTextDocumentNotification(opened))
    before = await objects_after(range(1, 6))
    grown = await objects_after(range(6, 46)) - before
    assert {name: count for name, count in grown.items() if count >= 30} == {}
