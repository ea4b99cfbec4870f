"""Grammars in which `«code:text»` marks each stretch that should get a diagnostic."""

import re
from textwrap import dedent

from lrgen.diagnostics.checking import CHECKS, run
from lrgen.pipeline import Compilation

WITHOUT_CONFLICTS = [check for check in CHECKS if check.code != "reduce-conflict"]
_MARK = re.compile(r"«([\w-]+):(.*?)»", re.DOTALL)


def unmarked(text):
    return _MARK.sub(r"\2", dedent(text).lstrip("\n"))


def compiled(tmp_path, text):
    path = tmp_path.resolve() / "grammar.dcg"
    return Compilation(path, buffers={path: text})


def diagnose(tmp_path, text):
    return run(WITHOUT_CONFLICTS, compiled(tmp_path, unmarked(text)))


def assert_marks(tmp_path, text):
    """The grammar gets the marked diagnostics and no others, conflicts aside. Returns them."""
    found = diagnose(tmp_path, text)
    marks = [
        (diagnostic.span, f"«{diagnostic.code}:{diagnostic.span.text}»") for diagnostic in found
    ]
    assert edited(unmarked(text), marks) == dedent(text).lstrip("\n")
    return found


def edited(text, edits):
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + text[span.end :]
    return text
