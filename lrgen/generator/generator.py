"""Generates from tables: by the fast path where the cache has the answer, else by the driver."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from lrgen.compiler.tables.model import Spacing, Tables
from lrgen.generator.cache import Cache
from lrgen.generator.driver import Driver
from lrgen.generator.fast_path import CacheMiss, fast_walk
from lrgen.generator.forest import Node, Work, work_done
from lrgen.generator.runtime import Runtime
from lrgen.generator.sentences import Derivation, Reader
from lrgen.terms import Term


@dataclass(frozen=True)
class Forest:
    """All that one walk found."""

    runtime: Runtime
    root: Node
    reduced: list[Node]
    steps: Mapping[int, float]
    """By reduction, the solver's steps on its residual. A cached reduce action takes none."""

    def derivations(self) -> Iterator[Derivation]:
        """One for each sentence. Then raises GoalError or LimitError if there may be others."""
        if self.root.signature.is_sentence:
            yield from Reader(self.runtime.spelling).derivations(self.root, 0)
        for answer in self.root.signature.answers:
            if answer.error:
                raise answer.error.exception()

    def sentences(self) -> Iterator[str]:
        spelling = self.runtime.spelling
        # Only where words and characters mix can different pieces come out as the same text.
        seen: set[str] = set()
        for derivation in self.derivations():
            sentence = derivation.strings(spelling)[0]
            if sentence not in seen:
                if spelling.spacing is Spacing.MIXED:
                    seen.add(sentence)
                yield sentence

    def work(self) -> Work:
        return work_done(self.root, self.reduced, self.runtime.tables)


class Generator:
    """Safe to share between threads. It pickles as its tables."""

    has_exact_forests = True
    """Whether a forest's nodes hold all of the logical form's sentences, and no others."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.runtime = Runtime(tables)
        self._finish = self.runtime.spelling.finish
        self._empty_cache()

    def __reduce__(self) -> tuple[type["Generator"], tuple[Tables]]:
        return Generator, (self.tables,)

    def forest(self, lf: Term) -> Forest:
        if self._cache.is_full:
            self._empty_cache()
        driver = Driver(self.runtime, self._cache)
        return Forest(self.runtime, driver.run(lf), driver.reduced, driver.allowance.spent)

    def first(self, lf: Term) -> str | None:
        try:
            result = self._fast_walk(lf)
            if result[0].is_sentence:
                return self._finish(result[1])
        except (CacheMiss, RecursionError):
            pass
        return next(self.forest(lf).sentences(), None)

    def sentences(self, lf: Term) -> Iterator[str]:
        try:
            result = self._fast_walk(lf)
            if result[0].is_only_sentence:
                return iter((self._finish(result[1]),))
            if result[0].is_sentence:
                return self._paraphrases(lf, self._finish(result[1]))
        except (CacheMiss, RecursionError):
            pass
        return self.forest(lf).sentences()

    def _paraphrases(self, lf: Term, first: str) -> Iterator[str]:
        yield first
        yield from islice(self.forest(lf).sentences(), 1, None)

    def _empty_cache(self) -> None:
        cache = Cache(self.tables)
        self._fast_walk = fast_walk(self.runtime, cache)
        self._cache = cache
