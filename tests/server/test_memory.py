"""In this process, since only here can the server's objects be counted."""

import gc
from collections import Counter

from lsprotocol import types

from lrgen_server.server import Server, When
from tests.server.editor import BASIC


class Discard:
    def write(self, data):
        pass


def settled_census():
    """A collection stops tracking tuples of constants, but only one level of them at a time.

    How many levels are left depends on the collector's thresholds, which the CLI's tests raise.
    """
    counts = []
    while len(counts) < 2 or counts[-1] < counts[-2]:
        gc.collect()
        counts.append(len(gc.get_objects()))
    return Counter(type(thing).__name__ for thing in gc.get_objects())


async def test_edits_leave_nothing_behind(tmp_path):
    server, uri = Server(), (tmp_path / "grammar.dcg").as_uri()
    server.protocol.set_writer(Discard())

    async def objects_after(versions):
        for version in versions:
            text = BASIC + f"np(n{version}) --> [n].\n%? sleep(n{version})\noops(.\n"
            changed = types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(version, uri),
                [types.TextDocumentContentChangeWholeDocument(text)],
            )
            server.protocol.handle_message(types.DidChangeTextDocumentNotification(changed))
            request = await server.request(uri)
            await request.wait(When.ANALYSED)
            assert request.view.source.text == text
        return settled_census()

    opened = types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "dcg", 0, BASIC))
    server.protocol.handle_message(types.DidOpenTextDocumentNotification(opened))
    before = await objects_after(range(1, 6))
    grown = await objects_after(range(6, 46)) - before
    assert {name: count for name, count in grown.items() if count >= 30} == {}
