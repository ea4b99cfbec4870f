"""Tells the client what the analyses found, each diagnostic under its own file's URI."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from weakref import WeakKeyDictionary

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from lrgen import ide
from lrgen_server.client import Client, Places
from lrgen_server.workspace import Document, Roots, Workspace

_MOST_IN_A_FILE = 500
_UNNECESSARY = ("unreachable-rule",)
_SEVERITIES = {
    ide.Severity.ERROR: types.DiagnosticSeverity.Error,
    ide.Severity.WARNING: types.DiagnosticSeverity.Warning,
    ide.Severity.INFO: types.DiagnosticSeverity.Information,
    ide.Severity.HINT: types.DiagnosticSeverity.Hint,
}
_REFRESHES = {
    "workspace.semantic_tokens.refresh_support": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    "workspace.inlay_hint.refresh_support": types.WORKSPACE_INLAY_HINT_REFRESH,
    "workspace.code_lens.refresh_support": types.WORKSPACE_CODE_LENS_REFRESH,
}


class Publisher:
    def __init__(self, server: LanguageServer, workspace: Workspace, client: Client) -> None:
        self.roots: Roots = {}
        self._server = server
        self._workspace = workspace
        self._client = client
        self._opened: set[tuple[str, Path, Path | None]] = set()
        """The URI, path and root of each document."""
        self._published: WeakKeyDictionary[ide.Analysis, object] = WeakKeyDictionary()
        self._covered: dict[Path, set[Path]] = {}
        """By root, the files that its last report covered."""
        self._marked: dict[Path, set[str]] = {}
        """By file, the URIs under which the client holds diagnostics."""
        self._loaded: set[Path] = set()

    def set_roots(self, roots: Roots) -> None:
        """Clears up after grammars that were closed, and brings new documents up to date."""
        documents = self._workspace.documents.values()
        opened = {(document.uri, document.path, roots[document.path]) for document in documents}
        moved = {path for _, path, _ in opened ^ self._opened}
        self.roots, self._opened = roots, opened
        for root in self._covered.keys() - set(roots.values()):
            moved |= self._covered.pop(root)
        self.publish_files(moved)
        self._send_loaded_files()
        for root, job in self._workspace.jobs.items():
            if job.is_over and any(roots.get(path) == root for path in moved):
                self._send_status(job.analysis)

    def publish(self, analysis: ide.Analysis) -> None:
        """Sends nothing after a tier that changes nothing that the client sees."""
        diagnostics = [replace(found, fixes=()) for found in analysis.diagnostics or ()]
        if self._published.get(analysis) == diagnostics:
            return
        self._published[analysis] = diagnostics
        places = self._places()
        covered = {places.path(diagnostic.span.source) for diagnostic in diagnostics}
        covered.update(analysis.sources, [analysis.root])
        self.publish_files(covered | self._covered.get(analysis.root, set()))
        self._covered[analysis.root] = covered
        self._send_loaded_files()

    def conclude(self, analysis: ide.Analysis) -> None:
        """After the last tier."""
        self._send_status(analysis)
        if any(document.uri != self._workspace.just_edited for document in self._members(analysis)):
            for capability, method in _REFRESHES.items():
                if self._client.capability(capability):
                    self._server.protocol.send_request(method)

    def publish_files(self, paths: Iterable[Path]) -> None:
        places, files = self._places(), self._workspace.files()
        for path in sorted(paths):
            diagnostics = self._diagnostics_in(path, files.get(path), places)
            if diagnostics is None:
                continue
            found = _convert_all(diagnostics, places, self._client)
            versions: dict[str, int | None] = {
                document.uri: document.version
                for document in self._workspace.documents.values()
                if document.path == path and document.source.text == files[path].source.text
            }
            if found and not versions:
                versions[places.uri(path)] = None
            for uri in self._marked.pop(path, set()) - versions.keys():
                self._send(uri, [], None)
            for uri, version in versions.items():
                self._send(uri, found, version)
            if found:
                self._marked[path] = set(versions)

    def _diagnostics_in(
        self, path: Path, document: Document | None, places: Places
    ) -> Sequence[ide.Diagnostic] | None:
        """None while an open document awaits its own grammar's report. The client keeps its own."""
        if document and (root := self.roots.get(path, path)):
            job = self._workspace.jobs.get(root)
            if job is None or job.analysis.diagnostics is None:
                return None
            if document.holds_examples:
                return job.analysis.failures_in(document.source)
        return self._merged(path, places)

    def _merged(self, path: Path, places: Places) -> list[ide.Diagnostic]:
        """Of a file that several grammars load. A rule is unused only if none of them uses it."""
        jobs = self._workspace.jobs
        reports = [
            {
                (diagnostic.span.start, diagnostic.code, diagnostic.message): diagnostic
                for diagnostic in job.analysis.diagnostics
                if places.path(diagnostic.span.source) == path
            }
            for job in ([jobs[path]] if path in jobs else jobs.values())
            if job.analysis.diagnostics is not None and job.analysis.depends_on(path)
        ]
        merged = {key: diagnostic for report in reports for key, diagnostic in report.items()}
        marked = [{key[:2] for key in report} for report in reports]
        return [
            diagnostic
            for key, diagnostic in merged.items()
            if diagnostic.severity is not ide.Severity.HINT
            or all(key[:2] in keys for keys in marked)
        ]

    def _send(self, uri: str, diagnostics: list[types.Diagnostic], version: int | None) -> None:
        params = types.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics, version=version)
        self._server.text_document_publish_diagnostics(params)

    def _send_loaded_files(self) -> None:
        """So that the client can send its buffers of them, whatever their language."""
        loaded = {path for paths in self._covered.values() for path in paths}
        if self._client.shows_results and loaded != self._loaded:
            self._loaded = loaded
            uris = [path.absolute().as_uri() for path in sorted(loaded)]
            self._server.protocol.notify("lrgen/files", {"uris": uris})

    def _send_status(self, analysis: ide.Analysis) -> None:
        if self._client.shows_results and analysis.sources:
            status = analysis.status()._asdict()
            for document in self._members(analysis):
                self._server.protocol.notify("lrgen/status", {"uri": document.uri, **status})

    def _members(self, analysis: ide.Analysis) -> list[Document]:
        documents = self._workspace.documents.values()
        return [member for member in documents if self.roots.get(member.path) == analysis.root]

    def _places(self) -> Places:
        return Places(self._client.encoding, self._workspace.files())


