"""Installs lrgen as a stranger would, in a new environment outside the checkout, and uses it there.

python -m scripts.try_install wheel sdist git
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.documents import transcripts

ROOT = Path(__file__).resolve().parent.parent
PAGES = ("README.md", "docs/nltk.md", "docs/records.md")
"""Between them, they run a DCG, a feature grammar and a CSV file."""


def package(kind: str, folder: Path) -> str:
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    build = (sys.executable, "-m", "build", f"--{kind}", "--outdir", folder / "dist", ROOT)
    subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
    return str(next((folder / "dist").iterdir()))


def server_answers(server: Path, folder: Path) -> bool:
    messages = (
        {"id": 1, "method": "initialize", "params": {"processId": None, "capabilities": {}}},
        {"id": 2, "method": "shutdown"},
        {"method": "exit"},
    )
    bodies = (json.dumps({"jsonrpc": "2.0", **message}).encode() for message in messages)
    sent = b"".join(b"Content-Length: %d\r\n\r\n%b" % (len(body), body) for body in bodies)
    done = subprocess.run([server], input=sent, cwd=folder, capture_output=True, timeout=120)
    return b'"hoverProvider"' in done.stdout


def try_install(kind: str, folder: Path) -> None:
    scripts = folder / "environment/bin"

    def run(program: str, *arguments: str) -> None:
        subprocess.run([scripts / program, *arguments], check=True, cwd=folder, timeout=900)

    subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
    run("pip", "install", "--quiet", package(kind, folder))
    shutil.copytree(ROOT / "grammars", folder / "grammars")
    for page in PAGES:
        for written, printed in transcripts(ROOT / page, folder, scripts):
            if printed != written:
                sys.exit(f"{page} says\n{written}but the {kind} gives\n{printed}")
    run("lrgen", "test", "grammars/english.fcfg")
    run("lrgen", "--version")
    run("lrgen", "init")
    run("lrgen", "test", "grammar.dcg")
    run("lrgen", "report", "grammar.dcg", "-o", "report.html")
    # The library of dcg/basics is a data file, which a wheel could lack.
    (folder / "number.dcg").write_text(
        ":- use_module(library(dcg/basics)).\nn(N) --> integer(N).\n"
    )
    run("lrgen", "generate", "number.dcg", "42")
    if len(list(scripts.parent.glob("lib/*/site-packages/lrgen*/py.typed"))) != 2:
        sys.exit(f"The {kind} lacks py.typed")
    if not server_answers(scripts / "lrgen-lsp", folder):
        sys.exit(f"lrgen-lsp from the {kind} does not answer")
    print(f"Installed from the {kind}, lrgen works.")


if __name__ == "__main__":
    for source in sys.argv[1:]:
        with TemporaryDirectory() as temporary:
            try_install(source, Path(temporary))
