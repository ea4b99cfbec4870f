"""An inline example that does not hold."""

from collections.abc import Iterator

from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.support.diagnostic import Diagnostic

CODE = "example-failed"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    if context.program.inline_examples and not context.error_codes and context.can_generate:
        from lrgen.diagnostics.examples.comparison import check_inline_examples

        outcomes = check_inline_examples(context.compilation)
        if any(outcome.found.has_failed for outcome in outcomes):
            from lrgen.diagnostics.examples.faults import locate_faults

            yield from (fault.diagnostic for fault in locate_faults(context.compilation, outcomes))


CHECK = Check(
    CODE,
    "error",
    "An example has no sentence, or lacks one that it should have.",
    find,
    tier=Tier.EXAMPLES,
    advice="""
        A comment `%? LF` is an example, and each `%= sentence` line after it is a sentence that
        the logical form must give. They are not run while the grammar has other errors.

        Examples that fail for one cause are one fault. lrgen ranks the rules by how they figure in
        failing and passing examples, and tries one-token edits on the likeliest: another variable,
        swapped arguments, a near name, another feature value, a missing constituent. If all
        examples hold with an edit, the diagnostic marks that token. If not, it marks the first
        failing example and guesses at the rules. Only the examples vouch for a repair, so read it.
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
