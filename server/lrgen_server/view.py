"""What a feature works on: one version of a document, with the grammar that it belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types

from lrgen.grammar.model import Grammar
from lrgen.ide.layout import FileLayout
from lrgen.ide.occurrences import Occurrence
from lrgen.ide.selection import Selection, select_in_examples, select_in_grammar
from lrgen.support.source import Source, Span
from lrgen_server.analysis import Analysis
from lrgen_server.client import Client
from lrgen_server.documents import Document
from lrgen_server.places import Places


@dataclass(frozen=True)
class View:
    """For use off the event loop: the grammar is read when first asked for."""

    document: Document
    analysis: Analysis
    buffers: Mapping[Path, str]
    places: Places
    client: Client

    @property
    def grammar(self) -> Grammar:
        return self.analysis.read()

    @property
    def layout(self) -> FileLayout | None:
        """None in an example file."""
        return self.analysis.layout(self.document.path)

    @property
    def source(self) -> Source:
        layout = self.layout
        return layout.source if layout else self.document.source

    def offset(self, position: types.Position) -> int:
        return self.places.offset(self.source, position)

    def span(self, where: types.Range) -> Span:
        return self.places.span(self.source, where)

    def occurrence_at(self, position: types.Position) -> Occurrence | None:
        layout = self.layout
        return self.analysis.occurrences.at(layout, self.offset(position)) if layout else None

    def selection(self, where: types.Range) -> Selection:
        operators = self.grammar.program.operators
        if layout := self.layout:
            return select_in_grammar(layout, self.span(where), operators)
        return select_in_examples(self.span(where), operators)
