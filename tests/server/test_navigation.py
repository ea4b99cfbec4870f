from lsprotocol import types

from tests.server.editor import BASIC, marked


def lines_of(editor, locations):
    return [
        editor.text_of(location.uri).splitlines()[location.range.start.line]
        for location in locations
    ]


def test_definition_crosses_files(editor):
    uri = editor.write("words.pl", "name(ann) --> [ann].\nname(a, b) --> [].\nname(bo) --> [bo].\n")
    file = editor.open(":- [words].\ns(X) --> name$0(X).\n")
    found = editor.request(types.TEXT_DOCUMENT_DEFINITION, types.DefinitionParams(**file.cursor))
    assert [(place.uri, place.range.start.line) for place in found] == [(uri, 0), (uri, 2)]


def test_references_with_and_without_definitions(editor):
    file = editor.open(marked(BASIC, "$0s(Y)"))

    def references(with_definitions):
        params = types.ReferenceParams(types.ReferenceContext(with_definitions), **file.cursor)
        return editor.request(types.TEXT_DOCUMENT_REFERENCES, params)

    assert lines_of(editor, references(False)) == [
        "% lrgen: start s(LF)",
        "s(mod(X, Y))    --> s(X), qm(Y).",
    ]
    assert [editor.text_of(file.uri, place.range) for place in references(True)] == ["s"] * 4


def test_a_variable_is_highlighted_in_its_clause_only(editor):
    file = editor.open(marked(BASIC, "--> s($0X)"))
    params = types.DocumentHighlightParams(**file.cursor)
    found = editor.request(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, params)
    assert [
        (highlight.range.start.line, highlight.range.start.character) for highlight in found
    ] == [
        (3, 6),
        (3, 22),
    ]
