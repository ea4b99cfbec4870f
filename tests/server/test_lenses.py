from lsprotocol import types

from tests.server.editor import BASIC


def lenses(editor, text):
    params = types.CodeLensParams(editor.open(text).id)
    found = editor.request(types.TEXT_DOCUMENT_CODE_LENS, params)
    return {text.splitlines()[lens.range.start.line].split("(")[0]: lens.command for lens in found}


def test_a_lens_counts_each_member_of_a_class_and_shows_them(editor):
    lens = lenses(editor, BASIC)["np"]
    assert lens.title == "3 inverted rules"
    assert editor.perform(lens)["text"].count("-->") == 3


def test_a_lens_counts_conflicts(editor):
    found = lenses(editor, "% lrgen: lookahead 0\n" + BASIC)
    assert found["s"].title.endswith(" · 1 conflict")
    assert "conflict" not in found["pp"].title


def test_a_lone_word_has_no_lens(editor):
    assert set(lenses(editor, BASIC)) == {"s", "vp", "pp", "np"}


def test_a_lone_word_with_a_conflict_has_one(editor):
    found = lenses(editor, BASIC.replace("[today]", "([today] ; [now])"))
    assert found["advp"].title.endswith(" · 1 conflict")
