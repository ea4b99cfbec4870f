"""One version of one grammar, and what has been found out about it so far."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from threading import Event, Lock

from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics import check, check_fragment, errors_in, is_fragment
from lrgen.grammar.model import Grammar
from lrgen.ide.entrances import StateFinder
from lrgen.ide.example_files import failing_lines
from lrgen.ide.layout import FileLayout
from lrgen.ide.occurrences import Occurrences
from lrgen.pipeline import Compilation
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import FileError, LrgenError
from lrgen.support.files import resolved
from lrgen.support.lazy import Lazy
from lrgen.support.source import Source, Span

_PATIENCE_SECONDS = 2
_MOST_FAILING_LINES = 200


class Analysis:
    """Any thread may call `read`, `compile` and the `run`s, which block. The rest is the loop's."""

    def __init__(self, compilation: Compilation) -> None:
        self.compilation = compilation
        self.sources: dict[Path, Source] = {}
        self.inverted: InvertedGrammar | None = None
        self.tables: Tables | None = None
        self.diagnostics: Sequence[Diagnostic] | None = None
        self.errors: Sequence[Diagnostic] = ()
        """Those that stop generation. They are known before the tables are built."""
        self.example_reports: dict[Path, tuple[Source, Sequence[Diagnostic]]] = {}
        """For an open example file, the text that was run and the lines that failed."""
        self.is_stale = False
        self.is_over = asyncio.Event()
        """Set once the diagnostics are complete, or will never be."""
        self.requests: set[Event] = set()
        """The stop flags of work that an edit makes pointless."""
        self._has_reported = asyncio.Event()
        self._files: frozenset[Path] | None = None
        self._layouts: dict[Path, FileLayout] = {}
        self._reading = Lock()
        self._compiling = Lock()

    @property
    def root(self) -> Path:
        return self.compilation.path

    def depends_on(self, path: Path) -> bool:
        return self._files is None or path in self._files

    def failures_in(self, examples: Source) -> Sequence[Diagnostic] | None:
        """None until this very text has been run."""
        source, failures = self.example_reports.get(examples.path, (None, None))
        return failures if source is examples else None

    def drop(self) -> None:
        self.is_stale = True
        self.report((), is_complete=True)
        for stop in self.requests:
            stop.set()

    def report(self, diagnostics: Sequence[Diagnostic], is_complete: bool) -> None:
        self.diagnostics = diagnostics
        self._has_reported.set()
        if is_complete:
            self.is_over.set()

    async def first_report(self) -> None:
        """Waits for it, but not for long."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await self._has_reported.wait()

    def read(self) -> Grammar:
        with self._reading:
            grammar = self.compilation.grammar
            if self._files is None:
                program = grammar.program
                self.sources = {resolved(each.path): each for each in program.sources}
                others = (*program.missing, *(path for path, _ in grammar.settings.examples))
                self._files = frozenset((*self.sources, *map(resolved, others)))
            return grammar

    def compile(self) -> Compilation:
        """Raises LrgenError if the grammar passes a limit."""
        self.read()
        with self._compiling:
            self.inverted = self.compilation.inverted
            self.tables = self.compilation.tables
        return self.compilation

    def run(self, on_errors_known: Callable[[], object]) -> Sequence[Diagnostic]:
        try:
            self.read()
        except FileError as error:
            return [self.failure(str(error))]
        if self.is_fragment:
            return check_fragment(self.compilation)
        with self._compiling:
            self.errors = errors_in(self.compilation)
        on_errors_known()
        with suppress(LrgenError):
            self.compile()
        return check(self.compilation)

    def run_examples(self, examples: Source) -> Sequence[Diagnostic]:
        """After `run`. As with inline examples, none is run while the grammar has errors."""
        if self.errors or self.tables is None:
            return ()
        return list(islice(failing_lines(self.compilation, examples), _MOST_FAILING_LINES))

    def failure(self, message: str) -> Diagnostic:
        """For a grammar that cannot be analysed at all. It has no code."""
        return Diagnostic("", Severity.ERROR, Span(Source(self.root, ""), 0, 0), message)

    def layout(self, path: Path) -> FileLayout | None:
        program = self.read().program
        if path in self.sources and path not in self._layouts:
            self._layouts[path] = FileLayout(program, self.sources[path])
        return self._layouts.get(path)

    @Lazy
    def occurrences(self) -> Occurrences:
        return Occurrences(self.read())

    @Lazy
    def state_finder(self) -> StateFinder:
        return StateFinder(self.compile().tables)

    @Lazy
    def is_fragment(self) -> bool:
        """Whether the file is a part of a grammar that was not found."""
        self.read()
        return is_fragment(self.compilation)
