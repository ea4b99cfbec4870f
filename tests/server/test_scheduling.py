"""Order of events only: nothing here depends on how long anything takes."""

import subprocess

from lsprotocol import types

from tests.helpers import GRAMMARS
from tests.server.conftest import CAPABLE
from tests.server.editor import BASIC, SERVER, Editor, marked

SLOW = (GRAMMARS / "geoquery.dcg").read_text("utf-8")
NAMES = (GRAMMARS / "geoquery/names.pl").read_text("utf-8")


def open_slow(editor, text=SLOW):
    editor.write("geoquery/names.pl", NAMES)
    editor.configure(lookahead=4)
    return editor.open(text, "slow.dcg")


def test_requests_are_answered_while_a_grammar_compiles(editor):
    file = open_slow(editor, marked(SLOW, "--> $0question(X), [?]"))
    assert editor.request(types.TEXT_DOCUMENT_DEFINITION, types.DefinitionParams(**file.cursor))
    assert not editor.statuses


def test_errors_come_before_the_rest_on_a_slow_grammar(editor):
    file = open_slow(editor, SLOW + "oops(.\n")
    assert [found.code for found in editor.until(lambda: editor.shown(file.uri))] == [
        "syntax-error"
    ]
    assert not editor.statuses


def test_an_edit_drops_the_analysis(editor):
    file = open_slow(editor)
    editor.until(lambda: editor.published)
    editor.change(file, BASIC)
    editor.diagnostics(file)
    [status] = editor.statuses
    assert status.states < 100


def test_a_slow_grammar_gives_way_to_the_one_being_edited(editor):
    open_slow(editor)
    editor.until(lambda: editor.published)
    quick = editor.open(BASIC)
    editor.diagnostics(quick)
    assert [status.uri for status in editor.statuses] == [quick.uri]


def test_the_server_exits_cleanly_in_the_middle_of_an_analysis(tmp_path, capfd):
    editor = Editor(tmp_path, CAPABLE, {"lookahead": 4})
    open_slow(editor)
    editor.until(lambda: editor.published)
    editor.stop()
    assert editor.client._server.returncode == 0
    assert capfd.readouterr().err == ""


def test_version():
    assert "lrgen-lsp, version 0." in subprocess.check_output([SERVER, "--version"], text=True)
