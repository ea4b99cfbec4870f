"""An application whose function is never a lambda."""

from collections.abc import Iterator

from lrgen.compiler.function_types import StuckApplication
from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import each_or_once, quoted
from lrgen.support.diagnostic import Diagnostic, Related, Severity

CODE = "irreducible-application"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    # A rule that could not be read, or that is called wrongly, may have held the lambda.
    if not (context.error_codes or context.unread) and (execution := context.compilation.execution):
        yield from each_or_once(execution.stuck, _report)


def _report(stuck: StuckApplication) -> Diagnostic:
    span = stuck.clause.span_at(stuck.path)
    if stuck.value is None:
        message = (
            f"{quoted(span)} is applied to a function, and that can never reduce.\n"
            f"The entries that can take its place are lambdas. Did you mean `\\P.P({span.text})`?"
        )
        return Diagnostic(CODE, Severity.WARNING, span, message)
    value = stuck.value[0].span_at(stuck.value[1])
    message = (
        f"{quoted(span)} is applied here, but it is never a lambda, so this can never reduce.\n"
        f"It holds terms such as {quoted(value)}. Are the function and its argument swapped?"
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, (Related(value, "it can be this"),))


CHECK = Check(
    CODE,
    "warning",
    "An application can never reduce, since its function is never a lambda.",
    find,
    notation="fcfg",
    advice="""
        The logical form then keeps the application, as in `kim(\\x.sing(x))`. Swap the function
        and its argument, or make the function a lambda. A DCG with the hint `beta` is checked too.
    """,
    faulty="""
        S[SEM=<?np(?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
        NP[SEM=<kim>] -> 'Kim'
        VP[SEM=<\\x.sing(x)>] -> 'sings'
    """,
    mended="""
        S[SEM=<?vp(?np)>] -> NP[SEM=?np] VP[SEM=?vp]
        NP[SEM=<kim>] -> 'Kim'
        VP[SEM=<\\x.sing(x)>] -> 'sings'
    """,
)
