"""Measures what lookahead and training buy, on examples that training has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.conflicts import count_conflicts
from lrgen.display.entries import count_entries
from lrgen.errors import LimitError
from lrgen.generation.generator import Generator
from lrgen.generation.work import Work
from lrgen.pipeline import Compilation
from lrgen.sampling import sample
from lrgen.tables.storage import dump_tables
from lrgen.terms import Term, variant_key

_SAMPLE_SIZE = 300
_HELD_OUT_EVERY = 3
_DEEPEST_TRIED = 3
_TOLERATED_WASTE = 0.01
"""The share of reductions by which a smaller table may fall short of the best."""
_TRAINING_BURDEN = 1.25
"""Examples are one more file to keep up, so trained tables must be this much smaller to win."""


class Split(NamedTuple):
    training: Sequence[Term]
    held_out: Sequence[Term]


@dataclass(frozen=True)
class Measurement:
    lookahead: int
    trained_on: int
    states: int
    entries: int
    bytes: int
    conflicts: int
    reductions: int
    discarded: int


def sampled_examples(compilation: Compilation) -> list[Term]:
    """Random logical forms, the same on every run, for want of real ones."""
    return [pair.lf for pair in sample(compilation, _SAMPLE_SIZE)]


def split_examples(examples: Sequence[Term]) -> Split:
    """Holds out every third, from the first. A repeated example counts once."""
    distinct = list({variant_key(each): each for each in examples}.values())
    training = [each for place, each in enumerate(distinct) if place % _HELD_OUT_EVERY]
    return Split(training, distinct[::_HELD_OUT_EVERY])


def measure(
    compilation: Compilation, lookahead: int, training: Sequence[Term], held_out: Sequence[Term]
) -> Measurement:
    """Raises LimitError if the tables would be too large."""
    tables = compilation.compiler.compile(lookahead, examples=training)
    generator = Generator(tables)
    work = Work()
    for lf in held_out:
        work = work.plus(generator.forest(lf).work())
    sizes = len(tables.states), count_entries(tables), len(dump_tables(tables))
    return Measurement(lookahead, len(training), *sizes, count_conflicts(tables), *work)


def measurements(compilation: Compilation, split: Split) -> Iterator[Measurement]:
    """Each lookahead, untrained and then trained, until more could not help or passes a limit."""
    for lookahead in range(max(_DEEPEST_TRIED, compilation.lookahead) + 1):
        try:
            plain = measure(compilation, lookahead, (), split.held_out)
            yield plain
            if not plain.conflicts and not plain.discarded:
                return
            if split.training:
                yield measure(compilation, lookahead, split.training, split.held_out)
        except LimitError:
            if lookahead == 0:
                raise
            return


def recommend(found: Sequence[Measurement]) -> Measurement:
    """The smallest tables among those that discard about as little as any."""
    best = min(found, key=lambda each: each.discarded)
    tolerated = best.discarded + _TOLERATED_WASTE * best.reductions
    return min(
        (each for each in found if each.discarded <= tolerated),
        key=lambda each: each.bytes * (_TRAINING_BURDEN if each.trained_on else 1),
    )
