"""Diagnostics for people: each with its source line, and the place underlined."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.prose import counted
from lrgen.support.source import Span
from lrgen.support.terminal import visible, width

_BOLD, _DIM, _BLUE = "1", "2", "34"
_COLOURS = {
    Severity.ERROR: "1;31",
    Severity.WARNING: "1;33",
    Severity.INFO: "1;34",
    Severity.HINT: "1;36",
}
_NOUNS = {Severity.INFO: "note"}
_LONGEST_EXCERPT = 120
_LEAD_IN = 40


def as_text(diagnostic: Diagnostic, *, colour: bool = False) -> Iterator[str]:
    """The first line is `file:line:column: severity: message [code]`, as editors expect."""

    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    def margin(label: object = "") -> str:
        return paint(f"{label:>{digits}} |", _DIM)

    def excerpt(span: Span, mark: str, style: str) -> Iterator[str]:
        before, marked, after = _excerpt(span)
        if (before + marked + after).strip():
            yield f"{margin(span.line)} {before}{marked}{after}".rstrip()
            yield f"{margin()} {' ' * width(before)}{paint(mark * (width(marked) or 1), style)}"

    style = _COLOURS[diagnostic.severity]
    spans = [diagnostic.span, *(each.span for each in diagnostic.related)]
    digits = max(4, *(len(str(span.line)) + 1 for span in spans))
    first, *evidence = map(visible, diagnostic.message.split("\n"))
    place, severity = visible(f"{diagnostic.span}:"), f"{diagnostic.severity}:"
    code = paint(f"[{diagnostic.code}]", _DIM)
    yield f"{paint(place, _BOLD)} {paint(severity, style)} {first} {code}"
    yield from excerpt(diagnostic.span, "^", style)
    yield from (f"{margin()} {line}".rstrip() for line in evidence)
    for related in diagnostic.related:
        yield f"  {paint(visible(f'{related.span}:'), _BOLD)} {visible(related.message)}"
        yield from excerpt(related.span, "-", _BLUE)
    yield from (f"  {paint('fix:', _BOLD)} {visible(fix.title)}" for fix in diagnostic.fixes)


def summary(diagnostics: Sequence[Diagnostic], grammars: int) -> str:
    """Such as `1 error and 2 warnings in 3 grammars.`"""
    counts = Counter(each.severity for each in diagnostics)
    found = [counted(counts[each], _NOUNS.get(each, each)) for each in Severity if counts[each]]
    *others, last = found or ["No problems"]
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"{listed} in {counted(grammars, 'grammar')}."


def _excerpt(span: Span) -> tuple[str, str, str]:
    """The span's first line: before it, within it and after it. A long line is cut around it."""
    number, column = span.source.position(span.start)
    line, start = span.source.line(number), column - 1
    first = max(start - _LEAD_IN, 0) if len(line) > _LONGEST_EXCERPT else 0
    last = first + _LONGEST_EXCERPT
    end = min(start + span.end - span.start, last)
    return (
        "..." * (first > 0) + visible(line[first:start]),
        visible(line[start:end]),
        visible(line[end:last]) + "..." * (last < len(line)),
    )
