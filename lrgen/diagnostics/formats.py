"""Diagnostics as `lrgen check` prints them: as text, JSON, GitHub annotations or SARIF."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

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
_RELATED_SHOWN = 4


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
    spans = [diagnostic.span, *(related.span for related in diagnostic.related)]
    digits = max(4, *(len(str(span.line)) + 1 for span in spans))
    first, *evidence = map(visible, diagnostic.message.split("\n"))
    place, severity = visible(f"{diagnostic.span}:"), f"{diagnostic.severity}:"
    code = paint(f"[{diagnostic.code}]", _DIM)
    yield f"{paint(place, _BOLD)} {paint(severity, style)} {first} {code}"
    yield from excerpt(diagnostic.span, "^", style)
    yield from (f"{margin()} {line}".rstrip() for line in evidence)
    for related in diagnostic.related[:_RELATED_SHOWN]:
        yield f"  {paint(visible(f'{related.span}:'), _BOLD)} {visible(related.message)}"
        yield from excerpt(related.span, "-", _BLUE)
    if rest := diagnostic.related[_RELATED_SHOWN:]:
        yield f"  and {counted(len(rest), 'more place')}"
    yield from (f"  {paint('fix:', _BOLD)} {visible(fix.title)}" for fix in diagnostic.fixes)


def summary(diagnostics: Sequence[Diagnostic], grammars: int) -> str:
    """Such as `1 error and 2 warnings in 3 grammars.`"""
    counts = Counter(diagnostic.severity for diagnostic in diagnostics)
    found = [
        counted(counts[severity], _NOUNS.get(severity, severity))
        for severity in Severity
        if counts[severity]
    ]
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
    lines += (f"{related.span}: {related.message}" for related in diagnostic.related)
    message = "\n".join(map(visible, lines)).translate(_MESSAGE_ESCAPES)
    return f"::{_COMMANDS.get(diagnostic.severity, 'notice')} {listed}::{message}"


_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning"}
_REGION = ("startLine", "startColumn", "endLine", "endColumn")
_LINK_SYNTAX = re.compile(r"[\[\]\\]")


def as_sarif(
    diagnostics: Sequence[Diagnostic],
    explanations: Mapping[str, str],
    version: str,
    failures: Sequence[str] = (),
) -> dict[str, object]:
    """`failures` tell of the files that could not be checked."""
    codes = sorted({diagnostic.code for diagnostic in diagnostics})
    rules = [_rule(code, explanations.get(code)) for code in codes]
    notifications = [{"level": "error", "message": _message(failure)} for failure in failures]
    run = {
        "tool": {"driver": {"name": "lrgen", "version": version, "rules": rules}},
        "invocations": [
            {"executionSuccessful": not failures, "toolExecutionNotifications": notifications}
        ],
        "columnKind": "unicodeCodePoints",
        "results": [
            _result(diagnostic, codes.index(diagnostic.code)) for diagnostic in diagnostics
        ],
    }
    return {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    }


def _rule(code: str, explanation: str | None) -> dict[str, object]:
    rule: dict[str, object] = {"id": code, "shortDescription": {"text": code.replace("-", " ")}}
    if explanation:
        rule["fullDescription"] = {"text": explanation.partition("\n")[0]}
        rule["help"] = {"text": explanation, "markdown": explanation}
    return rule


def _result(diagnostic: Diagnostic, rule: int) -> dict[str, object]:
    return {
        "ruleId": diagnostic.code,
        "ruleIndex": rule,
        "level": _LEVELS.get(diagnostic.severity, "note"),
        "message": _message(diagnostic.message),
        "locations": [_location(diagnostic.span)],
        "relatedLocations": [
            {"id": number, **_location(related.span), "message": _message(related.message)}
            for number, related in enumerate(diagnostic.related, 1)
        ],
        "properties": dict(diagnostic.details),
    }


def _location(span: Span) -> dict[str, object]:
    path = from_working_folder(span.source.path)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    place = dict(zip(_REGION, region(span), strict=True))
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": place}}


def _message(text: str) -> dict[str, str]:
    """Even in SARIF's plain text, `{0}` is a placeholder and `[text](target)` a link."""
    text = text.replace("{", "{{").replace("}", "}}")
    return {"text": _LINK_SYNTAX.sub(r"\\\g<0>", text) if "](" in text else text}


def from_working_folder(path: Path) -> Path:
    """Relative to the working folder, which in CI is the checkout, if it lies inside it."""
    whole, here = Path(os.path.normpath(path.absolute())), Path.cwd()
    return whole.relative_to(here) if whole.is_relative_to(here) else whole
