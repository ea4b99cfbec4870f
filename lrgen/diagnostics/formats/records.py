"""Diagnostics as JSON objects."""

from lrgen.support.diagnostic import Diagnostic
from lrgen.support.source import Span


def as_record(diagnostic: Diagnostic) -> dict[str, object]:
    span = diagnostic.span
    return {
        "file": str(span.source.path),
        **dict(zip(("line", "column", "end_line", "end_column"), region(span), strict=True)),
        "severity": diagnostic.severity.value,
        "code": diagnostic.code,
        "message": diagnostic.message,
        **diagnostic.details,
    }


def region(span: Span) -> tuple[int, int, int, int]:
    """The line and column of the first character, and of the one after the last."""
    return (*span.source.position(span.start), *span.source.position(span.end))
