"""Rules between which the tables cannot choose."""

from collections.abc import Iterator

from lrgen.diagnostics.codes import example_failed, not_invertible
from lrgen.diagnostics.conflicts import CONFLICT
from lrgen.diagnostics.context import Check, CheckContext, Tier
from lrgen.diagnostics.places import clause_at
from lrgen.engine.prolog import Direction
from lrgen.support.diagnostic import Diagnostic

CODE = CONFLICT


def find(context: CheckContext) -> Iterator[Diagnostic]:
    # Conflicts are shown by generating, which a rule that cannot be inverted would hold up.
    if not context.has_tables or any(not_invertible.find(context)):
        return
    # The sentences of a grammar that was written to generate do not come from the tables.
    if context.normal.grammar.reading.direction is Direction.GENERATE:
        return
    if not context.compilation.executed.tables.has_conflicts:
        return
    from lrgen.diagnostics.conflicts.diagnostics import conflict_diagnostics

    # A mistyped rule may compete with anything, and has a diagnostic already.
    faulty = [end.clauses[0] for end in context.flow_gaps]
    repairs = (fault for fault in context.reported if fault.code == example_failed.CODE)
    faulty += filter(None, (clause_at(context.program, r.span) for r in repairs if r.fixes))
    for conflict in conflict_diagnostics(context.compilation.executed):
        places = (conflict.span, *(related.span for related in conflict.related))
        if not any(
            clause.source is place.source and clause.start <= place.start < clause.end
            for clause in faulty
            for place in places
        ):
            yield conflict


CHECK = Check(
    CODE,
    "warning, or info for a paraphrase or an unclassified conflict",
    "Several rules fit one part of a logical form, as far as the tables look.",
    find,
    tier=Tier.CONFLICTS,
    advice="""
        The generator then tries them all. The diagnostic gives a small logical form that shows
        it, and one of these kinds:

        - `spurious`: all alternatives but one fail later, which only wastes work. The message
          gives the lookahead that removes it. If none does, train with `% lrgen: examples`.
        - `paraphrase`: they give different sentences, which is often meant.
        - `duplicate`: they give the same sentence twice. Remove one of the rules.
        - `unclassified`: the search for an example reached its limit. The rules may overlap, or
          goals in braces may keep them apart.

        Nothing is reported where agreement, or tests such as `N > 1` and `N < 0`, choose the
        rule. The tables still try both, so `compile --stats` and `tune` count those.
    """,
    faulty="""
        s(S) --> np(X), vp(X^S).
        np(ann)        --> [ann].
        vp(P)          --> iv(P).
        vp(X^leave(X)) --> [leaves].
        iv(X^leave(X)) --> [leaves].
    """,
    mended="""
        s(S) --> np(X), vp(X^S).
        np(ann)        --> [ann].
        vp(P)          --> iv(P).
        iv(X^leave(X)) --> [leaves].
    """,
)
