import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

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


def rename(editor, file, name):
    params = types.RenameParams(**file.cursor, new_name=name)
    editor.apply(editor.request(types.TEXT_DOCUMENT_RENAME, params))


def test_a_nonterminal_is_renamed_in_every_grammar_that_shares_it(editor):
    words = editor.write("words.pl", ":- module(words, [name//1]).\nname(name) --> [name].\n")
    other = editor.write("other.dcg", "% lrgen: start name(LF)\n:- use_module(words).\n")
    apart = editor.write("apart.dcg", "name(x) --> [x].\n")
    file = editor.open(":- use_module(words).\ns(X) --> $0name(X).\n")
    rename(editor, file, "noun")
    assert file.text == ":- use_module(words).\ns(X) --> noun(X).\n"
    assert editor.text_of(words) == ":- module(words, [noun//1]).\nnoun(name) --> [name].\n"
    assert editor.text_of(other) == "% lrgen: start noun(LF)\n:- use_module(words).\n"
    assert editor.text_of(apart) == "name(x) --> [x].\n"


def test_a_variable_is_renamed_in_its_clause(editor):
    file = editor.open("s(f($0X)) --> n(X), ['X']. % X\nn(X) --> [X].\n")
    rename(editor, file, "Thing")
    assert file.text == "s(f(Thing)) --> n(Thing), ['X']. % X\nn(X) --> [X].\n"


def test_a_clash_is_refused_with_the_reason(editor):
    with pytest.raises(JsonRpcException, match=r"np//1 is already defined, at grammar\.dcg:12"):
        rename(editor, editor.open(marked(BASIC, "$0qm(Y)")), "np")


@pytest.mark.parametrize(("context", "name"), [("q$0m(Y)", "qm"), ("[sle$0eps]", None)])
def test_prepare_gives_the_name(editor, context, name):
    file = editor.open(marked(BASIC, context))
    params = types.PrepareRenameParams(**file.cursor)
    found = editor.request(types.TEXT_DOCUMENT_PREPARE_RENAME, params)
    assert (found and editor.text_of(file.uri, found)) == name
