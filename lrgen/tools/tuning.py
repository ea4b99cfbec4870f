"""Measures what lookahead and training buy, on examples that training has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.compiler.display.entries import count_entries
from lrgen.compiler.tables.storage import dump_tables
from lrgen.diagnostics.conflicts.tracing import count_conflicts
from lrgen.generator.forest import Work
from lrgen.generator.lambdas import LambdaGenerator, generator_for
from lrgen.pipeline import Compilation
from lrgen.support.errors import LimitError
from lrgen.terms import Term, variant_key
from lrgen.tools.sampling import sample

_SAMPLE_SIZE = 300
_HELD_OUT_EVERY = 3
_DEEPEST_TRIED = 3
_TOLERATED_WASTE = 0.01
"""The share of reductions by which a smaller table may fall short of the best."""
_WORTH_A_CHANGE = 1.25
"""A new setting, or one more file of examples to keep up, must make tables this much smaller."""
_LARGE_GAIN = 0.1
"""The share of reductions that training on a mere sample must save, to be worth collecting for."""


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
    lfs, generator = [pair.lf for pair in sample(compilation, _SAMPLE_SIZE)], compilation.generator
    if isinstance(generator, LambdaGenerator):
        return [form for form in map(generator.served_form, lfs) if form is not None]
    return lfs


def split_examples(examples: Sequence[Term]) -> Split:
    """Holds out every third, from the first. A repeated example counts once."""
    distinct = list({variant_key(each): each for each in examples}.values())
    training = [each for place, each in enumerate(distinct) if place % _HELD_OUT_EVERY]
    return Split(training, distinct[::_HELD_OUT_EVERY])


def measure(
    compilation: Compilation, lookahead: int, training: Sequence[Term], held_out: Sequence[Term]
) -> Measurement:
    """Raises LimitError if the tables would be too large."""
    tables = compilation.executed.compiler.compile(lookahead, examples=training)
    generator = generator_for(tables)
    work = Work()
    for lf in held_out:
        work = work.plus(generator.forest(lf).work())
    sizes = len(tables.states), count_entries(tables), len(dump_tables(tables))
    return Measurement(lookahead, len(training), *sizes, count_conflicts(tables), *work)


def measurements(compilation: Compilation, split: Split) -> Iterator[Measurement]:
    """Each lookahead, untrained and then trained, until more could not help or passes a limit.

    Where more could not help, the grammar's own lookahead is still measured, to compare with.
    """
    for lookahead in range(max(_DEEPEST_TRIED, compilation.lookahead) + 1):
        try:
            plain = measure(compilation, lookahead, (), split.held_out)
            yield plain
            if not plain.conflicts and not plain.discarded:
                if lookahead < compilation.lookahead:
                    yield measure(compilation, compilation.lookahead, (), split.held_out)
                return
            if split.training:
                yield measure(compilation, lookahead, split.training, split.held_out)
        except LimitError:
            if lookahead == 0:
                raise
            return


def in_use(compilation: Compilation, found: Sequence[Measurement]) -> Measurement | None:
    """The grammar's own setting, if it was measured."""
    own = compilation.lookahead, bool(compilation.grammar.settings.examples)
    return next((each for each in found if (each.lookahead, each.trained_on > 0) == own), None)


def recommend(
    found: Sequence[Measurement], current: Measurement | None = None, *, is_sample: bool = False
) -> Measurement:
    """The smallest tables among those that discard about as little as any, or else no change."""
    best = min(found, key=lambda each: each.discarded)
    untrained = [each for each in found if not each.trained_on]
    plain = min(untrained, key=lambda each: each.discarded, default=best)
    if is_sample and plain.discarded - best.discarded < _LARGE_GAIN * plain.reductions:
        found, best = untrained, plain
    tolerated = best.discarded + _TOLERATED_WASTE * best.reductions
    good = [each for each in found if each.discarded <= tolerated]
    smallest = min(good, key=lambda each: each.bytes * (_WORTH_A_CHANGE if each.trained_on else 1))
    if current and current in good and current.bytes <= smallest.bytes * _WORTH_A_CHANGE:
        return current
    return smallest
