"""Three servers for all the tests, one for each position encoding."""

import pytest

from tests.server.editor import Editor

CAPABLE = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "publishDiagnostics": {
            "relatedInformation": True,
            "tagSupport": {"valueSet": [1, 2]},
            "codeDescriptionSupport": True,
        },
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "completion": {"completionItem": {"snippetSupport": True}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
    },
    "workspace": {
        "applyEdit": True,
        "didChangeWatchedFiles": {"dynamicRegistration": True},
        "inlayHint": {"refreshSupport": True},
    },
    "window": {"showDocument": {"support": True}},
}
CLIENTS = {
    "capable": (CAPABLE, {"showsResults": True}),
    "modest": (CAPABLE | {"general": {"positionEncodings": ["utf-8"]}}, None),
    "bare": (
        {"general": {"positionEncodings": ["utf-32"]}, "workspace": {"applyEdit": True}},
        None,
    ),
}


@pytest.fixture(scope="session")
def running():
    editors = {}
    yield editors
    for editor in editors.values():
        editor.stop()


@pytest.fixture
def editor(request, running, tmp_path_factory):
    """The capable client, unless a test asks for another through `with_clients`."""
    kind = getattr(request, "param", "capable")
    if kind not in running:
        running[kind] = Editor(tmp_path_factory.mktemp(kind), *CLIENTS[kind])
    editor = running[kind]
    editor.folder = tmp_path_factory.mktemp("test") / "my grammars; 100% é"
    editor.folder.mkdir()
    yield editor
    editor.reset()
