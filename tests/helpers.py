"""What many tests share."""

import json
from pathlib import Path
from textwrap import dedent

from lrgen.pipeline import Compilation, Options

ROOT = Path(__file__).resolve().parent.parent
GRAMMARS = ROOT / "grammars"
CASES = ROOT / "tests/conformance/cases"
DIAGNOSTICS = ROOT / "tests/conformance/diagnostics"


def compilation(tmp_path, text, *, suffix=".dcg", **options):
    path = tmp_path / f"grammar{suffix}"
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return Compilation(path, Options(**options))


def bundled(name, **options):
    return Compilation(GRAMMARS / f"{name}.dcg", Options(**options))


def cases(name):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_text("utf-8").splitlines()]


def lf_of(compiled, text):
    return compiled.program.notation.read_lf(text)


def sentences(compiled, text):
    return list(compiled.generator.sentences(lf_of(compiled, text)))
