"""Fits a conflict's evidence into two narrow columns."""

from collections.abc import Sequence
from typing import TypeAlias

from lrgen.diagnostics.conflicts.forks import shared_length

Row: TypeAlias = tuple[str, str]
"""A label and its text."""

_WIDTH = 84
_CONTEXT = 24
"""How much is shown on either side of the place where two rules begin to differ."""


def laid_out(headline: str, rows: Sequence[Row]) -> str:
    return "\n".join([headline, *(f"  {line}" for line in columns(rows))])


def columns(rows: Sequence[Row]) -> list[str]:
    width = max((len(label) for label, _ in rows), default=0)
    return [f"{label:<{width}}  {text}" for label, text in rows]


def clipped(text: str) -> str:
    return text if len(text) <= _WIDTH else f"{text[: _WIDTH - 3]}..."


def excerpts(rules: Sequence[str]) -> list[str]:
    """Each rule, or of a long one the part in which it differs from the rule most like it."""
    return [_excerpt(rule, [each for each in rules if each != rule]) for rule in rules]


def _excerpt(rule: str, others: Sequence[str]) -> str:
    shared = max((shared_length(rule, each) for each in others), default=0)
    if len(rule) <= _WIDTH or shared <= _WIDTH - _CONTEXT:
        return clipped(rule)
    earliest = shared - _CONTEXT
    start = max(earliest, rule.find(" ", earliest, shared) + 1)
    return clipped(f"... {rule[start:]}")
