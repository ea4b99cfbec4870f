"""The structure of a file: its symbols, and what can be folded."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from lrgen.engine.rules import Predicate
from lrgen.grammar.model import Grammar
from lrgen.ide.analysis import View
from lrgen.ide.layout import FileLayout
from lrgen.ide.markup import shorten
from lrgen.ide.neighbours import grammars_below
from lrgen.ide.occurrences import definition_span
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import checkpoint
from lrgen.support.errors import FileError
from lrgen.support.files import resolved
from lrgen.support.prose import counted
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause

_MOST_SYMBOLS = 1_000
_MOST_CHILDREN = 50
_MOST_FILES = 50
_MOST_FOLDS = 1_000


class Symbol(NamedTuple):
    name: str
    kind: str
    """`nonterminal`, `predicate` or `clause`."""
    span: Span
    name_span: Span
    detail: str | None = None
    children: Sequence["Symbol"] = ()


class Fold(NamedTuple):
    """Lines count from 0."""

    first_line: int
    last_line: int
    is_comment: bool


class ClauseRun(NamedTuple):
    """Clauses of one predicate that follow each other. A lexicon of any size can be one run."""

    predicate: Predicate
    clauses: list[Clause]
    title: str

    @property
    def span(self) -> Span:
        return Span(self.clauses[0].source, self.clauses[0].start, self.clauses[-1].end)


def document_symbols(view: View) -> list[Symbol]:
    runs = _runs(view.grammar, view.source)
    if len(runs) > _MOST_SYMBOLS:
        runs = first_runs(view.grammar, view.source)[:_MOST_SYMBOLS]
    has_room = sum(len(run.clauses) for run in runs) <= _MOST_SYMBOLS
    return [_symbol(run, has_room and 1 < len(run.clauses) <= _MOST_CHILDREN) for run in runs]


def workspace_symbols(
    query: str, folders: Sequence[Path], buffers: Mapping[Path, str]
) -> list[Symbol]:
    """Those whose names hold the query's characters in order."""

    def matches(run: ClauseRun) -> bool:
        rest = iter(run.title.casefold())
        return all(character in rest for character in query.casefold())

    runs = filter(matches, _workspace_runs(folders, buffers))
    return [_symbol(run, lists_clauses=False) for run in islice(runs, _MOST_SYMBOLS)]


def folds(view: View) -> list[Fold]:
    """The clauses of one predicate, a clause of several lines, and a block of comments."""
    layout = view.layout
    if layout is None:
        return []
    text = layout.source.text
    long_clauses = (
        clause.span
        for clause in (*layout.directives, *layout.clauses)
        if text.find("\n", clause.start, clause.end) > 0
        or text.find("\r", clause.start, clause.end) > 0
    )
    runs = (run.span for run in _runs(view.grammar, layout.source) if len(run.clauses) > 1)
    code = [Fold(*_lines(span), False) for span in (*runs, *long_clauses)]
    # Editors fold one range a line, so the first and largest is kept.
    by_line: dict[int, Fold] = {}
    for fold in (*code, *(Fold(*lines, True) for lines in _comment_blocks(layout))):
        if fold.last_line > fold.first_line and len(by_line) < _MOST_FOLDS:
            by_line.setdefault(fold.first_line, fold)
    return sorted(by_line.values())


def _runs(grammar: Grammar, source: Source) -> list[ClauseRun]:
    owners = {
        clause: predicate
        for predicate, families in grammar.definitions.items()
        for family in families
        for clause in family.clauses
        if clause.source is source
    }
    in_order = ((owners[clause], clause) for clause in grammar.program.clauses if clause in owners)
    runs = []
    for predicate, run in groupby(in_order, key=itemgetter(0)):
        checkpoint()
        runs.append(
            ClauseRun(
                predicate,
                [clause for _, clause in run],
                predicate.written(grammar.program.notation),
            )
        )
    return runs


def first_runs(grammar: Grammar, source: Source) -> list[ClauseRun]:
    """One for each predicate that has clauses in the file."""
    first: dict[Predicate, ClauseRun] = {}
    for run in _runs(grammar, source):
        first.setdefault(run.predicate, run)
    return list(first.values())


def _workspace_runs(folders: Sequence[Path], buffers: Mapping[Path, str]) -> Iterator[ClauseRun]:
    """Of the open files, the grammars in the folders, and all that those load."""
    seen: set[Path] = set()
    for path in (*buffers, *islice(grammars_below(folders), _MOST_FILES)):
        with suppress(FileError):
            grammar = None if path in seen else Compilation(path, buffers=buffers).grammar
            for source in grammar.program.sources if grammar else ():
                if grammar and resolved(source.path) not in seen:
                    seen.add(resolved(source.path))
                    yield from first_runs(grammar, source)


def _symbol(run: ClauseRun, lists_clauses: bool) -> Symbol:
    is_nonterminal = run.predicate.is_nonterminal
    children = [
        Symbol(shorten(clause.span.text, 60), "clause", clause.span, definition_span(clause))
        for clause in {clause.start: clause for clause in run.clauses if lists_clauses}.values()
    ]
    return Symbol(
        run.title,
        "nonterminal" if is_nonterminal else "predicate",
        run.span,
        definition_span(run.clauses[0]),
        counted(len(run.clauses), "rule" if is_nonterminal else "clause"),
        children,
    )


def _comment_blocks(layout: FileLayout) -> Iterator[tuple[int, int]]:
    block: tuple[int, int] | None = None
    for comment in layout.comments():
        first, last = _lines(comment)
        if layout.source.text[layout.source.line_starts[first] : comment.start].strip():
            continue
        if block and block[1] + 1 < first:
            yield block
            block = None
        block = block[0] if block else first, last
    if block:
        yield block


def _lines(span: Span) -> tuple[int, int]:
    return span.line - 1, span.source.position(span.end)[0] - 1
