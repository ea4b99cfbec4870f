import re

import pytest

from lrgen.cli import main
from lrgen.cli.group import COMMANDS
from tests.helpers import ROOT

MANUAL = (ROOT / "docs/cli.md").read_text("utf-8")


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"init", "help"}))
def test_each_synopsis_lists_just_the_commands_options(name):
    synopsis = re.search(rf"^```\nlrgen {name} ([^`]*)", MANUAL, re.MULTILINE)[1]
    options = [each.opts[0] for each in main.get_command(None, name).params]
    flags = {each for each in options if each.startswith("-")}
    assert set(re.findall(r"[\[ ](--?[a-z][a-z-]*)", synopsis)) == flags
