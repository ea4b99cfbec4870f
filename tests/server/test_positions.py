import pytest
from lsprotocol import types

from tests.server.editor import BASIC, with_clients

AWKWARD = (
    "\ufeff% lrgen: start s(LF)\r\n"
    "% \f \u2028 \x85 😀\r"
    "s(f(X)) --> ['😀é'],\f $0word(X), ['😀'], wrod(X).\r\n"
    "/* 😀 */ word(a) --> [a].\n"
)


@with_clients("capable", "modest", "bare")
def test_ranges_are_exact_in_each_encoding(editor):
    file = editor.open(AWKWARD)
    [error] = [
        diagnostic
        for diagnostic in editor.diagnostics(file)
        if diagnostic.code == "undefined-nonterminal"
    ]
    assert error.range.start.line == 2
    assert editor.text_of(file.uri, error.range) in ("wrod", "wrod(X)")
    params = types.RenameParams(**file.cursor, new_name="mot")
    editor.apply(editor.request(types.TEXT_DOCUMENT_RENAME, params))
    assert file.text == AWKWARD.replace("$0", "").replace("word", "mot")


@pytest.mark.parametrize(
    "uri",
    [
        "untitled:Untitled-1",
        "file:///c%3A/My%20Files/g.dcg",
        "file:///C:/My%20Files/g.dcg",
        "file://server/share/g.dcg",
        "git:/project/g.dcg?%7B%22ref%22%3A%22~%22%7D",
    ],
)
def test_results_use_the_clients_own_uri(editor, uri):
    file = editor.open(BASIC + "s(x) --> $0qm(_), nothing.\n", uri=uri)
    assert "undefined-nonterminal" in editor.codes(file)
    [found] = editor.request(types.TEXT_DOCUMENT_DEFINITION, types.DefinitionParams(**file.cursor))
    assert found.uri == uri


def test_windows_buffers_load_each_other(editor):
    editor.open("name(ann) --> [ann].\n", uri="file:///C:/My%20Files/words.pl")
    main = editor.open(":- [words].\ns(X) --> name(X).\n", uri="file:///c%3A/My%20Files/g.dcg")
    assert editor.codes(main) == []


@pytest.mark.parametrize("text", ["", BASIC])
def test_a_position_past_the_end_is_harmless(editor, text):
    file = editor.open(text)
    for position in (types.Position(0, 500), types.Position(500, 0)):
        params = types.HoverParams(file.id, position)
        assert editor.request(types.TEXT_DOCUMENT_HOVER, params) is None
