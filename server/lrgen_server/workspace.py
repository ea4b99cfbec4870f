"""The open documents, the grammar that each belongs to, and the analyses of those grammars."""

import asyncio
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from lrgen.ide.neighbours import GRAMMAR_SUFFIXES, Neighbours
from lrgen.pipeline import Compilation, Options
from lrgen_server.analysis import Analysis
from lrgen_server.documents import Document
from lrgen_server.threads import in_thread

Roots = dict[Path, Path | None]
"""For each open document, the main file of its grammar."""


class Workspace:
    """Belongs to the event loop. `on_change` is called when there may be new work."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.documents: dict[Path, Document] = {}
        """The one edited last comes last."""
        self.analyses: dict[Path, Analysis] = {}
        self._on_change = on_change
        self._lookahead: int | None = None
        self._search: asyncio.Task[Roots] | None = None

    def put(self, document: Document) -> None:
        """A document was opened or edited."""
        earlier = self.documents.pop(document.path, None)
        self.documents[document.path] = document
        if earlier is None or earlier.links != document.links:
            self._search = None
        for analysis in list(self.analyses.values()):
            # Merely opening a file that a grammar has loaded changes nothing.
            read = None if earlier else analysis.sources.get(document.path)
            is_same = read is not None and read.text == document.source.text
            if not document.holds_examples and analysis.depends_on(document.path) and not is_same:
                self._drop(analysis)
        self._on_change()

    def close(self, path: Path) -> None:
        if self.documents.pop(path, None):
            self._search = None
            self.changed_on_disk(path)

    def changed_on_disk(self, path: Path) -> None:
        document = self.documents.get(path)
        if document and not document.holds_examples:
            return
        if path.suffix in GRAMMAR_SUFFIXES:
            self._search = None
        for analysis in list(self.analyses.values()):
            if analysis.depends_on(path):
                self._drop(analysis)
        self._on_change()

    def set_lookahead(self, lookahead: int | None) -> None:
        if lookahead != self._lookahead:
            self._lookahead = lookahead
            for analysis in list(self.analyses.values()):
                self._drop(analysis)
            self._on_change()

    def buffers(self) -> dict[Path, str]:
        documents = self.documents.values()
        return {each.path: each.source.text for each in documents if not each.holds_examples}

    async def roots(self) -> Roots:
        """As they are at the moment that this returns."""
        while True:
            if self._search is None:
                self._search = asyncio.create_task(self._find_roots())
            search = self._search
            roots = search.result() if search.done() else await asyncio.shield(search)
            if search is self._search:
                return roots

    def analysis_of(self, root: Path) -> Analysis:
        if root not in self.analyses:
            options = Options(lookahead=self._lookahead)
            self.analyses[root] = Analysis(Compilation(root, options, self.buffers()))
        return self.analyses[root]

    def keep_only(self, roots: Sequence[Path]) -> None:
        for analysis in list(self.analyses.values()):
            if analysis.root not in roots:
                self._drop(analysis)

    def _drop(self, analysis: Analysis) -> None:
        del self.analyses[analysis.root]
        analysis.drop()

    async def _find_roots(self) -> Roots:
        documents, near = list(self.documents.values()), Neighbours(self.buffers())

        def root_of(document: Document) -> Path | None:
            find = near.grammar_for_examples if document.holds_examples else near.grammar_of
            return find(document.path)

        return await in_thread(lambda: {each.path: root_of(each) for each in documents}, Event())
