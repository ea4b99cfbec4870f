import re

import pytest

from lrgen.cli import COMMANDS, main
from tests.helpers import ROOT

MANUAL = (ROOT / "docs/cli.md").read_text("utf-8")


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"init", "help"}))
def test_each_synopsis_lists_just_the_commands_options(name):
    synopsis = re.search(rf"^```\nlrgen {name} ([^`]*)", MANUAL, re.MULTILINE)[1]
    options = [option.opts[0] for option in main.get_command(None, name).params]
    flags = {option for option in options if option.startswith("-")}
    assert set(re.findall(r"[\[ ](--?[a-z][a-z-]*)", synopsis)) == flags
