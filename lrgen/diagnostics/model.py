"""What a file in `codes` provides."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from textwrap import dedent

from lrgen.diagnostics.context import CheckContext
from lrgen.support.diagnostic import Diagnostic


@dataclass(frozen=True, eq=False)
class Check:
    code: str
    severity: str
    """As the documentation states it."""
    summary: str
    find: Callable[[CheckContext], Iterable[Diagnostic]]
    advice: str
    """Markdown. It and the examples are indented as they stand in the source."""
    faulty: str
    mended: str
    other_files: Mapping[str, str] = field(default_factory=dict)
    """What the examples need beside them, by name."""
    stops_generation: bool = False
    """Whether its errors do. Such a check needs neither inverted rules nor tables."""

    @property
    def explanation(self) -> str:
        parts = [f"{self.summary} Severity: {self.severity}.", unindented(self.advice)]
        examples = {"Faulty": self.faulty, "Mended": self.mended}
        examples |= {f"Beside both, `{name}`": text for name, text in self.other_files.items()}
        parts += [
            f"{name}:\n\n```prolog\n{unindented(text)}\n```" for name, text in examples.items()
        ]
        return "\n\n".join(parts)


def unindented(text: str) -> str:
    return dedent(text).strip("\n")
