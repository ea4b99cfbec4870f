"""What a grammar's `% lrgen:` comments ask for."""

from dataclasses import dataclass
from pathlib import Path

from lrgen import limits
from lrgen.diagnostic import Diagnostic, Severity
from lrgen.reading import Hint, Program

DEFAULT_LOOKAHEAD = 2
HINT_NAMES = ("start", "lookahead", "examples", "allow")


@dataclass(frozen=True)
class Settings:
    start: Hint | None
    lookahead: int
    examples: tuple[tuple[Path, Hint], ...]
    errors: tuple[Diagnostic, ...]


def read_settings(program: Program) -> Settings:
    """Only the main file has a say, so that a grammar may load another one."""
    start = None
    lookahead = DEFAULT_LOOKAHEAD
    examples = []
    errors = []
    for hint in program.hints:
        if hint.name not in HINT_NAMES:
            known = ", ".join(HINT_NAMES)
            errors.append(invalid_hint(hint, f"`{hint.name}` is not a hint; the hints are {known}"))
        elif not hint.argument:
            errors.append(invalid_hint(hint, f"the hint `{hint.name}` needs an argument"))
        elif hint.span.source is not program.main:
            continue
        elif hint.name == "start":
            if start is not None:
                errors.append(invalid_hint(hint, f"line {start.span.line} already sets the start"))
            start = start or hint
        elif hint.name == "examples":
            examples.append((program.main.path.parent / hint.argument, hint))
        elif hint.name == "lookahead":
            if hint.argument in map(str, range(limits.LOOKAHEAD + 1)):
                lookahead = int(hint.argument)
            else:
                wanted = f"a whole number from 0 to the limit of {limits.LOOKAHEAD}"
                errors.append(invalid_hint(hint, f"the lookahead must be {wanted}"))
    return Settings(start, lookahead, tuple(examples), tuple(errors))


def invalid_hint(hint: Hint, message: str) -> Diagnostic:
    return Diagnostic("invalid-hint", Severity.ERROR, hint.span, message)
