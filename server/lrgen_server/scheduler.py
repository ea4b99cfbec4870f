"""Analyses the open grammars one at a time, the one edited last first; then example files."""

import asyncio
import gc
import logging
from collections.abc import Callable
from threading import Event
from typing import TypeVar

from lrgen import ide
from lrgen_server.publisher import Publisher
from lrgen_server.workspace import Job, Workspace, in_thread

Result = TypeVar("Result")

_PAUSE_SECONDS = 0.3
_OBJECTS_WORTH_COLLECTING = 100_000

_log = logging.getLogger("lrgen")


class Scheduler:
    def __init__(self, workspace: Workspace, publisher: Publisher) -> None:
        self._workspace = workspace
        self._publisher = publisher
        self._task: asyncio.Task[None] | None = None
        self._collection: asyncio.TimerHandle | None = None
        self._has_news = False
        self._running: tuple[Job, Event] | None = None

    def wake(self) -> None:
        """Work on a grammar that has changed is dropped, and work on another one gives way."""
        self._has_news = True
        if self._collection:
            self._collection.cancel()
        if self._running:
            job, stop = self._running
            # A job is over once it is dropped, and while its example files are run.
            if job.is_over or self._latest_needs_analysis():
                stop.set()
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())
            # A failure reaches the log at once, through the loop's exception handler.
            self._task.add_done_callback(lambda task: task.cancelled() or task.result())

    def _latest_needs_analysis(self) -> bool:
        latest = next(reversed(self._workspace.files()), None)
        root = self._publisher.roots.get(latest, latest) if latest else None
        return root is not None and root not in self._workspace.jobs

    async def _work(self) -> None:
        workspace = self._workspace
        while self._has_news:
            roots = await workspace.roots()
            self._has_news = False
            files = workspace.files()
            wanted = [root for path in reversed(files) if (root := roots[path])]
            workspace.keep_only(wanted)
            self._publisher.set_roots(roots)
            for root in wanted:
                if not self._has_news and not (job := workspace.job_for(root)).is_over:
                    await self._analyse(job)
            for path, document in files.items():
                if not self._has_news and document.holds_examples and (owner := roots[path]):
                    await self._run_examples(workspace.job_for(owner), document.source)
        if gc.get_count()[0] > _OBJECTS_WORTH_COLLECTING:
            self._collection = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, gc.collect)

    async def _analyse(self, job: Job) -> None:
        analysis, loop = job.analysis, asyncio.get_running_loop()

        def report() -> None:
            if not job.is_stale:
                self._publisher.publish(analysis)
                job.announce()

        def run() -> bool:
            for _ in analysis.run():
                loop.call_soon_threadsafe(report)
            return True

        try:
            if not await self._attempt(job, run):
                return
        except Exception as error:
            analysis.fail(_bug(error, analysis))
        if not job.is_stale:
            report()
            job.finish()
            self._publisher.conclude(analysis)

    async def _run_examples(self, job: Job, examples: ide.Source) -> None:
        analysis = job.analysis
        if analysis.failures_in(examples) is None:
            try:
                failures = await self._attempt(job, lambda: ide.run_examples(analysis, examples))
            except Exception as error:
                failures = [ide.failure(examples, _bug(error, analysis))]
            if failures is not None and not job.is_stale:
                analysis.example_failures[examples.path] = examples, failures
                self._publisher.publish_files([examples.path])

    async def _attempt(self, job: Job, work: Callable[[], Result]) -> Result | None:
        """None if the work gave way."""
        stop = Event()
        self._running = job, stop
        try:
            return await in_thread(work, stop)
        except ide.Cancelled:
            return None
        finally:
            self._running = None


def _bug(error: Exception, analysis: ide.Analysis) -> str:
    _log.exception("cannot analyse %s", analysis.root)
    return f"lrgen failed on this file, which is a bug in lrgen: {error!r}"
