"""A default start goal in which any of several arguments could be the logical form."""

from collections.abc import Iterator

from lrgen.compiler.normal_form.positions import Position
from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.places import line_on_top, quoted
from lrgen.engine.rules import Predicate
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.terms import Var
from lrgen.terms.writing import write_term

CODE = "ambiguous-start"
_MAX_CHOICES = 8


def find(context: CheckContext) -> Iterator[Diagnostic]:
    start = context.grammar.start
    if start is None or start.span is None or not start.is_default or context.start_is_doubtful:
        return
    name, arity, _ = predicate = start.goal.predicate
    if arity < 2:
        return

    def richness(place: int) -> tuple[int, int]:
        return context.normal.flow.carries(Position(predicate, ((name, arity, place),))), place

    places = sorted(range(1, arity + 1), key=richness, reverse=True)[:_MAX_CHOICES]
    hints = {place: start_hint(predicate, place) for place in places}
    fixes = tuple(
        Fix(
            f"Take argument {place} as the logical form", (line_on_top(context.program.main, hint),)
        )
        for place, hint in hints.items()
    )
    likely = (
        "If that is right" if places[0] == arity else f"Argument {places[0]} looks likelier. If so"
    )
    message = (
        f"Which argument of {quoted(start.span)} is the logical form? The last is assumed.\n"
        f"{likely}, add the line `{hints[places[0]]}`."
    )
    yield Diagnostic(CODE, Severity.WARNING, start.span, message, fixes=fixes)


def start_hint(predicate: Predicate, place: int) -> str:
    """The line that starts at the predicate, with the logical form in that argument."""
    parts = [Var("LF" if number == place else "_") for number in range(1, predicate.arity + 1)]
    goal = write_term((predicate.name, *parts), names={part: part.name for part in parts})
    return f"% lrgen: start {goal}"


CHECK = Check(
    CODE,
    "warning",
    "No hint names the start goal, and the first rule's head has several arguments.",
    find,
    advice="""
        lrgen takes the last argument for the logical form, which may be wrong. Mark the right one
        with `LF` in a hint, as in `% lrgen: start s(LF, _, present)`.
    """,
    faulty="""
        s(S, Tense) --> np(X), vp(X^S, Tense).
        np(ann)                --> [ann].
        vp(X^hums(X), present) --> [hums].
    """,
    mended="""
        % lrgen: start s(LF, _)
        s(S, Tense) --> np(X), vp(X^S, Tense).
        np(ann)                --> [ann].
        vp(X^hums(X), present) --> [hums].
    """,
)
