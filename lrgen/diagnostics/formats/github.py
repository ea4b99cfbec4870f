"""Diagnostics as GitHub Actions workflow commands, which annotate a pull request."""

from lrgen.diagnostics.formats.paths import from_working_folder
from lrgen.diagnostics.formats.records import region
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.terminal import visible

_COMMANDS = {Severity.ERROR: "error", Severity.WARNING: "warning"}
_MESSAGE_ESCAPES = {ord("%"): "%25", ord("\r"): "%0D", ord("\n"): "%0A"}
_PROPERTY_ESCAPES = _MESSAGE_ESCAPES | {ord(":"): "%3A", ord(","): "%2C"}


def as_annotation(diagnostic: Diagnostic) -> str:
    """One line, whatever the grammar holds, so that its text can never be a command."""
    line, column, end_line, end_column = region(diagnostic.span)
    path = from_working_folder(diagnostic.span.source.path).as_posix()
    properties: dict[str, object] = {"file": path, "line": line, "endLine": end_line}
    # GitHub takes columns only within one line, and counts the last one in.
    if line == end_line:
        properties |= {"col": column, "endColumn": max(column, end_column - 1)}
    properties["title"] = f"lrgen {diagnostic.code}"
    listed = ",".join(
        f"{name}={str(value).translate(_PROPERTY_ESCAPES)}" for name, value in properties.items()
    )
    lines = diagnostic.message.split("\n")
    lines += (f"{each.span}: {each.message}" for each in diagnostic.related)
    message = "\n".join(map(visible, lines)).translate(_MESSAGE_ESCAPES)
    return f"::{_COMMANDS.get(diagnostic.severity, 'notice')} {listed}::{message}"
