import io

import pytest

from lrgen.cli import output


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal


@pytest.mark.parametrize(
    ("stdout_is_terminal", "stderr_is_terminal", "is_shown"),
    [(False, True, True), (True, True, False), (False, False, False)],
)
def test_progress_is_for_a_terminal_that_shows_nothing_else(
    monkeypatch, stdout_is_terminal, stderr_is_terminal, is_shown
):
    stderr = Stream(stderr_is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(output, "_DELAY_SECONDS", 0)
    monkeypatch.setattr("sys.stdout", Stream(stdout_is_terminal))
    monkeypatch.setattr("sys.stderr", stderr)
    assert list(output.with_progress("abc", "Spelling", 3)) == ["a", "b", "c"]
    assert ("Spelling" in stderr.getvalue()) == is_shown
