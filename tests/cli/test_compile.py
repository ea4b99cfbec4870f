import json

import pytest

from tests.cli.running import BASIC, FAULTY, SOUND, json_lines, lrgen, script, write
from tests.helpers import GRAMMARS


def test_tables_generate_with_the_source_gone(tmp_path):
    source = write(tmp_path / "g.dcg", SOUND)
    assert lrgen("compile", source).exit_code == 0
    source.unlink()
    renamed = (tmp_path / "g.lrt").rename(tmp_path / "tables.json")
    assert lrgen("generate", renamed, "hello").stdout == "hello\n"


def test_stats(tmp_path):
    def stats(lookahead):
        flags = "-o", tmp_path / "t.lrt", "--stats", "--lookahead", lookahead
        return json.loads(lrgen("compile", BASIC, *flags).stdout)

    assert list(stats(1)) == ["inverted_rules", "states", "entries", "conflicts"]
    assert (stats(1)["inverted_rules"], stats(1)["conflicts"]) == (15, 0)
    assert stats(0)["conflicts"] > 0


def test_errors_leave_the_old_tables_and_the_other_grammars_alone(tmp_path):
    old = write(tmp_path / "a.lrt", "old")
    write(tmp_path / "a.dcg", FAULTY)
    write(tmp_path / "b.dcg", SOUND)
    result = lrgen("compile", tmp_path, "--stats")
    assert result.exit_code == 1
    assert "[undefined-nonterminal]" in result.stderr
    assert old.read_text() == "old"
    assert (tmp_path / "b.lrt").exists()
    assert len(json_lines(result.stdout)) == 1


def test_several_grammars_go_into_a_folder(tmp_path):
    sources = [write(tmp_path / name, SOUND) for name in ("a.dcg", "b.dcg", "other/a.dcg")]
    result = lrgen("compile", *sources, "-o", tmp_path / "out")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.lrt", "b.lrt"]
    assert result.exit_code == 2
    assert "already holds the tables of" in result.stderr


@pytest.mark.parametrize("target", ["g.txt", "words.inc", "train.lf", "link", "other.dcg"])
def test_a_source_is_never_overwritten(tmp_path, target):
    source = write(tmp_path / "g.txt", SOUND + ":- include('words.inc').")
    write(tmp_path / "words.inc", "s(bye) --> [bye].")
    write(tmp_path / "other.dcg", SOUND)
    examples = write(tmp_path / "train.lf", "hello")
    (tmp_path / "link").symlink_to(source)
    before = (tmp_path / target).read_bytes()
    result = lrgen("compile", source, "--examples", examples, "-o", tmp_path / target)
    assert result.exit_code == 2
    assert (tmp_path / target).read_bytes() == before


def test_skipped_examples_are_reported_by_line(tmp_path):
    examples = write(tmp_path / "train.lf", "sleep(john)\n\nfly(john)\nsleep(")
    result = lrgen("compile", BASIC, "--examples", examples, "-o", tmp_path / "t.lrt")
    assert result.exit_code == 0
    assert f"{examples}:3: example skipped" in result.stderr
    assert f"{examples}:4: example skipped" in result.stderr


@pytest.mark.parametrize(
    "flags", [("--lookahead", 1, "--fixed-depth", 1), ("-o", "-"), (BASIC, "-o", "one.lrt")]
)
def test_wrong_usage(flags):
    result = lrgen("compile", BASIC, *flags)
    assert result.exit_code == 2
    assert "Usage:" in result.stderr


@pytest.mark.parametrize("name", ["agreement", "modules", "quantifiers", "lexicon"])
def test_the_bytes_depend_on_neither_the_folder_nor_the_hash_seed(tmp_path, name):
    one, other = tmp_path / "one.lrt", tmp_path / "other.lrt"
    script("compile", f"{name}.dcg", "-o", one, cwd=GRAMMARS, PYTHONHASHSEED="1")
    script("compile", GRAMMARS / f"{name}.dcg", "-o", other, cwd=tmp_path, PYTHONHASHSEED="2")
    assert one.read_bytes() == other.read_bytes()


def test_it_counts_the_conflicts_that_check_shows(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(a) --> [x].\ns(a) --> [y].\ns(a) --> [z].")
    shown = json.loads(lrgen("check", grammar, "--format", "json").stdout)
    assert [diagnostic["code"] for diagnostic in shown] == ["reduce-conflict"]
    assert json.loads(lrgen("compile", grammar, "--stats").stdout)["conflicts"] == 1
