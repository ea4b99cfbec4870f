from pathlib import Path

from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.source import Source, Span


def span(text, path="g.dcg"):
    """The part of the text that the angle quotes mark."""
    source = Source(Path(path), text.replace("‹", "").replace("›", ""))
    return Span(source, text.index("‹"), text.index("›") - 1)


def diagnostic(text, message="wrong", severity=Severity.ERROR, path="g.dcg", **rest):
    return Diagnostic("some-code", severity, span(text, path), message, **rest)
