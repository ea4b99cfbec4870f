import shlex

import pytest

from tests.cli.running import lrgen, write


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "written"), [([], "grammar.dcg"), (["new/my own"], "new/my own.dcg")]
)
def test_every_suggested_command_works(arguments, written):
    lines = lrgen("init", *arguments).stdout.splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("  lrgen ")]
    assert [command[1] for command in commands] == [written] * 4
    assert [lrgen(*command).exit_code for command in commands] == [0] * 4
    assert lrgen("check", "--strict", written).exit_code == 0


def test_nothing_is_overwritten(tmp_path):
    mine = write(tmp_path / "grammar.dcg", "mine")
    result = lrgen("init")
    assert result.exit_code == 2
    assert "already exists" in result.stderr
    assert mine.read_text() == "mine"