def _convert_all(
    diagnostics: Sequence[ide.Diagnostic], places: Places, client: Client
) -> list[types.Diagnostic]:
    """Of very many, the gravest, and a note that counts the rest."""
    if len(diagnostics) > _MOST_IN_A_FILE:
        gravest = sorted(diagnostics, key=lambda diagnostic: _SEVERITIES[diagnostic.severity])
        rest = gravest[_MOST_IN_A_FILE:]
        note = f"{len(rest):,} more are left out from here on; `lrgen check` lists them all"
        diagnostics = [*gravest[:_MOST_IN_A_FILE], replace(rest[0], code="", message=note)]
    return [convert(diagnostic, places, client) for diagnostic in diagnostics]


def convert(diagnostic: ide.Diagnostic, places: Places, client: Client) -> types.Diagnostic:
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
            types.DiagnosticRelatedInformation(places.location(note.span), note.message)
            for note in diagnostic.related
        ]
    else:
        for note in diagnostic.related:
            converted.message += f"\n{note.span.source.path.name}:{note.span.line}: {note.message}"
    if diagnostic.code in _UNNECESSARY and supports("tag_support"):
        converted.tags = [types.DiagnosticTag.Unnecessary]
    if supports("code_description_support") and (uri := ide.explanation_uri(diagnostic.code)):
        converted.code_description = types.CodeDescription(uri)
    return converted
