"""What only a real process shows: pipes, signals, locales and terminals."""

import os
import re
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

from lrgen.cli import COMMANDS
from tests.cli.running import BASIC, FAULTY, SCRIPT, lrgen, script, write

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")
ENDLESS = "s(z) --> [].\ns(f(X)) --> ([a] ; [b]), s(X)."


def started(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([SCRIPT, *map(str, arguments)], **pipes)


def test_version():
    assert lrgen("--version").stdout == f"lrgen {version('lrgen')}\n"


def test_help_lists_each_command_with_a_whole_summary():
    listed = lrgen("--help").stdout.partition("Commands:\n")[2].partition("\n\n")[0]
    assert re.findall(r"^  (\w+)", listed, re.MULTILINE) == list(COMMANDS)
    assert "..." not in listed


def test_a_misspelt_command_gets_a_suggestion():
    assert "Did you mean 'generate'?" in lrgen("genrate").stderr


def test_output_is_utf8_in_the_c_locale(tmp_path):
    grammar = write(tmp_path / "g.dcg", "s(café) --> [café, 猫].")
    plain_c = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert script("generate", grammar, "café", **plain_c).stdout.decode() == "café 猫\n"


@posix_only
def test_a_line_is_answered_before_the_next_arrives_and_ctrl_c_is_quiet():
    with started("generate", BASIC, "--input", "-") as process:
        process.stdin.write(b"sleep(john)\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"John sleeps\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


@posix_only
@pytest.mark.parametrize("output_format", ["text", "json"])
def test_paraphrases_stream_and_a_closed_pipe_is_quiet(tmp_path, output_format):
    grammar, lf = write(tmp_path / "g.dcg", ENDLESS), "f(" * 60 + "z" + ")" * 60
    with started("generate", grammar, lf, "--all", "--format", output_format) as process:
        assert b"a a a" in process.stdout.read(1000)
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@posix_only
@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_colour_is_for_terminals(tmp_path, no_color, is_coloured):
    screen, terminal = os.openpty()
    variables = os.environ | {"TERM": "xterm", "NO_COLOR": no_color}
    grammar = write(tmp_path / "g.dcg", FAULTY)
    subprocess.run([SCRIPT, "check", grammar], stdout=terminal, env=variables, timeout=60)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert (b"\x1b[1;31merror:" in shown) == is_coloured


@pytest.mark.parametrize(
    ("words", "expected"),
    [("lrgen ge", "generate"), ("lrgen show inv", "inverted"), ("lrgen check --str", "--strict")],
)
def test_completion(words, expected):
    place = str(len(words.split()) - 1)
    done = script(_LRGEN_COMPLETE="bash_complete", COMP_WORDS=words, COMP_CWORD=place)
    assert done.stdout.decode() == f"plain,{expected}\n"


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_each_documented_shell_has_a_completion_script(shell):
    assert b"_lrgen_completion" in script(_LRGEN_COMPLETE=f"{shell}_source").stdout


def test_generating_from_tables_imports_no_slow_library(tmp_path):
    tables = tmp_path / "t.lrt"
    lrgen("compile", BASIC, "-o", tables)
    command = [sys.executable, "-X", "importtime", SCRIPT, "generate", tables, "sleep(john)"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert done.stdout == "John sleeps\n"
    assert "click" in imported
    assert not imported & {"rich", "jinja2", "lsprotocol"}


@posix_only
def test_workers_end_when_their_parent_is_killed():
    with started("generate", BASIC, "--input", "-", "--jobs", 2) as process:
        process.stdin.write(b"sleep(john)\n" * 1000)
        process.stdin.flush()
        assert process.stdout.readline() == b"John sleeps\n"
        process.kill()
        # The pipes close only when the workers, which share them, have gone too.
        assert process.communicate(timeout=60)[1] == b""
