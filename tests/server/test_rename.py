import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.editor import BASIC, marked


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
