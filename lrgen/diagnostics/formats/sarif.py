"""Diagnostics as a SARIF 2.1.0 log, for code scanning."""

import os
import re
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from lrgen.diagnostics.formats.paths import from_working_folder
from lrgen.diagnostics.formats.records import region
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.source import Span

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
    codes = sorted({each.code for each in diagnostics})
    rules = [_rule(code, explanations.get(code)) for code in codes]
    notifications = [{"level": "error", "message": _message(each)} for each in failures]
    run = {
        "tool": {"driver": {"name": "lrgen", "version": version, "rules": rules}},
        "invocations": [
            {"executionSuccessful": not failures, "toolExecutionNotifications": notifications}
        ],
        "columnKind": "unicodeCodePoints",
        "results": [_result(each, codes.index(each.code)) for each in diagnostics],
    }
    return {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    }


def _rule(code: str, explanation: str | None) -> dict[str, object]:
    rule: dict[str, object] = {"id": code, "shortDescription": {"text": code.replace("-", " ")}}
    if explanation:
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
            {"id": number, **_location(each.span), "message": _message(each.message)}
            for number, each in enumerate(diagnostic.related, 1)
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
