"""Compares what a logical form gives with what an example expects of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from lrgen.diagnostics.examples.matching import holds, written_forms
from lrgen.diagnostics.explaining import why_not
from lrgen.pipeline import Compilation
from lrgen.support.errors import GoalError, LimitError, ReadError
from lrgen.syntax import read_lf
from lrgen.terms import Term

SHOWN = 10
"""How many sentences are kept to show."""


@dataclass(frozen=True)
class Comparison:
    lf: Term | None = None
    """None if it could not be read, or its sentences cannot be known."""
    sentences: tuple[str, ...] = ()
    """The first few."""
    has_more: bool = False
    missing: tuple[str, ...] = ()
    unexpected: tuple[str, ...] = ()
    """Those found among the first few, where the set of sentences must be exact."""
    undecided: tuple[str, ...] = ()
    """Expected sentences that could be neither found nor ruled out among so many."""
    problem: str | None = None

    @property
    def has_failed(self) -> bool:
        return bool(self.problem or self.missing or self.unexpected)


def compare(
    compilation: Compilation, lf_text: str, expected: Sequence[str], *, is_exact: bool = False
) -> Comparison:
    generator = compilation.generator
    most = SHOWN + (len(expected) if is_exact else 0)
    try:
        lf = read_lf(lf_text, compilation.program.operators)
        first = list(islice(generator.sentences(lf), most + 1))
    except ReadError as error:
        return Comparison(problem=f"cannot read the logical form: {error}")
    except (GoalError, LimitError) as error:
        return Comparison(problem=str(error))

    if not first and (expected or not is_exact):
        cause = why_not(generator, lf, compilation.normal, compilation.inverted)
        return Comparison(lf, missing=tuple(expected), problem=f"no sentence: {cause.message}")
    forms = [written_forms(each) for each in first]
    seen = {each for some in forms for each in some}
    verdicts: dict[str, bool | None] = {each: False for each in expected if each not in seen}
    if verdicts and len(first) > most:
        forest = generator.forest(lf)
        verdicts = {each: holds(forest, each) for each in verdicts}
    wanted = set(expected)
    others = (each for each, some in zip(first, forms, strict=True) if wanted.isdisjoint(some))
    return Comparison(
        lf,
        tuple(first[:SHOWN]),
        len(first) > SHOWN,
        tuple(each for each, verdict in verdicts.items() if verdict is False),
        tuple(islice(others, SHOWN + 1)) if is_exact else (),
        tuple(each for each, verdict in verdicts.items() if verdict is None),
    )
