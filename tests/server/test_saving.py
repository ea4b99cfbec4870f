import pytest

from tests.server.editor import BASIC, marked

EXAMPLE = "%? sleep(john)\n%= John sleeps\n"


def save(editor, text):
    file = editor.open(text)
    editor.perform(editor.actions(file)["Save as inline example"])
    return file


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("% Try $0sleep(john)$0.\n", "% Try sleep(john).\n" + EXAMPLE),
        ("% $0sleep(john)$0", "% sleep(john)\n" + EXAMPLE),
        ("/* $0sleep(john)$0 */ a.\n", "/* sleep(john) */\n" + EXAMPLE + " a.\n"),
        ("%? $0sleep(john)\n", EXAMPLE),
    ],
)
def test_the_example_follows_the_selection(editor, before, after):
    file = save(editor, BASIC + before)
    assert file.text == BASIC + after
    assert editor.codes(file) == []


def test_a_rule_gets_an_example_that_uses_it(editor):
    file = save(editor, marked(BASIC, "$0--> [sleeps]"))
    assert file.text == BASIC.replace("[sleeps].\n", "[sleeps].\n" + EXAMPLE)


def test_line_ends_are_kept(editor):
    file = save(editor, (BASIC + "%? $0sleep(john)\n").replace("\n", "\r\n"))
    assert file.text == (BASIC + EXAMPLE).replace("\n", "\r\n")


@pytest.mark.parametrize("text", ["% $0sleep(john)\n" + EXAMPLE, "% $0hum(john)", "% $0np(john)"])
def test_with_nothing_to_save_the_user_is_told(editor, text):
    assert save(editor, BASIC + text).text == BASIC + text.replace("$0", "")
    assert editor.client.messages[-1].message.startswith("Nothing was saved: ")


def test_prose_is_saved_on_request_and_counts_as_the_sentence(editor):
    file = editor.open(BASIC + "%? $0mod(sleep(john), ynq)\n")
    where = file.selection
    editor.command("lrgen.saveExample", file, prose=True)
    assert file.text.endswith("ynq)\n%= John sleeps?\n")
    assert editor.codes(file) == []
    editor.command("lrgen.saveExample", file, range=where)
    assert editor.client.messages[-1].message.endswith("the example is complete")
