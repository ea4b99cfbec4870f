"""Training examples that cannot be used."""

from collections.abc import Iterator

from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.diagnostics.places import FEW
from lrgen.generator.training_set import Skipped
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import FileError, LimitError
from lrgen.syntax import Hint

CODE = "example-skipped"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    hints = context.grammar.settings.examples
    if not hints or context.compilation.options.examples or context.grammar.start is None:
        return
    try:
        skipped = context.compilation.training_set.skipped
    except LimitError:
        return  # It is reported as limit-exceeded.
    except FileError as error:
        at_fault = (hint for path, hint in hints if str(error).startswith(f"{path}:"))
        span = next(at_fault, hints[0][1]).argument_span
        yield Diagnostic(CODE, Severity.WARNING, span, str(error))
        return
    for path, hint in hints if not context.error_codes else ():
        if lines := [example for example in skipped if example.path == path]:
            yield _report(hint, lines)


def _report(hint: Hint, skipped: list[Skipped]) -> Diagnostic:
    count = "1 example" if len(skipped) == 1 else f"{len(skipped):,} examples"
    lines = [f"Training skips {count} in {hint.argument}."]
    lines += [f"Line {example.line}: {example.reason}" for example in skipped[:FEW]]
    if len(skipped) > FEW:
        lines.append("`lrgen compile` lists the rest.")
    return Diagnostic(CODE, Severity.WARNING, hint.argument_span, "\n".join(lines))


CHECK = Check(
    CODE,
    "warning",
    "Some training examples cannot be used, or their file cannot be read.",
    find,
    tier=Tier.CONFLICTS,
    advice="""
        Training skips a line that is not a term or has no sentence; `lrgen explain` says why. If
        the file that `% lrgen: examples` names, relative to the grammar, cannot be read, no
        tables can be compiled.
    """,
    faulty="""
        % lrgen: examples weather.lf
        s(rain) --> [it, rains].
    """,
    mended="""
        % lrgen: examples weather.lf
        s(rain) --> [it, rains].
        s(snow) --> [it, snows].
    """,
    other_files={"weather.lf": "rain\nsnow"},
)
