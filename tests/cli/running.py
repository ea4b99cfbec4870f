"""Runs the command line, in this process where that is enough."""

import json
import os
import subprocess
import sysconfig
from pathlib import Path
from textwrap import dedent

from click.testing import CliRunner

from lrgen.cli import main
from tests.helpers import GRAMMARS

BASIC = GRAMMARS / "basic.dcg"
SCRIPT = Path(sysconfig.get_path("scripts"), "lrgen")
SOUND = "s(hello) --> [hello].\n"
FAULTY = "s(hello) --> [hello].\ns(greet(X)) --> [hi], nobody(X).\n"


def lrgen(*arguments, stdin=""):
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def script(*arguments, stdin=b"", cwd=None, **variables):
    return subprocess.run(
        [SCRIPT, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        cwd=cwd,
        env=os.environ | variables,
        timeout=120,
    )


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]
