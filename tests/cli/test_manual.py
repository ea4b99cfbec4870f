import re

import pytest

from lrgen.cli import COMMANDS, main
from lrgen.tools.discovery import GRAMMAR_SUFFIXES, PROLOG_SUFFIXES
from tests.helpers import ROOT

MANUAL = (ROOT / "docs/cli.md").read_text("utf-8")


@pytest.mark.parametrize("name", sorted(set(COMMANDS) - {"init", "help"}))
def test_each_section_names_only_options_that_its_command_has(name):
    section = re.search(rf"^## {name}\n(.*?)^## ", MANUAL, re.MULTILINE | re.DOTALL)[1]
    flags = {flag for option in main.get_command(None, name).params for flag in option.opts}
    assert set(re.findall(r"`(--?[a-z][a-z-]*)", section)) <= flags


@pytest.mark.parametrize("suffix", [*GRAMMAR_SUFFIXES, *PROLOG_SUFFIXES, ".cfg", ".lf"])
def test_the_pre_commit_hook_runs_for_each_kind_of_file(suffix):
    hook = (ROOT / ".pre-commit-hooks.yaml").read_text("utf-8")
    assert re.search(re.search("files: (.*)", hook)[1], f"grammar{suffix}")
