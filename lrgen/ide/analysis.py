"""One version of one grammar, and what has been found out about it so far."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from stat import S_ISREG
from threading import Event, Lock, Timer
from typing import NamedTuple

from lrgen.compiler.inversion.model import InvertedGrammar
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.model import Tables
from lrgen.diagnostics.checking import check_fragment, check_in_tiers, is_fragment
from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.diagnostics.context import Tier
from lrgen.grammar.model import Grammar
from lrgen.ide.dialects import dialect_of
from lrgen.ide.layout import FileLayout
from lrgen.ide.moving import moved
from lrgen.ide.occurrences import Occurrence, Occurrences
from lrgen.ide.selection import Selection, select_in_examples, select_in_grammar
from lrgen.ide.uses import StateFinder, Use, functor_at, normal_rules_of
from lrgen.pipeline import Compilation, Options
from lrgen.support.cancellation import cancellable
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import Cancelled, FileError, LimitError, LrgenError
from lrgen.support.files import resolved
from lrgen.support.lazy import Lazy
from lrgen.support.prose import as_prose
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause, Notation, read_text
from lrgen.terms import Term

_CLOCK_TICK_NS = 2 * 10**9
"""On the coarsest file systems, two writes this close together can get the same time stamp."""


class Status(NamedTuple):
    lookahead: int
    states: int | None
    conflicts: int | None


class Analysis:
    """Any thread may ask about it. One at a time may `run` it."""

    def __init__(
        self,
        root: Path,
        buffers: Mapping[Path, str],
        lookahead: int | None = None,
        earlier: "Analysis | None" = None,
    ) -> None:
        """`earlier` is the version before an edit. Its diagnostics stand in for pending tiers."""
        options, reusable = Options(lookahead=lookahead), earlier.compilation if earlier else None
        self.root = root
        self.compilation: Compilation = Compilation(root, options, buffers, earlier=reusable)
        self.sources: dict[Path, Source] = {}
        """By resolved path; empty until the grammar is read."""
        self.inverted: InvertedGrammar | None = None
        self.tables: Tables | None = None
        self.errors: Sequence[Diagnostic] = ()
        """Those that stop generation."""
        self.diagnostics: Sequence[Diagnostic] | None = None
        """None until the first tier is ready."""
        self.kept: Sequence[Diagnostic] = ()
        """Those of `diagnostics` that were found in an earlier version."""
        self.example_failures: dict[Path, tuple[Source, Sequence[Diagnostic]]] = {}
        """For an open example file, the text that was run and the lines that failed."""
        self.is_complete = False
        self._tiers: Mapping[Tier, Sequence[Diagnostic]] = earlier._tiers if earlier else {}
        self._stamps: dict[Path, object] | None = None
        """For each file that matters, its state on disk when it was last seen to be as read."""
        self._layouts: dict[Path, FileLayout] = {}
        self._reading = Lock()

    def read(self) -> Grammar:
        with self._reading:
            grammar = self.compilation.grammar
            if self._stamps is None:
                program = grammar.program
                self.sources = {resolved(source.path): source for source in program.sources}
                self._stamps = {
                    **{resolved(path): _stamp(path) for path, _ in grammar.settings.examples},
                    **dict.fromkeys(map(resolved, program.missing)),
                    **dict.fromkeys(self.sources, "unchecked"),
                }
            return grammar

    def compile(self) -> Compilation:
        """The compilation that generates, with all its tables. Raises LrgenError at a limit."""
        self.read()
        executed = self.compilation.executed
        self.inverted = executed.inverted
        self.tables = executed.tables
        return executed

    def run(self) -> Iterator[None]:
        """Pauses whenever a tier has brought `diagnostics` up to date."""
        try:
            self.read()
        except FileError as error:
            self.fail(str(error))
            return
        kept = {} if self.is_fragment else moved(self._tiers, self.sources)
        fresh: dict[Tier, Sequence[Diagnostic]] = {}
        for tier, diagnostics in self._tiers_in_turn():
            if tier is Tier.STATIC:
                self.errors = [found for found in diagnostics if found.severity is Severity.ERROR]
            # An error keeps the later tiers from looking, and most half-typed rules are errors.
            if diagnostics or not self.errors:
                fresh[tier] = diagnostics
                kept.pop(tier, None)
            self._report(fresh, kept)
            yield
        if not self.is_fragment:
            with suppress(LrgenError):
                self.compile()
        self.is_complete = True

    def fail(self, message: str) -> None:
        """Ends the analysis of a grammar that cannot be analysed at all."""
        self._report({Tier.STATIC: [failure(Source(self.root, ""), message)]}, {})
        self.is_complete = True

    def depends_on(self, path: Path) -> bool:
        return self._stamps is None or path in self._stamps

    def has_read(self, source: Source) -> bool:
        """Whether the grammar holds this very text, under that resolved path."""
        return source.path in self.sources and self.sources[source.path].text == source.text

    def changed_files(self) -> list[Path]:
        """The files on disk that are no longer as they were read, or have come or gone."""
        changed = []
        for path, seen in (stamps := self._stamps or {}).items():
            if path in self.compilation.buffers or (stamp := _stamp(path)) == seen:
                continue
            if not self._is_as_read(path):
                changed.append(path)
            elif stamp and time.time_ns() - stamp[0] > _CLOCK_TICK_NS:
                stamps[path] = stamp
        return changed

    def failures_in(self, examples: Source) -> Sequence[Diagnostic] | None:
        """None until this very text has been run."""
        source, failures = self.example_failures.get(examples.path, (None, None))
        return failures if source is examples else None

    def status(self) -> Status:
        if self.tables is None:
            return Status(self.compilation.lookahead, None, None)
        conflicts = sum(diagnostic.code == CONFLICT for diagnostic in self.diagnostics or ())
        return Status(self.compilation.lookahead, len(self.tables.states), conflicts)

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

    def _tiers_in_turn(self) -> Iterable[tuple[Tier, list[Diagnostic]]]:
        if self.is_fragment:
            return [(Tier.STATIC, check_fragment(self.compilation))]
        return check_in_tiers(self.compilation)

    def _report(
        self, fresh: Mapping[Tier, Sequence[Diagnostic]], kept: Mapping[Tier, Sequence[Diagnostic]]
    ) -> None:
        self._tiers = {**fresh, **kept}
        self.kept = [diagnostic for tier in kept.values() for diagnostic in tier]
        self.diagnostics = sorted(
            (diagnostic for tier in self._tiers.values() for diagnostic in tier),
            key=lambda diagnostic: diagnostic.span.start,
        )

    def _is_as_read(self, path: Path) -> bool:
        with suppress(FileError):
            return path in self.sources and self.has_read(Source(path, read_text(path)))
        return False


@dataclass(frozen=True)
class View:
    """One file of a grammar, or a file of its examples. The grammar is read when first needed."""

    analysis: Analysis
    document: Source
    """The editor's text, under its resolved path."""
    holds_examples: bool = False
    prose: bool = False
    """Whether sentences are shown and saved as prose."""

    def written(self, sentence: str) -> str:
        return as_prose(sentence) if self.prose else sentence

    @property
    def grammar(self) -> Grammar:
        return self.analysis.read()

    @property
    def compilation(self) -> Compilation:
        self.analysis.read()
        return self.analysis.compilation

    @property
    def normal(self) -> NormalForm:
        return self.compilation.normal

    @property
    def notation(self) -> Notation:
        return self.grammar.program.notation

    @property
    def layout(self) -> FileLayout | None:
        """None in an example file."""
        return self.analysis.layout(self.document.path)

    @property
    def source(self) -> Source:
        layout = self.layout
        return layout.source if layout else self.document

    @property
    def executed(self) -> Compilation:
        """The grammar that is inverted, which differs where meanings are lambda terms."""
        return self.compilation.executed

    def executed_rules(self, clause: Clause) -> list[Use]:
        """The rules of `executed` that come from a clause."""
        executed = self.executed
        if executed is self.compilation:
            return normal_rules_of(executed.normal, clause)
        place = clause.span_at((2,))
        twins = (twin for twin in executed.program.clauses if twin.span_at((2,)) == place)
        return [rule for twin in twins for rule in normal_rules_of(executed.normal, twin)]

    def occurrence_at(self, offset: int) -> Occurrence | None:
        layout = self.layout
        return self.analysis.occurrences.at(layout, offset) if layout else None

    def functor_at(self, offset: int) -> tuple[Term, Span] | None:
        return functor_at(self.normal, self.layout or self.source, offset)

    def selection(self, span: Span) -> Selection:
        if layout := self.layout:
            return select_in_grammar(layout, span)
        return select_in_examples(span, dialect_of(self.notation))


def failure(source: Source, message: str) -> Diagnostic:
    """The diagnostic of a file that cannot be analysed at all. It has no code."""
    return Diagnostic("", Severity.ERROR, Span(source, 0, 0), message)


@contextmanager
def time_limit(seconds: float, stop: Event) -> Iterator[None]:
    """Sets `stop` when the time is up. The work that this ends raises `LimitError`."""
    is_up = Event()

    def expire() -> None:
        is_up.set()
        stop.set()

    timer = Timer(seconds, expire)
    timer.daemon = True
    timer.start()
    try:
        with cancellable(stop):
            yield
    except Cancelled:
        if is_up.is_set():
            raise LimitError(f"there was no answer within {seconds:g} seconds") from None
        raise
    finally:
        timer.cancel()


def _stamp(path: Path) -> tuple[int, ...] | None:
    with suppress(OSError, ValueError):
        if S_ISREG((status := path.stat()).st_mode):
            return max(status.st_mtime_ns, status.st_ctime_ns), status.st_size, status.st_ino
    return None
