"""The open documents, the grammar that each belongs to, and the work on those grammars."""

import asyncio
import time
from collections.abc import Callable, Collection, Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from threading import Event, Thread
from typing import TypeVar

from lrgen import ide

Result = TypeVar("Result")
Roots = dict[Path, Path | None]
"""For each open file, the main file of its grammar."""

QUICK_SECONDS = 0.5
"""An analysis that ends this soon is worth waiting for."""
_EXAMPLES_LANGUAGE = "lrgen-examples"


@dataclass(frozen=True)
class Document:
    uri: str
    """As the client spells it."""
    language: str
    version: int
    source: ide.Source

    @property
    def path(self) -> Path:
        """Resolved, so a file and a link to it are two documents with one path."""
        return self.source.path

    @property
    def holds_examples(self) -> bool:
        return self.language == _EXAMPLES_LANGUAGE or self.path.suffix in ide.EXAMPLE_SUFFIXES

    @cached_property
    def links(self) -> list[str]:
        return [] if self.holds_examples else ide.links_in(self.source.text)


@dataclass(frozen=True)
class ClientSettings:
    lookahead: int | None = None
    prose: bool = False


class Job:
    """An analysis, with what the event loop needs in order to wait for it and to stop it."""

    def __init__(self, analysis: ide.Analysis, is_slow: bool) -> None:
        self.analysis = analysis
        self.is_slow = is_slow
        """Until the job is over, this is a guess from the version before."""
        self.is_stale = False
        self.is_over = False
        """True once all diagnostics are published, or will never be."""
        self.requests: set[Event] = set()
        """The stop flags of work that an edit makes pointless."""
        self._began = time.monotonic()
        self._progress = asyncio.Event()

    def announce(self) -> None:
        """Wakes those who wait."""
        self._progress.set()
        self._progress.clear()

    def finish(self) -> None:
        if not self.is_over:
            has_taken_long = time.monotonic() - self._began > QUICK_SECONDS
            self.is_slow = has_taken_long or (self.is_slow and self.is_stale)
        self.is_over = True
        self.announce()

    def drop(self) -> None:
        self.is_stale = True
        self.finish()
        for stop in self.requests:
            stop.set()

    async def until(self, condition: Callable[[], object], age: float | None = None) -> None:
        """Waits for the condition, for the job's end, or until the job is `age` seconds old."""
        with suppress(TimeoutError):
            async with asyncio.timeout(age and self._began + age - time.monotonic()):
                while not (self.is_over or condition()):
                    await self._progress.wait()


class Workspace:
    """Belongs to the event loop. `on_change` is called when there may be new work."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.documents: dict[Path, Document] = {}
        """By the name that each was opened under. The one edited last comes last."""
        self.jobs: dict[Path, Job] = {}
        """By root."""
        self.settings = ClientSettings()
        self.just_edited: str | None = None
        """The URI of a document that the client will ask about anew without being told."""
        self._on_change = on_change
        self._earlier: dict[Path, Job] = {}
        self._search: asyncio.Task[Roots] | None = None

    def files(self) -> dict[Path, Document]:
        """For each open file, the document whose text counts: the one edited last."""
        latest: dict[Path, Document] = {}
        for document in self.documents.values():
            latest.pop(document.path, None)
            latest[document.path] = document
        return latest

    def buffers(self) -> dict[Path, str]:
        files = self.files().items()
        return {path: file.source.text for path, file in files if not file.holds_examples}

    def put(self, name: Path, document: Document) -> None:
        """A document was opened or edited."""
        before, is_edit = self.files().get(document.path), self.documents.pop(name, None)
        self.documents[name], self.just_edited = document, document.uri
        if not (is_edit and before and before.links == document.links):
            self._search = None
        if not document.holds_examples:
            # Merely opening a file that a grammar has loaded changes nothing.
            jobs = self._jobs_using(document.path)
            self._drop(job for job in jobs if is_edit or not job.analysis.has_read(document.source))
        self._on_change()

    def close(self, name: Path) -> None:
        if document := self.documents.pop(name, None):
            self._changed(document.path)

    def changed_on_disk(self, path: Path) -> None:
        document = self.files().get(path)
        if document is None or document.holds_examples:
            self._changed(path)

    def look_at_disk(self) -> None:
        """Many clients watch no files, and none watches all that a grammar may load."""
        for job in list(self.jobs.values()):
            for path in job.analysis.changed_files():
                self.changed_on_disk(path)

    def configure(self, settings: ClientSettings) -> None:
        if settings != self.settings:
            self.settings, self.just_edited = settings, None
            self._drop(self.jobs.values())
            self._on_change()

    async def roots(self) -> Roots:
        """As they are at the moment that this returns."""
        while True:
            if self._search is None:
                self._search = asyncio.create_task(self._find_roots())
            search = self._search
            roots = search.result() if search.done() else await asyncio.shield(search)
            if search is self._search:
                return roots

    def job_for(self, root: Path) -> Job:
        if root not in self.jobs:
            earlier = self._earlier.pop(root, None)
            before = earlier.analysis if earlier else None
            analysis = ide.Analysis(root, self.buffers(), self.settings.lookahead, before)
            self.jobs[root] = Job(analysis, is_slow=bool(earlier and earlier.is_slow))
        return self.jobs[root]

    def keep_only(self, roots: Collection[Path]) -> None:
        self._drop(job for root, job in self.jobs.items() if root not in roots)
        self._earlier = {root: kept for root, kept in self._earlier.items() if root in roots}

    def _changed(self, path: Path) -> None:
        self._search = self.just_edited = None
        self._drop(self._jobs_using(path))
        self._on_change()

    def _jobs_using(self, path: Path) -> list[Job]:
        return [job for job in self.jobs.values() if job.analysis.depends_on(path)]

    def _drop(self, jobs: Iterable[Job]) -> None:
        for job in list(jobs):
            self._earlier[job.analysis.root] = self.jobs.pop(job.analysis.root)
            job.drop()

    async def _find_roots(self) -> Roots:
        files, near = self.files(), ide.Neighbours(self.buffers())

        def root_of(document: Document) -> Path | None:
            find = near.grammar_for_examples if document.holds_examples else near.grammar_of
            return find(document.path)

        return await in_thread(lambda: {path: root_of(files[path]) for path in files}, Event())


async def in_thread(work: Callable[[], Result], stop: Event) -> Result:
    """Raises `Cancelled` once `stop` is set. Cancelling the caller sets it.

    Each call has its own thread, so that slow requests cannot use up a pool and stall the rest.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                with ide.cancellable(stop):
                    outcome.set_result(work())
            except StopIteration as error:  # asyncio would drop it, and leave the caller waiting.
                outcome.set_exception(RuntimeError(repr(error)))
            except Exception as error:
                outcome.set_exception(error.with_traceback(None) if stop.is_set() else error)

    Thread(target=run, daemon=True).start()
    try:
        return await asyncio.wrap_future(outcome)
    except asyncio.CancelledError:
        stop.set()
        raise
