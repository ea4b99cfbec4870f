"""The page `docs/diagnostics.md`. Running this module prints it."""

from lrgen.diagnostics.checking import CHECKS
from lrgen.diagnostics.context import unindented

_INTRODUCTION = """
    <!-- Made by `python -m lrgen.diagnostics.reference > docs/diagnostics.md`. -->

    # Diagnostics

    `lrgen help CODE` adds a faulty and a mended grammar to each explanation below. Only errors in
    the grammar's rules stop generation.

    To silence a code, write `% lrgen: allow CODE`, or several codes with commas between them. On a
    line of its own the comment holds for its file. Inside a clause, or after it on the same line,
    it holds for that clause. A diagnostic that marks several rules can be allowed at any of them.
    `invalid-hint`, `no-start` and `limit-exceeded` cannot be allowed.
"""


def reference() -> str:
    sections = (f"## {check.code}\n\n{check.description}" for check in CHECKS)
    return "\n\n".join([unindented(_INTRODUCTION), *sections])


if __name__ == "__main__":
    print(reference())
