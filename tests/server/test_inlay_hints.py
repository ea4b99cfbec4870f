from lsprotocol import types

from tests.server.editor import BASIC


def hints(editor, file):
    params = types.InlayHintParams(file.id, file.selection)
    found = editor.request(types.TEXT_DOCUMENT_INLAY_HINT, params)
    return [(hint.position.character, hint.label) for hint in found]


def test_the_sentence_follows_the_grammar(editor):
    text = BASIC + "%? sleep(mary)\n$0%? sleep(john)\n%? hum(john)\n$0"
    file = editor.open(text)
    assert hints(editor, file) == [(14, "→ John sleeps"), (12, "✗ no sentence")]
    editor.change(file, text.replace("[sleeps]", "([dozes] ; [naps])"))
    assert hints(editor, file)[0] == (14, "→ John dozes (and more)")


def test_an_example_file_has_hints_too(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("$0% Note\nsleep(john)\nsleep(\n$0", "g.lf")
    said, unreadable = hints(editor, file)
    assert said == (11, "→ John sleeps")
    assert unreadable[1].startswith("✗ column")


def test_a_line_that_has_its_sentence_gets_a_tick(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("$0sleep(john)\tJohn sleeps\nsleep(mary)\tMary naps\n$0", "g.lf")
    assert [label for _, label in hints(editor, file)] == ["✓", "→ Mary sleeps"]


def test_an_inline_example_that_holds_gets_a_tick(editor):
    text = BASIC + "$0%? sleep(john)\n%= John sleeps\n%? sleep(mary)\n%= Mary naps\n$0"
    file = editor.open(text)
    assert [label for _, label in hints(editor, file)] == ["✓", "→ Mary sleeps"]
    editor.change(file, text.replace("[sleeps]", "([sleeps] ; [dozes])"))
    assert hints(editor, file)[0][1] == "✓ (and more)"


def test_the_reason_is_given_while_errors_keep_examples_from_being_checked(editor):
    file = editor.open("s(a) --> [a].\ns(b) --> missing.\n$0%? hum\n$0")
    [(_, label)] = hints(editor, file)
    assert label.startswith("✗ no sentence: ")
    assert "hum" in label


def test_the_prose_setting_applies_to_hints_and_to_generating(editor):
    file = editor.open(BASIC + "$0%? mod(sleep(john), ynq)$0")
    assert hints(editor, file)[0][1] == "→ John sleeps ?"
    refreshes = editor.refreshes
    editor.configure(prose=True)
    assert hints(editor, file)[0][1] == "→ John sleeps?"
    assert editor.refreshes > refreshes
    assert editor.command("lrgen.generate", file)["sentences"] == ["John sleeps?"]
