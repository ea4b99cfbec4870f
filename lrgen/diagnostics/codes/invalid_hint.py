"""A `% lrgen:` comment that cannot be followed."""

from collections.abc import Iterator

from lrgen.diagnostics.allowing import ALWAYS_REPORTED, allowed_codes
from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import quoted
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.support.spelling import nearest

CODE = "invalid-hint"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    yield from (error for error in context.grammar.errors if error.code == CODE)
    for hint in context.program.hints:
        codes = list(allowed_codes(hint))
        for span in codes:
            if span.text in ALWAYS_REPORTED:
                message = (
                    f"{span.text} cannot be allowed: the grammar is unusable until it is mended."
                )
                yield Diagnostic(CODE, Severity.ERROR, span, message)
            elif span.text not in context.codes:
                meant = nearest(span.text, context.codes)
                advice = "`lrgen help` lists the codes. To add a remark, put another % before it."
                fixes = (Fix(f"Change to {meant}", ((span, meant),)),) if meant else ()
                advice = f"Did you mean {meant}?" if meant else advice
                message = f"{quoted(span)} is not the code of a diagnostic.\n{advice}"
                yield Diagnostic(CODE, Severity.ERROR, span, message, fixes=fixes)
                if meant is None:
                    break  # The rest is probably prose too.


CHECK = Check(
    CODE,
    "error",
    "A `% lrgen:` comment is not understood.",
    find,
    stops_generation=True,
    advice="""
        The hints are:

        - `% lrgen: start s(finite, LF)` names the start goal, once in a grammar.
        - `% lrgen: lookahead 2` sets the lookahead budget.
        - `% lrgen: examples train.lf` names a file of training examples.
        - `% lrgen: allow CODE, CODE` silences diagnostics.
        - `% lrgen: beta lam/2 app/2` makes logical forms beta-reduced lambda terms.
        - `# lrgen: meaning NAME`, in an `.fcfg` file, names the feature that holds the meaning.

        A remark can follow a hint after another `%`.
    """,
    faulty="""
        % lrgen: lookahead two
        s(rain) --> [it, rains].
    """,
    mended="""
        % lrgen: lookahead 2
        s(rain) --> [it, rains].
    """,
)
