"""An inline example that does not hold."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.diagnostics.places import listed, quoted
from lrgen.support.diagnostic import Diagnostic, Severity

if TYPE_CHECKING:
    from lrgen.diagnostics.examples.comparison import Outcome

CODE = "example-failed"
_SHOWN = 3


def find(context: CheckContext) -> Iterator[Diagnostic]:
    if context.program.inline_examples and not context.error_codes and context.has_tables:
        from lrgen.diagnostics.examples.comparison import check_inline_examples

        for outcome in check_inline_examples(context.compilation):
            yield from _failures(outcome)


def _failures(outcome: "Outcome") -> Iterator[Diagnostic]:
    lf = outcome.example.lf
    if outcome.problem is not None:
        yield Diagnostic(CODE, Severity.ERROR, lf, outcome.problem)
        return
    given = [f'"{sentence}"' for sentence in outcome.sentences[:_SHOWN]]
    if outcome.has_more or len(outcome.sentences) > _SHOWN:
        given.append("more")
    for span in outcome.missing:
        message = f'{quoted(lf)} does not give "{span.text}".\nIt gives {listed(given)}.'
        yield Diagnostic(CODE, Severity.ERROR, span, message)


CHECK = Check(
    CODE,
    "error",
    "An example has no sentence, or lacks one that it should have.",
    find,
    tier=Tier.EXAMPLES,
    advice="""
        A comment `%? LF` is an example, and each `%= sentence` line after it is a sentence that
        the logical form must give. It may give others too. Mend the grammar, or the example if the
        change was meant.

        In an editor, the lines of an open example file (`.lf`) that `lrgen test` would fail get
        this code too. `lrgen check` runs only the inline examples.

        A failed example does not stop generation. Examples are not run while the grammar has
        other errors.
    """,
    faulty="""
        %? hums(ann)
        %= ann hums
        s(hums(X)) --> np(X), [hum].
        np(ann)    --> [ann].
    """,
    mended="""
        %? hums(ann)
        %= ann hums
        s(hums(X)) --> np(X), [hums].
        np(ann)    --> [ann].
    """,
)
