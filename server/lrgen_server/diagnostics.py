"""lrgen's diagnostics in the protocol's terms."""

from collections.abc import Sequence
from dataclasses import replace

from lsprotocol import types

from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen_server.client import Client
from lrgen_server.pages import explanation_uri
from lrgen_server.places import Places

_MOST_IN_A_FILE = 500
_UNNECESSARY = ("unreachable-rule",)
_SEVERITIES = {
    Severity.ERROR: types.DiagnosticSeverity.Error,
    Severity.WARNING: types.DiagnosticSeverity.Warning,
    Severity.INFO: types.DiagnosticSeverity.Information,
    Severity.HINT: types.DiagnosticSeverity.Hint,
}


def convert_all(
    diagnostics: Sequence[Diagnostic], places: Places, client: Client
) -> list[types.Diagnostic]:
    """Of very many, the gravest, and a note that counts the rest."""
    if len(diagnostics) > _MOST_IN_A_FILE:
        gravest = sorted(diagnostics, key=lambda each: _SEVERITIES[each.severity])
        rest = gravest[_MOST_IN_A_FILE:]
        note = f"{len(rest):,} more are left out from here on; `lrgen check` lists them all"
        diagnostics = [*gravest[:_MOST_IN_A_FILE], replace(rest[0], code="", message=note)]
    return [convert(each, places, client) for each in diagnostics]


def convert(diagnostic: Diagnostic, places: Places, client: Client) -> types.Diagnostic:
    def supports(name: str) -> bool:
        return bool(client.capability(f"text_document.publish_diagnostics.{name}"))

    converted = types.Diagnostic(
        range=places.range(diagnostic.span),
        message=diagnostic.message,
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.code or None,
        source="lrgen",
    )
    if diagnostic.related and supports("related_information"):
        converted.related_information = [
            types.DiagnosticRelatedInformation(places.location(each.span), each.message)
            for each in diagnostic.related
        ]
    else:
        for each in diagnostic.related:
            converted.message += f"\n{each.span.source.path.name}:{each.span.line}: {each.message}"
    if diagnostic.code in _UNNECESSARY and supports("tag_support"):
        converted.tags = [types.DiagnosticTag.Unnecessary]
    if supports("code_description_support") and (uri := explanation_uri(diagnostic.code)):
        converted.code_description = types.CodeDescription(uri)
    return converted
