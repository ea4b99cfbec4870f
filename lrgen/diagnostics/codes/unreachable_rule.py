"""A nonterminal or a rule that no sentence can use."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from lrgen.diagnostics.codes.ambiguous_start import start_hint
from lrgen.diagnostics.codes.undefined_nonterminal import intended
from lrgen.diagnostics.context import Check, CheckContext, is_internal, nonterminals_called
from lrgen.diagnostics.dead_rules import DeadRule, ValueUse, dead_rules, value_span
from lrgen.diagnostics.missing_arrows import MissingArrow, arrow_fixes
from lrgen.diagnostics.places import FEW, each_or_once, line_on_top, listed
from lrgen.engine.rules import Predicate
from lrgen.grammar.translation import head_of
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.syntax import Clause
from lrgen.terms import functor

CODE = "unreachable-rule"

_MAX_EDITS = 100


def find(context: CheckContext) -> Iterator[Diagnostic]:
    start = context.grammar.start
    if start is None or start.goal.predicate not in context.grammar.definitions:
        return
    if context.start_is_doubtful or context.lacks_a_file:
        return
    for lost in context.missing_arrows:
        yield from each_or_once(lost.clauses, partial(_lost_arrow, lost))
    yield from _out_of_reach(context, start.goal.predicate)
    # Any of these may hide the very rule that would match.
    if not (context.error_codes or context.unread or context.missing_arrows):
        yield from each_or_once(list(dead_rules(context)), partial(_dead_rule, context))


def _lost_arrow(lost: MissingArrow, clause: Clause) -> Diagnostic:
    predicate = lost.nonterminal._replace(is_nonterminal=False)
    if functor(clause.term) == (":-", 2):
        span, advice = clause.name_span_at(()), "`-->` was probably meant, not `:-`."
    else:
        span, advice = clause.span_at(()), "It may lack `-->` and its words."
    message = (
        f"This is no rule of {lost.nonterminal}: it defines the predicate {predicate}, which "
        f"nothing calls.\n{advice}"
    )
    severity = Severity.WARNING if lost.is_certain else Severity.HINT
    return Diagnostic(CODE, severity, span, message, fixes=arrow_fixes(clause))


def _dead_rule(context: CheckContext, dead: DeadRule) -> Diagnostic:
    notation = context.program.notation
    head, value = dead.rule.head, notation.write(dead.value)
    first, *others = clauses = context.normal.clauses_of(dead.rule)
    allowed = [f"`{notation.write(accepted)}`" for accepted in dead.allowed]
    allowed[FEW:] = ["others"] if allowed[FEW:] else []
    message = (
        f"No sentence can use this rule: where it has `{value}`, the calls of "
        f"{head.predicate.written(notation)} allow only {listed(allowed)}."
    )
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()
    if dead.nearest is not None:
        near, use = notation.write(dead.nearest), dead.allowed[dead.nearest]
        message += f"\nShould `{value}` and `{near}` be the same?"
        clause = use.rule.clause if context.is_written(use.rule) else None
        if clause and (place := value_span(clause, use.literal, dead.nearest)):
            related = (Related(place, f"this has `{near}`"),)
        fixes = _respelling(context, ValueUse(dead.rule, head), dead.value, dead.nearest)
        if not dead.is_misspelt_here:
            fixes = _respelling(context, use, dead.nearest, dead.value) + fixes
    if others:
        message += f"\nThe same holds for all {len(clauses):,} entries like it."
    span = value_span(first, head, dead.value) or first.span_at(head.path)
    return Diagnostic(CODE, Severity.HINT, span, message, related, fixes)


def _respelling(context: CheckContext, use: ValueUse, old: str, new: str) -> tuple[Fix, ...]:
    notation, clauses = context.program.notation, context.normal.clauses_of(use.rule)
    if not context.is_written(use.rule) or len(clauses) > _MAX_EDITS:
        return ()
    spans = (value_span(clause, use.literal, old) for clause in clauses)
    edits = tuple((span, notation.write(new)) for span in spans if span)
    return (Fix(f"Change {notation.write(old)} to {notation.write(new)}", edits),) if edits else ()


def _out_of_reach(context: CheckContext, start: Predicate) -> Iterator[Diagnostic]:
    grammar, reached = context.grammar, context.normal.reached
    calls = {
        predicate: {
            call.predicate for family in families for call in nonterminals_called(grammar, family)
        }
        for predicate, families in grammar.definitions.items()
        if predicate.is_nonterminal and predicate not in reached
    }
    if not calls:
        return
    undefined = (predicate for predicate in reached - grammar.defined if not is_internal(predicate))
    # Mending a syntax error or a misspelt call will bring these within reach.
    meant = [intended(predicate, grammar) for predicate in undefined]
    meant += [call for call in calls if call.name in context.unread_names]
    meant += [call for arrow in context.missing_arrows for call in arrow.calls]
    excused = _closure(filter(None, meant), calls)
    called = {callee for caller, callees in calls.items() for callee in callees if callee != caller}
    for predicate in calls:
        if predicate not in excused:
            clause = grammar.definitions[predicate][0].clauses[0]
            head = head_of(clause.term)
            why = (
                "Only rules that are out of reach call it"
                if predicate in called
                else "No other rule calls it"
            )
            unused, root = (name.written(context.program.notation) for name in (predicate, start))
            message = f"{unused} is not used in any sentence of {root}. {why}."
            fixes: tuple[Fix, ...] = ()
            if predicate not in called and _may_be_the_start(context, predicate, calls):
                hint = start_hint(predicate, predicate.arity)
                message += (
                    f"\nThe grammar starts at {start} because its rule comes first. "
                    f"To start here, add the line `{hint}`."
                )
                fixes = (Fix(f"Start at {predicate}", (line_on_top(context.program.main, hint),)),)
            span = clause.span_at(head[1] if head else ())
            yield Diagnostic(CODE, Severity.HINT, span, message, fixes=fixes)


def _may_be_the_start(
    context: CheckContext, predicate: Predicate, calls: Mapping[Predicate, set[Predicate]]
) -> bool:
    """Whether it has room for a logical form, and calls a start goal that nobody chose."""
    start = context.grammar.start
    if start is None or start.span is None or not start.is_default or predicate.arity == 0:
        return False
    return start.goal.predicate in _closure([predicate], calls)


def _closure(
    roots: Iterable[Predicate], calls: Mapping[Predicate, set[Predicate]]
) -> set[Predicate]:
    found, todo = set(), list(roots)
    for predicate in todo:
        if predicate not in found:
            found.add(predicate)
            todo += calls.get(predicate, ())
    return found


CHECK = Check(
    CODE,
    "hint, or warning for a grammar rule written with `:-`",
    "No sentence of the start goal can use a nonterminal or a rule.",
    find,
    advice="""
        Three things are marked:

        - A nonterminal that the start goal never reaches. Call it, remove it, or name another
          start goal with `% lrgen: start`.
        - A rule with a feature that no call allows, such as `sing` for `sg`, unless it is a spare
          form of a word that is in use.
        - An uncalled fact or `:-` clause that looks like a nonterminal's rule. It probably lacks
          `-->`.
    """,
    faulty="""
        s(hums(X))  --> np(X), [hums].
        np(ann)     --> [ann].
        adv(softly) --> [softly].
    """,
    mended="""
        s(hums(X, How)) --> np(X), [hums], adv(How).
        np(ann)         --> [ann].
        adv(softly)     --> [softly].
    """,
)
