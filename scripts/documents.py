"""Runs a page's code blocks as a reader would, in order, in one folder.

`file=NAME` or `append=NAME` after a fence saves the block. In a `console` block, each `$` line is
a command, and the lines after it are what it prints. A `python` block must run without error.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

BLOCK = re.compile(r"^```(\w+)(?: (file|append)=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def transcripts(
    page: Path, folder: Path, scripts: Path = Path(sys.executable).parent
) -> Iterator[tuple[str, str]]:
    """Each console block as written, and as it comes out with the programs in `scripts`."""
    environment = {**os.environ, "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}

    def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
        )

    for language, mode, name, text in BLOCK.findall(page.read_text("utf-8")):
        if mode:
            with (folder / name).open("a" if mode == "append" else "w", encoding="utf-8") as file:
                file.write(text)
        elif language == "python":
            done = run(scripts / "python", "-c", text)
            assert done.returncode == 0, done.stdout
        elif language == "console":
            commands = [line for line in text.splitlines() if line.startswith("$ ")]
            yield text, "".join(f"{line}\n{run('sh', '-c', line[2:]).stdout}" for line in commands)
