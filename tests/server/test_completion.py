import pytest
from lsprotocol import types

from tests.server.editor import BASIC


def complete(editor, text):
    file = editor.open(text)
    return editor.request(types.TEXT_DOCUMENT_COMPLETION, types.CompletionParams(**file.cursor))


@pytest.mark.parametrize(
    ("typed", "labels"),
    [
        ("s(X) --> np(X), v$0", ["vp(X)", "vi(_)", "vt(_)"]),
        ("known(a).\ns(X) --> { k$0", ["known(_)"]),
        ("s(X) --> [v$0", []),
        ("% A note on v$0", []),
        ("% lrgen: l$0", ["lookahead"]),
        ("% lrgen: allow argument-c$0", ["argument-cycle"]),
        ("% lrgen: start q$0", ["qm(LF)"]),
        ("%? mod(s$0", ["sleep(_)", "see(_, _)"]),
        ("%? sleep(m$0", ["mod(_, _)", "mary"]),
    ],
)
def test_what_is_offered_depends_on_the_place(editor, typed, labels):
    assert [item.label for item in complete(editor, BASIC + typed).items] == labels


@pytest.mark.parametrize(
    ("editor", "inserted"), [("capable", "pp(${1:Y})"), ("bare", "pp(Y)")], indirect=["editor"]
)
def test_arguments_are_inserted(editor, inserted):
    [item] = complete(editor, BASIC + "s(X) --> pp$0").items
    assert item.text_edit.new_text == inserted
    assert editor.text_of(next(iter(editor.files)), item.text_edit.range) == "pp"


def test_a_large_lexicon_is_offered_in_part(editor):
    names = "".join(f"np(n{n}) --> [n{n}].\n" for n in range(300))
    found = complete(editor, BASIC + names + "%? n$0")
    assert (len(found.items), found.is_incomplete) == (200, True)
