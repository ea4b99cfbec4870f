from lsprotocol import types

from tests.server.editor import BASIC


def lenses(editor, text):
    params = types.CodeLensParams(editor.open(text).id)
    found = editor.request(types.TEXT_DOCUMENT_CODE_LENS, params)
    return {text.splitlines()[each.range.start.line].split("(")[0]: each.command for each in found}


def test_a_lens_counts_the_inverted_rules_and_shows_them(editor):
    lens = lenses(editor, BASIC)["vt"]
    assert lens.title == "2 inverted rules"
    assert editor.perform(lens)["text"].count("[sees]") == 2


def test_a_lens_counts_conflicts(editor):
    found = lenses(editor, "% lrgen: lookahead 0\n" + BASIC)
    assert found["s"].title.endswith(" · 1 conflict")
    assert "conflict" not in found["qm"].title
