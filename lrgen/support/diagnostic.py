"""What lrgen tells an author about a grammar."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from lrgen.support.source import Span


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


@dataclass(frozen=True)
class Related:
    span: Span
    message: str


@dataclass(frozen=True)
class Fix:
    """A repair that an editor can offer: each span is replaced by its text."""

    title: str
    edits: tuple[tuple[Span, str], ...]


@dataclass(frozen=True)
class Diagnostic:
    code: str
    severity: Severity
    span: Span
    message: str
    """Plain text. The first line stands alone; further lines give the evidence."""
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()
    details: Mapping[str, str | int | None] = field(default_factory=dict)
    """Further fields of `check --format json`."""
