"""Measures what lookahead and training buy, and what the tables leave to search."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from lrgen.compiler.display.entries import count_entries
from lrgen.compiler.inversion.model import InvertedRule
from lrgen.compiler.normal_form.model import NormalForm
from lrgen.compiler.tables.storage import dump_tables
from lrgen.engine.rules import TERMINALS, Kind
from lrgen.generator.forest import Work
from lrgen.generator.lambdas import LambdaGenerator, generator_for
from lrgen.pipeline import Compilation
from lrgen.support.cancellation import Budget, OutOfSteps
from lrgen.support.errors import LimitError
from lrgen.support.source import Span
from lrgen.terms import Term, variant_key
from lrgen.tools.sampling import sample
from lrgen.tools.table_files import count_conflicts

_SAMPLE_SIZE = 300
_STEPS_TO_SAMPLE = 700_000
_HELD_OUT_EVERY = 3
_DEEPEST_TRIED = 3
_TOLERATED_WASTE = 0.01
"""The share of reductions by which a smaller table may fall short of the best."""
_WORTH_A_CHANGE = 1.25
"""A new setting, or one more file of examples to keep up, must make tables this much smaller."""
_LARGE_GAIN = 0.1
"""The share of reductions that training on a mere sample must save, to be worth collecting for."""
_WORTH_NAMING = 0.05
"""The share of all steps that a rule's search must take."""


class ExampleSplit(NamedTuple):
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


class Searched(NamedTuple):
    """Parts of one rule that the tables leave to the engine."""

    places: tuple[Span, ...]
    share: float
    """Of the steps on the held-out examples: one for each reduction, and the engine's."""


def searched_rules(compilation: Compilation, split: ExampleSplit) -> list[Searched]:
    """The rules that go on searching when the cache is warm, worst first."""
    executed = compilation.executed
    generator = generator_for(executed.tables_on_demand)
    steps: dict[tuple[Span, ...], float] = {}
    examples: Counter[tuple[Span, ...]] = Counter()
    total = 0.0
    for place, lf in enumerate((*split.training, *split.held_out), -len(split.training)):
        forest = generator.forest(lf)
        if place < 0:
            continue
        total += len(forest.reduced) + sum(forest.steps.values())
        blamed = set()
        for number, spent in forest.steps.items():
            if places := _searched_places(executed.inverted.rules[number], executed.normal):
                steps[places] = steps.get(places, 0) + spent
                blamed.add(places)
        examples.update(blamed)
    # What is searched just once is no worse than any reduction that is met for the first time.
    found = (Searched(at, steps[at] / total) for at, count in examples.items() if count > 1)
    return sorted((rule for rule in found if rule.share >= _WORTH_NAMING), key=lambda r: -r.share)


def _searched_places(rule: InvertedRule, normal: NormalForm) -> tuple[Span, ...]:
    """Where its residual calls and goals are written, recursive ones for preference."""
    definitions, sources = normal.definitions, normal.grammar.program.sources
    left = [part for part in rule.as_written if part.kind not in (*TERMINALS, Kind.ENTRY)]
    if not rule.sources:  # The goal's constituents could not be unfolded.
        called = (definitions.of(call.predicate) for call in left if call.is_call)
        heads = (
            rules[0].clause.span_at(rules[0].head.path)
            for rules in called
            if rules and rules[0].clause
        )
        return tuple(head for head in heads if head.source in sources)
    left = [
        part for part in left if part.is_call and part.predicate not in definitions.finite
    ] or left
    for source in (definitions.rules[number] for number in reversed(rule.sources)):
        own = [part for part in source.body if any(part is residual for residual in left)]
        if own and source.clause and source.clause.source in sources:
            return tuple(source.clause.span_at(part.path) for part in own)
    return ()


def sampled_examples(compilation: Compilation) -> list[Term]:
    """Random logical forms, the same on every run, for want of real ones."""
    pairs, generator = sample(compilation, _SAMPLE_SIZE), compilation.generator
    lfs: list[Term] = []
    with suppress(OutOfSteps):
        Budget(_STEPS_TO_SAMPLE).run(_STEPS_TO_SAMPLE, lambda: lfs.extend(lf for lf, _ in pairs))
    if isinstance(generator, LambdaGenerator):
        return [form for form in map(generator.served_form, lfs) if form is not None]
    return lfs


def split_examples(examples: Sequence[Term]) -> ExampleSplit:
    """Holds out every third, from the first. A repeated example counts once."""
    distinct = list({variant_key(lf): lf for lf in examples}.values())
    training = [lf for place, lf in enumerate(distinct) if place % _HELD_OUT_EVERY]
    return ExampleSplit(training, distinct[::_HELD_OUT_EVERY])


def measure(
    compilation: Compilation, lookahead: int, training: Sequence[Term], held_out: Sequence[Term]
) -> Measurement:
    """Raises LimitError if the tables would be too large."""
    tuned = compilation.tuned(lookahead, training)
    tables = tuned.tables
    generator = generator_for(tables)
    work = Work()
    for lf in held_out:
        work = work.plus(generator.forest(lf).work())
    sizes = len(tables.states), count_entries(tables), len(dump_tables(tables))
    return Measurement(lookahead, len(training), *sizes, count_conflicts(tuned), *work)


def measurements(compilation: Compilation, split: ExampleSplit) -> Iterator[Measurement]:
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
    return next((row for row in found if (row.lookahead, row.trained_on > 0) == own), None)


def recommend(
    found: Sequence[Measurement], current: Measurement | None = None, *, is_sample: bool = False
) -> Measurement:
    """The smallest tables among those that discard about as little as any, or else no change."""
    best = min(found, key=lambda row: row.discarded)
    untrained = [row for row in found if not row.trained_on]
    plain = min(untrained, key=lambda row: row.discarded, default=best)
    if is_sample and plain.discarded - best.discarded < _LARGE_GAIN * plain.reductions:
        found, best = untrained, plain
    tolerated = best.discarded + _TOLERATED_WASTE * best.reductions
    good = [row for row in found if row.discarded <= tolerated]
    smallest = min(good, key=lambda row: row.bytes * (_WORTH_A_CHANGE if row.trained_on else 1))
    if current and current in good and current.bytes <= smallest.bytes * _WORTH_A_CHANGE:
        return current
    return smallest
