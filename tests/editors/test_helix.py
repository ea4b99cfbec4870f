"""Real Helix in a terminal of its own, set up as the manual says."""

import re
import subprocess
import time

import pytest

from tests.editors.programs import BIN, program
from tests.helpers import ROOT

GRAMMAR = """\
%? sleep(john)
s(S) --> noun(X), verbs(X^S).
noun(john) --> ['John'].
verb(X^sleep(X)) --> [sleeps].
"""
PATIENCE = 60


class Helix:
    def __init__(self, home):
        self._tmux = [program("tmux"), "-S", "tmux.socket", "-f", "/dev/null"]
        self._home = home

    def tmux(self, *arguments):
        environment = {"HOME": self._home, "PATH": BIN, "LANG": "C.UTF-8", "SHELL": "/bin/sh"}
        command = [*self._tmux, *arguments]
        return subprocess.check_output(command, cwd=self._home, env=environment, text=True)

    def press(self, keys):
        self.tmux("send-keys", *keys.split())

    def wait_for(self, pattern):
        deadline = time.monotonic() + PATIENCE
        while not (found := re.search(pattern, screen := self.tmux("capture-pane", "-p"))):
            assert time.monotonic() < deadline, f"no {pattern} in\n{screen}"
            time.sleep(0.05)
        return found

    def apply_first_action(self, title):
        self.press("Space a")
        self.wait_for(title)
        self.press("Enter")


@pytest.fixture
def helix(tmp_path):
    manual = (ROOT / "docs/editors.md").read_text("utf-8")
    (tmp_path / ".config/helix").mkdir(parents=True)
    (tmp_path / ".config/helix/languages.toml").write_text(manual.split("```toml")[1].split("`")[0])
    (tmp_path / "small.dcg").write_text(GRAMMAR)
    helix = Helix(tmp_path)
    helix.tmux("new-session", "-d", "-x", "120", "-y", "30", program("hx"), "small.dcg")
    yield helix
    helix.tmux("kill-server")


def test_fixing_a_name_and_generating_from_the_cursor(helix):
    helix.wait_for("●")
    helix.press("j f b")
    helix.apply_first_action("Change to verb")
    helix.wait_for(r"verb\(X\^S\)")
    helix.wait_for("^[^●]*$")
    helix.press("g g l l l l")
    helix.apply_first_action("Generate from selection")
    helix.wait_for(r"sleep\(john\): John sleeps")
