import json

import pytest

from tests.cli.running import BASIC, FAULTY, SOUND, lrgen, write
from tests.helpers import DIAGNOSTICS


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_sound_grammar_gets_just_the_summary():
    result = lrgen("check", BASIC)
    assert (result.exit_code, result.output) == (0, "No problems in 1 grammar.\n")


def test_an_error_is_shown_at_its_place(tmp_path):
    write(tmp_path / "g.dcg", FAULTY)
    result = lrgen("check", "g.dcg")
    lines = result.stdout.splitlines()
    assert result.exit_code == 1
    assert lines[0].startswith("g.dcg:2:23: error: ")
    assert lines[0].endswith("[undefined-nonterminal]")
    assert lines[1] == "   2 | s(greet(X)) --> [hi], nobody(X)."
    assert lines[2].startswith("     |                       ^^^^^^")
    assert lines[-1] == "1 error in 1 grammar."
    assert "\x1b" not in result.stdout


def test_warnings_fail_only_when_strict(tmp_path):
    write(tmp_path / "g.dcg", "s(hello) --> [hello], pause(Unused).\npause(_) --> [].")
    assert lrgen("check", "g.dcg").exit_code == 0
    assert lrgen("check", "g.dcg", "--strict").exit_code == 1


def test_json_has_the_documented_fields():
    result = lrgen("check", DIAGNOSTICS / "paraphrase.dcg", "--format", "json")
    (conflict,) = json.loads(result.stdout)
    place = {"file", "line", "column", "end_line", "end_column"}
    rest = {"severity", "code", "message", "kind", "resolved_at", "example"}
    assert set(conflict) == place | rest
    assert json.loads(lrgen("check", BASIC, "--format", "json").stdout) == []


def test_the_lookahead_and_the_start_can_be_given(tmp_path):
    assert "[reduce-conflict]" in lrgen("check", BASIC, "--lookahead", 0).stdout
    write(tmp_path / "g.dcg", FAULTY + "t(bye) --> [bye].")
    assert lrgen("check", "g.dcg", "--start", "t(LF)").exit_code == 0
    result = lrgen("check", "g.dcg", "--start", "absent(LF)")
    assert result.exit_code == 2
    assert "g.dcg does not define the start goal absent//1" in result.stderr


def test_an_unusable_file_does_not_stop_the_rest(tmp_path):
    write(tmp_path / "g.dcg", FAULTY)
    result = lrgen("check", "absent.dcg", "g.dcg", "--format", "json")
    assert result.exit_code == 2
    assert "absent.dcg: cannot be read" in result.stderr
    assert [fault["file"] for fault in json.loads(result.stdout)] == ["g.dcg"]


def test_a_fault_in_a_shared_file_is_reported_once(tmp_path):
    write(tmp_path / "words.pl", "w(a) --> [a].\nw(b) --> [b.\n")
    for name in "ab":
        write(tmp_path / f"{name}.dcg", "s(f(X)) --> w(X).\n:- include(words).")
    assert lrgen("check", ".").stdout.endswith("1 error in 2 grammars.\n")


def test_a_folder_without_grammars_is_an_error():
    result = lrgen("check", ".")
    assert result.exit_code == 2
    assert "no .dcg file" in result.stderr


def test_tables_are_not_read_as_a_grammar(tmp_path):
    lrgen("compile", write(tmp_path / "g.dcg", SOUND))
    assert "compiled tables" in lrgen("check", "g.lrt").stderr


def test_the_formats_for_ci(tmp_path):
    path = write(tmp_path / "g.dcg", FAULTY)
    assert lrgen("check", path, "--format", "github").stdout.startswith("::error file=g.dcg,line=2")
    (run,) = json.loads(lrgen("check", path, "absent.dcg", "--format", "sarif").stdout)["runs"]
    assert [found["ruleId"] for found in run["results"]] == ["undefined-nonterminal"]
    assert run["tool"]["driver"]["rules"][0]["help"]["markdown"]
    assert not run["invocations"][0]["executionSuccessful"]


REPAIRED = """\
% café
s(see(X, Y)) --> np(X), [sees], np(Y).
np(al) --> [al].
np(bo) --> [bo].
%? see(al, bo)
%= al sees bo
%? see(al, al)
%= al sees al
"""


@pytest.mark.parametrize("typo", ["np(X).", "pn(Y)."])
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-16", "\r\n"), ("latin-1", "\n")])
def test_fix_keeps_the_encoding_and_the_line_ends(tmp_path, typo, encoding, line_end):
    path, text = tmp_path / "g.dcg", REPAIRED.replace("\n", line_end)
    path.write_bytes(text.replace("np(Y).", typo).encode(encoding))
    result = lrgen("check", "g.dcg", "--fix")
    assert (result.exit_code, result.stdout) == (0, "No problems in 1 grammar.\n")
    assert result.stderr.startswith("g.dcg:2:")
    assert path.read_bytes() == text.encode(encoding)


def test_diff_prints_only_the_patch_and_writes_nothing(tmp_path):
    faulty = REPAIRED.replace("np(Y).", "np(X).")
    write(tmp_path / "g.dcg", faulty)
    result = lrgen("check", "g.dcg", "--diff")
    assert result.exit_code == 1
    assert [line for line in result.stdout.splitlines() if line[0] != " "] == [
        "--- g.dcg",
        "+++ g.dcg",
        "@@ -1,5 +1,5 @@",
        "-s(see(X, Y)) --> np(X), [sees], np(X).",
        "+s(see(X, Y)) --> np(X), [sees], np(Y).",
    ]
    assert (tmp_path / "g.dcg").read_text(encoding="utf-8") == faulty


def test_fix_leaves_a_repair_that_has_a_rival(tmp_path):
    faulty = "s(S) --> v(X^Y^S), n(X), n(Y).\nv(A^B^f(A, B)) --> [f].\nn(a) --> [a].\nn(b) --> [b]."
    write(tmp_path / "g.dcg", faulty + "\n%? f(a, b)\n%= f b a\n")
    result = lrgen("check", "g.dcg", "--fix")
    assert (result.exit_code, result.stderr) == (1, "")
    assert (tmp_path / "g.dcg").read_text().startswith(faulty)
