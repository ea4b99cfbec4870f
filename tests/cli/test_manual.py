import re
import shlex

import pytest

from lrgen.cli import main
from tests.cli.running import lrgen
from tests.support import ROOT

MANUAL = (ROOT / "docs/cli.md").read_text("utf-8")
SESSIONS = re.findall(r"^\$ lrgen (generate .*)\n((?:[^$`].*\n)*)", MANUAL, re.MULTILINE)


@pytest.mark.parametrize(("command", "output"), SESSIONS)
def test_the_examples_print_what_is_shown(monkeypatch, command, output):
    monkeypatch.chdir(ROOT)
    assert lrgen(*shlex.split(command)).stdout == output


@pytest.mark.parametrize("name", ["check", "compile", "generate", "show", "tune"])
def test_each_synopsis_lists_just_the_commands_options(name):
    synopsis = re.search(rf"^```\nlrgen {name} ([^`]*)", MANUAL, re.MULTILINE)[1]
    options = [each.opts[0] for each in main.get_command(None, name).params]
    flags = {each for each in options if each.startswith("-")}
    assert set(re.findall(r"[\[ ](--?[a-z][a-z-]*)", synopsis)) == flags
