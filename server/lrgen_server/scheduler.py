"""Analyses the open grammars one at a time, the one edited last first; then example files."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from lrgen.support.diagnostic import Diagnostic
from lrgen.support.errors import Cancelled
from lrgen.support.source import Source
from lrgen_server.analysis import Analysis
from lrgen_server.publisher import Publisher
from lrgen_server.threads import in_thread
from lrgen_server.workspace import Workspace

_SLOW_SECONDS = 0.5
"""Errors are published ahead of the rest only where the rest takes this long.

Elsewhere the warnings would vanish for a moment at each keystroke.
"""

_log = logging.getLogger("lrgen")


class Scheduler:
    def __init__(self, workspace: Workspace, publisher: Publisher) -> None:
        self._workspace = workspace
        self._publisher = publisher
        self._task: asyncio.Task[None] | None = None
        self._has_news = False
        self._running: tuple[Analysis, Event] | None = None
        self._slow: set[Path] = set()

    def wake(self) -> None:
        """Work on a grammar that has changed is dropped, and work on another one gives way."""
        self._has_news = True
        if self._running:
            analysis, stop = self._running
            # An analysis is over once it is dropped, and while its example files are run.
            if analysis.is_over.is_set() or self._latest_needs_analysis():
                stop.set()
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())
            # A failure reaches the log at once, through the loop's exception handler.
            self._task.add_done_callback(lambda task: task.cancelled() or task.result())

    def _latest_needs_analysis(self) -> bool:
        latest = next(reversed(self._workspace.documents), None)
        root = self._publisher.roots.get(latest, latest) if latest else None
        return root is not None and root not in self._workspace.analyses

    async def _work(self) -> None:
        workspace = self._workspace
        while self._has_news:
            roots = await workspace.roots()
            self._has_news = False
            wanted = [root for path in reversed(workspace.documents) if (root := roots[path])]
            workspace.keep_only(wanted)
            self._slow.intersection_update(wanted)
            self._publisher.set_roots(roots)
            for root in wanted:
                if self._has_news:
                    break
                if not (analysis := workspace.analysis_of(root)).is_over.is_set():
                    await self._analyse(analysis)
            for path, document in list(workspace.documents.items()):
                if self._has_news:
                    break
                if document.holds_examples and (owner := roots[path]):
                    await self._run_examples(workspace.analysis_of(owner), document.source)

    async def _analyse(self, analysis: Analysis) -> None:
        loop, began = asyncio.get_running_loop(), time.monotonic()
        delay = 0 if analysis.root in self._slow else _SLOW_SECONDS
        timers: list[asyncio.TimerHandle] = []

        def publish_errors() -> None:
            if not analysis.is_stale:
                self._slow.add(analysis.root)
                analysis.report(analysis.errors, is_complete=False)
                self._publisher.publish(analysis)

        def set_timer() -> None:
            timers.append(loop.call_later(delay, publish_errors))

        diagnostics = await self._attempt(
            analysis, lambda: analysis.run(lambda: loop.call_soon_threadsafe(set_timer))
        )
        while timers:
            timers.pop().cancel()
        if diagnostics is not None:
            if time.monotonic() - began < _SLOW_SECONDS:
                self._slow.discard(analysis.root)
            analysis.report(diagnostics, is_complete=True)
            self._publisher.publish(analysis)

    async def _run_examples(self, analysis: Analysis, examples: Source) -> None:
        if analysis.failures_in(examples) is None:
            failures = await self._attempt(analysis, lambda: analysis.run_examples(examples))
            if failures is not None:
                analysis.example_reports[examples.path] = examples, failures
                self._publisher.publish_files([examples.path])

    async def _attempt(
        self, analysis: Analysis, work: Callable[[], Sequence[Diagnostic]]
    ) -> Sequence[Diagnostic] | None:
        """None if the work gave way, or its grammar has changed since."""
        stop = Event()
        self._running = analysis, stop
        try:
            diagnostics = await in_thread(work, stop)
        except Cancelled:
            return None
        except Exception as error:
            _log.exception("cannot analyse %s", analysis.root)
            message = f"lrgen failed on this file, which is a bug in lrgen: {error!r}"
            diagnostics = [analysis.failure(message)]
        finally:
            self._running = None
        return None if analysis.is_stale else diagnostics
