import pytest
from lsprotocol import types

from tests.helpers import DIAGNOSTICS
from tests.server.editor import BASIC, marked, with_clients


def fixes_at_first(editor, file, code):
    file.selection = next(found for found in editor.diagnostics(file) if found.code == code).range
    return list(editor.actions(file, only=["quickfix"]).values())


@with_clients("capable", "bare")
def test_a_misspelt_name_is_corrected(editor):
    file = editor.open(BASIC.replace("advp(Z)", "avdp(Z)"))
    editor.perform(fixes_at_first(editor, file, "undefined-nonterminal")[0])
    assert file.text == BASIC


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("two_heads", "missing-flow"),
        ("which_argument", "ambiguous-start"),
        ("conflict_at_lookahead_0", "reduce-conflict"),
    ],
)
def test_every_fix_removes_its_diagnostic(editor, name, code):
    text = (DIAGNOSTICS / f"{name}.dcg").read_text()
    file = editor.open(text)
    before = editor.codes(file).count(code)
    fixes = fixes_at_first(editor, file, code)
    assert any(code in fix.title for fix in fixes[1:]), "allowing it comes after repairing it"
    for fix in fixes:
        editor.change(file, text)
        editor.perform(fix)
        assert editor.codes(file).count(code) < before, fix.title


@with_clients("bare")
def test_a_fix_from_before_an_edit_is_not_applied(editor):
    file = editor.open(BASIC.replace("advp(Z)", "avdp(Z)"))
    fix = fixes_at_first(editor, file, "undefined-nonterminal")[0]
    editor.change(file, "\n\n" + BASIC)
    editor.perform(fix)
    assert file.text == "\n\n" + BASIC
    assert editor.client.messages[-1].message == "That fix no longer applies."


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        (BASIC + "% $0sleep(john)$0", ["Generate from selection", "Save as inline example"]),
        (BASIC + "% $0John sees Mary$0", ["Parse and paraphrase"]),
        (marked(BASIC, "\n$0\nnp(john)"), []),
    ],
    ids=["logical form", "sentence", "blank line"],
)
def test_only_what_applies_is_offered(editor, text, titles):
    assert list(editor.actions(editor.open(text))) == titles


@with_clients("capable", "bare")
def test_a_fix_is_offered_anywhere_on_its_line(editor):
    text = "s(X) --> noun(X).\n$0s(f(X)) --> [f], nuon(X).\nnoun(a) --> [a].\n"
    file = editor.open(text)
    editor.diagnostics(file)
    editor.perform(editor.actions(file)["Change to noun"])
    assert file.text == text.replace("$0", "").replace("nuon", "noun")


@pytest.mark.parametrize("example", ["%? $0sleep(john)\n%= John sleeps\n", "%? $0hum(john)\n"])
def test_a_finished_or_failing_example_is_not_offered_for_saving(editor, example):
    file = editor.open(BASIC + example)
    editor.diagnostics(file)
    titles = list(editor.actions(file))
    assert "Generate from selection" in titles
    assert "Save as inline example" not in titles


def test_formatting_a_range_and_then_the_document(editor):
    file = editor.open("s(X)-->n(X).\n\n$0n(é)-->[é].$0  % kept\n")
    options = types.FormattingOptions(4, True)
    params = types.DocumentRangeFormattingParams(file.id, file.selection, options)
    edits = editor.request(types.TEXT_DOCUMENT_RANGE_FORMATTING, params)
    editor.apply(types.WorkspaceEdit({file.uri: edits}))
    assert file.text == "s(X)-->n(X).\n\nn(é) --> [é].  % kept\n"
    params = types.DocumentFormattingParams(file.id, options)
    edits = editor.request(types.TEXT_DOCUMENT_FORMATTING, params)
    editor.apply(types.WorkspaceEdit({file.uri: edits}))
    assert file.text == "s(X) --> n(X).\n\nn(é) --> [é].  % kept\n"


def test_a_repair_is_offered_straight_after_an_edit_elsewhere(editor):
    examples = "%? see(mary, john)\n%= John sees Mary\n"
    typo = BASIC.replace(
        "vp(Y)           --> vt(X^Y), np(X)", "vp(Y)           --> vt(X^Y), np($0Y)"
    )
    file = editor.open(typo + examples)
    assert "example-failed" in editor.codes(file)
    editor.change(file, "% A note.\n" + typo + examples)
    params = types.CodeActionParams(file.id, file.selection, types.CodeActionContext([]))
    editor.perform(editor.request(types.TEXT_DOCUMENT_CODE_ACTION, params)[0])
    assert file.text == "% A note.\n" + BASIC + examples
