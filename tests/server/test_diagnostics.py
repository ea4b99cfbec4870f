from lsprotocol import types

from tests.helpers import DIAGNOSTICS
from tests.server.editor import BASIC, with_clients

MISSPELT = BASIC.replace("--> vi(X).", "--> vii(X).")
CONFLICT = (DIAGNOSTICS / "conflict_at_lookahead_0.dcg").read_text()


def test_a_fault_comes_and_goes_with_the_unsaved_text(editor):
    file = editor.open(BASIC)
    assert editor.codes(file) == []
    editor.change(file, MISSPELT)
    error = next(
        found for found in editor.diagnostics(file) if found.code == "undefined-nonterminal"
    )
    assert error.severity == types.DiagnosticSeverity.Error
    assert editor.text_of(file.uri, error.range).startswith("vii")
    editor.change(file, BASIC)
    assert editor.codes(file) == []


def test_a_syntax_error_leaves_the_rest_analysed(editor):
    file = editor.open(MISSPELT + "np(bob --> [bob].\n")
    assert {"syntax-error", "undefined-nonterminal"} <= set(editor.codes(file))


def test_each_publication_is_of_the_version_that_it_names(editor):
    file = editor.open(BASIC)
    lines = {}
    for count in range(40):
        editor.change(file, BASIC + "\n" * count + "oops(.\n")
        lines[file.version] = BASIC.count("\n") + count
    editor.diagnostics(file)
    edited = [params for params in editor.published if params.version in lines]
    assert [params.diagnostics[0].range.start.line for params in edited] == [
        lines[params.version] for params in edited
    ]
    assert [params.version for params in edited] == sorted(params.version for params in edited)


def test_an_edit_that_changes_nothing_is_answered_too(editor):
    file = editor.open(MISSPELT)
    before = editor.codes(file)
    editor.change(file, MISSPELT)
    assert editor.codes(file) == before


def test_closing_a_grammar_clears_its_diagnostics(editor):
    file = editor.open(MISSPELT)
    assert editor.codes(file)
    editor.close(file)
    editor.until(lambda: not editor.shown(file.uri))


def test_the_link_leads_to_an_explanation_on_disk(editor):
    [error] = editor.diagnostics(editor.open(BASIC + "oops(.\n"))
    assert error.code_description.href.startswith((editor.home / ".cache").as_uri())
    assert editor.text_of(error.code_description.href).startswith("# syntax-error\n")


def test_an_unreachable_rule_is_tagged(editor):
    [hint] = editor.diagnostics(editor.open(BASIC + "unused(x) --> [x].\n"))
    assert list(hint.tags) == [types.DiagnosticTag.Unnecessary]


def test_a_conflict_points_to_the_other_rule(editor):
    file = editor.open(CONFLICT)
    conflict = editor.diagnostics(file)[0]
    assert conflict.code == "reduce-conflict"
    assert {note.location.uri for note in conflict.related_information} == {file.uri}


@with_clients("bare")
def test_a_bare_client_reads_related_places_in_the_message(editor):
    conflict = editor.diagnostics(editor.open(CONFLICT))[0]
    assert conflict.related_information is None
    assert conflict.code_description is None
    assert "\ngrammar.dcg:" in conflict.message


def test_the_lookahead_setting_overrides_the_hint(editor):
    file = editor.open(BASIC)
    assert editor.codes(file) == []
    assert (editor.statuses[-1].lookahead, editor.statuses[-1].conflicts) == (2, 0)
    editor.configure(lookahead=0)
    conflicts = editor.codes(file).count("reduce-conflict")
    status = editor.statuses[-1]
    assert (status.uri, status.lookahead, status.conflicts) == (file.uri, 0, conflicts)
    assert conflicts and status.states


def test_a_bad_setting_is_reported(editor):
    editor.configure(lookahead="far")
    assert "lrgen.lookahead must be" in editor.until(lambda: editor.client.messages)[0].message


def test_an_inline_example_that_stops_holding_is_a_diagnostic(editor):
    text = BASIC + "%? sleep(john)\n%= John sleeps\n"
    file = editor.open(text)
    assert editor.codes(file) == []
    editor.change(file, text.replace("[sleeps]", "[dozes]"))
    [found] = editor.diagnostics(file)
    assert found.message.startswith("With `sleeps` for `dozes` here, the example holds.")


def test_very_many_diagnostics_are_cut_short_with_a_count(editor):
    found = editor.diagnostics(editor.open(BASIC + "".join(f"a{n}(.\n" for n in range(700))))
    assert len(found) <= 501
    assert "more" in found[-1].message


def test_a_buffer_that_passes_a_limit_says_so(editor):
    [error] = editor.diagnostics(editor.open("%" * (4 * 2**20 + 1)))
    assert "length limit" in error.message


def test_opening_a_grammar_runs_none_of_it(editor):
    trace = editor.folder / "trace"
    file = editor.open(f":- open('{trace}', write, S), close(S).\n{BASIC}")
    editor.diagnostics(file)
    assert not trace.exists()


def test_a_conflict_stays_on_its_rule_while_another_rule_is_typed(editor):
    file = editor.open(CONFLICT)
    conflicts = [editor.text_of(file.uri, found.range) for found in editor.diagnostics(file)]
    for typed in ("s(", "s(new) --> [ne", "s(new) --> [new]."):
        editor.published.clear()
        editor.change(file, CONFLICT.replace("\ns(", f"\n{typed}\n\ns(", 1))
        editor.diagnostics(file)
        for params in editor.published:
            kept = (found for found in params.diagnostics if found.code == "reduce-conflict")
            assert [editor.text_of(file.uri, found.range) for found in kept] == conflicts
