import pytest
from lsprotocol import types

from tests.server.editor import BASIC

OTHER = "s(sleep(john)) --> [zzz].\n"


def said(editor, text, name):
    return editor.command("lrgen.generate", editor.open(text, name))


@pytest.mark.parametrize(
    "files",
    [
        {"a.dcg": OTHER, "b.dcg": "% lrgen: examples data/train.lf\n" + BASIC},
        {"data/a.dcg": OTHER, "data/train.dcg": BASIC},
        {"only.dcg": BASIC},
    ],
    ids=["hint", "same stem", "only grammar"],
)
def test_examples_find_their_grammar(editor, files):
    for name, text in {**files, "data/train.lf": ""}.items():
        editor.write(name, text)
    assert said(editor, "sle$0ep(john)\tJohn sleeps\n", "data/train.lf")["sentences"] == [
        "John sleeps"
    ]


def test_between_two_grammars_none_is_guessed(editor):
    editor.write("a.dcg", OTHER)
    editor.write("b.dcg", BASIC)
    assert "% lrgen: examples" in said(editor, "$0sleep(john)\n", "train.lf")["reason"]


def test_json_lines(editor):
    editor.write("g.dcg", BASIC)
    assert said(editor, '{"lf": "$0sleep(mary)"}\n', "g.jsonl")["sentences"] == ["Mary sleeps"]


@pytest.mark.parametrize("has_grammar", [True, False])
def test_examples_are_not_analysed_as_a_grammar(editor, has_grammar):
    if has_grammar:
        editor.write("g.dcg", BASIC)
    assert editor.codes(editor.open("sleep(john)\nsleep(mary)\n", "g.lf")) == []


def test_a_functor_leads_to_its_rule(editor):
    uri = editor.write("g.dcg", BASIC)
    file = editor.open("see($0mary, john)\n", "g.lf")
    [found] = editor.request(types.TEXT_DOCUMENT_DEFINITION, types.DefinitionParams(**file.cursor))
    assert editor.text_of(uri, found.range).endswith("['Mary'].")


def failures(editor, file):
    return [(found.range.start.line, found.message) for found in editor.diagnostics(file)]


def test_a_failing_line_is_a_diagnostic_until_it_is_mended(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("% Note\nsleep(john)\nhum(john)\nsleep(mary)\tMary naps\nsleep(\n", "g.lf")
    unsaid, different, unreadable = failures(editor, file)
    assert unsaid[0] == 2 and unsaid[1].startswith("no sentence: ")
    assert different == (3, 'this gives "Mary sleeps", but not "Mary naps"')
    assert unreadable[1].startswith("cannot read")
    editor.change(file, "sleep(mary)\tMary sleeps\n")
    assert failures(editor, file) == []


def test_json_lines_may_expect_an_exact_set(editor):
    editor.write("g.dcg", BASIC)
    lines = '{"lf": "hum(john)", "sentences": []}\n{"lf": "sleep(john)", "sentences": []}\n'
    assert failures(editor, editor.open(lines, "g.jsonl")) == [(1, 'this also gives "John sleeps"')]


def test_failures_follow_the_grammar_and_go_with_the_file(editor):
    grammar = editor.open(BASIC, "g.dcg")
    file = editor.open("sleep(john)\tJohn sleeps\n", "g.lf")
    assert failures(editor, file) == []
    editor.change(grammar, BASIC.replace("[sleeps]", "[naps]"))
    assert editor.until(lambda: editor.shown(file.uri))[0].code == "example-failed"
    editor.close(file)
    editor.until(lambda: not editor.shown(file.uri))


def test_a_header_is_no_example_and_a_misspelt_name_has_a_fix(editor):
    editor.write("g.dcg", BASIC)
    file = editor.open("LF\tSentence\nsleep($0jonh)\tJohn sleeps\n", "g.lf")
    assert [line for line, _ in failures(editor, file)] == [1]
    [fix] = editor.actions(file, only=["quickfix"]).values()
    editor.perform(fix)
    assert file.text == "LF\tSentence\nsleep(john)\tJohn sleeps\n"
