import pytest

from lrgen.tools.listings import LEGENDS
from tests.server.editor import BASIC, marked, with_clients


@pytest.mark.parametrize(
    ("what", "expected"),
    [
        ("normal", "vt(X^Y) with np(X)"),
        ("inverted", "[sees]"),
        ("states", "•"),
        ("tables", "descend("),
    ],
)
def test_a_position_narrows_a_stage(editor, what, expected):
    file = editor.open(marked(BASIC, "$0--> vt(X^Y)"))
    whole = editor.command("lrgen.show", file, what=what)
    part = editor.command("lrgen.show", file, what=what, position=file.selection.start)
    assert expected in whole["text"] and expected in part["text"]
    assert part["text"].splitlines()[0] == whole["text"].splitlines()[0] == LEGENDS[what]
    assert len(part["text"]) < len(whole["text"]) / 2
    assert whole["title"].endswith("of grammar.dcg")
    assert part["title"].endswith("of the rule at grammar.dcg:9")


def test_the_report_is_a_page(editor):
    assert "</html>" in editor.command("lrgen.show", editor.open(BASIC), what="report")["text"]


def test_long_text_is_cut_short(editor):
    file = editor.open(BASIC + "".join(f"np(n{n}) --> [n{n}].\n" for n in range(6000)))
    assert "cut short" in editor.command("lrgen.show", file, what="inverted")["text"][-100:]


@with_clients("modest")
def test_the_server_opens_long_text_for_a_client_that_does_not(editor):
    result = editor.command("lrgen.show", editor.open(BASIC), what="states")
    [shown] = editor.until(lambda: editor.client.shown_documents)
    assert editor.text_of(shown.uri) == result["text"]


@with_clients("bare")
def test_a_bare_client_is_told_where_the_text_is(editor):
    editor.command("lrgen.show", editor.open(BASIC), what="states")
    assert editor.client.messages[-1].message.endswith("states.txt")
