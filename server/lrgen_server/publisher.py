"""Tells the client what the analyses found, each diagnostic under its own file's URI."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen_server.analysis import Analysis
from lrgen_server.client import Client
from lrgen_server.diagnostics import convert_all
from lrgen_server.places import Places
from lrgen_server.workspace import Roots, Workspace

_REFRESHES = {
    "workspace.semantic_tokens.refresh_support": types.WORKSPACE_SEMANTIC_TOKENS_REFRESH,
    "workspace.inlay_hint.refresh_support": types.WORKSPACE_INLAY_HINT_REFRESH,
    "workspace.code_lens.refresh_support": types.WORKSPACE_CODE_LENS_REFRESH,
}


class Publisher:
    def __init__(self, server: LanguageServer, workspace: Workspace, client: Client) -> None:
        self.roots: Roots = {}
        self.just_edited: Path | None = None
        """The client asks anew about this document without being told."""
        self._server = server
        self._workspace = workspace
        self._client = client
        self._reported: dict[Path, set[Path]] = {}
        """By root, the files that its last report covered."""
        self._sound: set[Path] = set()
        """The roots whose last report had no error that stops generation."""
        self._uris: dict[Path, str] = {}
        """Where the client holds diagnostics."""

    def set_roots(self, roots: Roots) -> None:
        """Clears up after grammars that were closed, and brings new documents up to date."""
        if roots is self.roots:
            return
        moved = {path for path, _ in roots.items() - self.roots.items()}
        moved |= (self.roots.keys() - roots.keys()) & self._uris.keys()
        self.roots = roots
        for root in self._reported.keys() - set(roots.values()):
            moved |= self._reported.pop(root)
            self._sound.discard(root)
        self.publish_files(moved)
        analyses = self._workspace.analyses
        for root in filter(None, {roots.get(path) for path in moved}):
            if root in analyses and analyses[root].is_over.is_set():
                self._send_status(analyses[root])

    def publish(self, analysis: Analysis) -> None:
        """An early report of still no errors is held back: it would only wipe the warnings."""
        if analysis.errors:
            self._sound.discard(analysis.root)
        elif analysis.root in self._sound and not analysis.is_over.is_set():
            return
        else:
            self._sound.add(analysis.root)
        places = self._places()
        found = {places.path(each.span.source) for each in analysis.diagnostics or ()}
        found.update(analysis.sources)
        members = self._members(analysis)
        self.publish_files(found | members | self._reported.get(analysis.root, set()))
        self._reported[analysis.root] = found
        if analysis.is_over.is_set():
            self._send_status(analysis)
            if members != {self.just_edited}:
                self._ask_for_refresh()

    def publish_files(self, paths: Iterable[Path]) -> None:
        places = self._places()
        for path in sorted(paths):
            diagnostics = self._diagnostics_in(path, places)
            if diagnostics is None:
                continue
            document, uri = self._workspace.documents.get(path), places.uri(path)
            found = convert_all(diagnostics, places, self._client)
            earlier = self._uris.pop(path, None)
            if earlier and earlier != uri:
                self._send(earlier, [], None)
            if found:
                self._uris[path] = uri
            if found or document or earlier == uri:
                self._send(uri, found, document.version if document else None)

    def _diagnostics_in(self, path: Path, places: Places) -> Sequence[Diagnostic] | None:
        """None while an open document awaits its own grammar's report. The client keeps its own."""
        document, root = self._workspace.documents.get(path), self.roots.get(path, path)
        if document and root:
            analysis = self._workspace.analyses.get(root)
            if analysis is None or analysis.diagnostics is None:
                return None
            if document.holds_examples:
                return analysis.failures_in(document.source)
        return self._merged(path, places)

    def _merged(self, path: Path, places: Places) -> list[Diagnostic]:
        """Of a file that several grammars load. A rule is unused only if none of them uses it."""
        analyses = self._workspace.analyses
        own = [analyses[path]] if path in analyses else analyses.values()
        reports = [
            {
                (each.span.start, each.code, each.message): each
                for each in analysis.diagnostics
                if places.path(each.span.source) == path
            }
            for analysis in own
            if analysis.diagnostics is not None and analysis.depends_on(path)
        ]
        merged = {key: each for report in reports for key, each in report.items()}
        marked = [{key[:2] for key in report} for report in reports]
        return [
            each
            for key, each in merged.items()
            if each.severity is not Severity.HINT or all(key[:2] in some for some in marked)
        ]

    def _send(self, uri: str, diagnostics: list[types.Diagnostic], version: int | None) -> None:
        params = types.PublishDiagnosticsParams(uri=uri, diagnostics=diagnostics, version=version)
        self._server.text_document_publish_diagnostics(params)

    def _ask_for_refresh(self) -> None:
        for capability, method in _REFRESHES.items():
            if self._client.capability(capability):
                self._server.protocol.send_request(method)

    def _send_status(self, analysis: Analysis) -> None:
        if not self._client.shows_results or not analysis.sources:
            return
        tables = analysis.tables
        conflicts = sum(each.code == CONFLICT for each in analysis.diagnostics or ())
        for path in self._members(analysis):
            status = {
                "uri": self._workspace.documents[path].uri,
                "lookahead": analysis.compilation.lookahead,
                "states": len(tables.states) if tables else None,
                "conflicts": conflicts if tables else None,
            }
            self._server.protocol.notify("lrgen/status", status)

    def _members(self, analysis: Analysis) -> set[Path]:
        documents = self._workspace.documents
        return {path for path in documents if self.roots.get(path) == analysis.root}

    def _places(self) -> Places:
        return Places(self._client.encoding, self._workspace.documents)
