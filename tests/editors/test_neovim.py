"""Runs each script of `neovim/` in real Neovim, set up with the manual's two lines."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.editors.programs import BIN, program

PLUGIN = Path(__file__).parents[2] / "server" / "nvim"
SCRIPTS = Path(__file__).parent / "neovim"
INIT = 'vim.opt.runtimepath:append("clone/server/nvim")\nvim.lsp.enable("lrgen")\n'


@pytest.fixture
def home(tmp_path):
    """A folder with a copy of the plugin that has no server beside it."""
    home = tmp_path / "my grammars"
    shutil.copytree(PLUGIN, home / "clone/server/nvim")
    shutil.copy(SCRIPTS / "helpers.lua", home)
    (home / "init.lua").write_text(INIT)
    return home


def run(script, home, search_path):
    command = [program("nvim"), "--headless", "-i", "NONE", "-n", "-u", "init.lua"]
    environment = {"HOME": home, "PATH": search_path, "LANG": "C.UTF-8"}
    output = home / "output.txt"
    with output.open("w") as stream:
        neovim = subprocess.Popen(
            [*command, "-l", SCRIPTS / script],
            cwd=home,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=stream,
            start_new_session=True,
        )
    try:
        status = neovim.wait(timeout=600)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(neovim.pid, signal.SIGKILL)
    assert status == 0, "\n".join(file.read_text() for file in [output, *home.rglob("lsp.log")])


def install_server(folder):
    (folder / ".venv/bin").mkdir(parents=True)
    (folder / ".venv/bin/lrgen-lsp").symlink_to(BIN / "lrgen-lsp")


def test_writing_a_grammar(home):
    run("writing.lua", home, BIN)


def test_commands_with_the_server_of_the_plugins_clone(home):
    install_server(home / "clone")
    run("commands.lua", home, home)


def test_file_types_and_syntax(home):
    run("syntax.lua", home, home)


def test_a_missing_server_is_explained_and_the_projects_own_is_not_run(home):
    install_server(home)
    run("missing_server.lua", home, home)


def test_renaming_in_loaded_files_that_are_not_grammars_to_neovim(home):
    run("loaded_files.lua", home, BIN)


def test_a_grammar_in_nltks_notation(home):
    run("nltk.lua", home, BIN)


def test_repairing_the_typo_that_breaks_the_examples(home):
    run("repair.lua", home, BIN)
