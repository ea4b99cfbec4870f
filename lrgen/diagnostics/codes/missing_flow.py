"""A rule whose meaning comes from two constituents, or from none."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from lrgen.compiler.normal_form.flow import Carries, Flow
from lrgen.compiler.normal_form.positions import Position, core, descend, sites
from lrgen.compiler.normal_form.roles import role_of
from lrgen.diagnostics.context import Check, CheckContext
from lrgen.diagnostics.flow_gaps import FlowGap
from lrgen.diagnostics.places import each_or_once, listed, quoted
from lrgen.diagnostics.variables import as_name, is_variable_note
from lrgen.engine.prolog import Direction
from lrgen.engine.rules import Kind, Literal, Predicate, Rule
from lrgen.grammar.simple_parts import CALL
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Span
from lrgen.syntax import Clause
from lrgen.terms import Var, arguments, functor, subterms, variables

CODE = "missing-flow"


def find(context: CheckContext) -> Iterator[Diagnostic]:
    if context.grammar.reading.direction is Direction.GENERATE:
        return
    for end in context.flow_gaps:
        if end.is_head:
            yield from each_or_once(end.clauses, partial(_no_head, end))
    for rule in context.rules:
        if swapped := _swapped_abstraction(rule, context.normal.flow):
            yield from each_or_once(context.normal.clauses_of(rule), partial(_swapped, *swapped))
        if sum(literal.kind is Kind.NONTERMINAL for literal in rule.body) > 1:
            meaning, heads = _possible_heads(rule, context.normal.flow)
            if (
                len(heads) > 1
                and not _only_agrees(rule.head.predicate, context.normal.flow)
                and not _share_a_record(heads, context)
            ):
                report = partial(_several_heads, meaning, heads)
                yield from each_or_once(context.normal.clauses_of(rule), report)


def _possible_heads(rule: Rule, flow: Flow) -> tuple[str, list[Literal]]:
    role = role_of(rule, flow)
    carriers = [rule.body[index] for index in sorted(role.carriers)]
    meaning = role.core
    if type(meaning) is not Var or len(carriers) < 2 or any(c.is_marked_head for c in carriers):
        return "", []
    if any(
        functor(carrier.term)[0] == CALL and arguments(carrier.term)[0] is meaning
        for carrier in carriers
    ):
        # In `star(G) --> G, star(G)`, G is a phrase to call, which both must be given.
        return "", []
    return meaning.name, [
        carrier
        for carrier in carriers
        if carrier.kind is Kind.NONTERMINAL
        and flow.carried_by(carrier, meaning) > Carries.HANDS_ON
        and not _only_inspects(carrier, meaning, flow)
    ]


def _share_a_record(calls: list[Literal], context: CheckContext) -> bool:
    """Several constituents may well be given one record, and each say some of its fields."""
    records, definitions = context.program.notation.records, context.normal.definitions
    called = definitions.reachable(call.predicate for call in calls) if records.types else []
    heads = (rule.head.term for predicate in called for rule in definitions.of(predicate))
    return any(records.type_of(argument) for head in heads for argument in arguments(head))


def _only_inspects(call: Literal, meaning: Var, flow: Flow) -> bool:
    """As `stop(question(_)) --> [?]` does: it looks at the meaning, but says no part of it."""
    steps = next(steps for steps, part in sites(call.term) if part is meaning)
    found = (descend(rule.head.term, steps) for rule in flow.definitions.of(call.predicate))
    patterns = [core(candidate[0]) for candidate in found if candidate]
    parts = (part for pattern in patterns for part in arguments(pattern) or [pattern])
    return all(type(part) is Var and part.name.startswith("_") for part in parts)


def _only_agrees(predicate: Predicate, flow: Flow) -> bool:
    """Whether all its meaning is a feature, such as tense, that some phrase has beside its own."""
    position = flow.core_position(predicate)
    if position is None or flow.carries(position) > Carries.CONSTANT:
        return False
    for rule in flow.definitions.rules.values():
        calls = [literal for literal in (rule.head, *rule.body) if literal.kind is Kind.NONTERMINAL]
        cores = (flow.core_of(call) for call in calls if call.predicate == predicate)
        for feature in (meaning for meaning in cores if type(meaning) is Var):
            for call in (call for call in calls if flow.core_of(call) is not feature):
                found = (steps for steps, part in sites(call.term) if part is feature)
                places = (Position(call.predicate, steps) for steps in found)
                if any(
                    flow.carries(place) is Carries.CONSTANT
                    for place in places
                    if _is_aside(place, flow)
                ):
                    return True
    return False


def _is_aside(position: Position, flow: Flow) -> bool:
    own = flow.core_position(position.predicate)
    return own is not None and position.steps[: len(own.steps)] != own.steps


def _swapped_abstraction(rule: Rule, flow: Flow) -> tuple[Literal, int] | None:
    """A call and its argument, if that is `S^X` for `X^S` and S has no other source."""
    meaning = flow.core_of(rule.head)
    for call in rule.body if type(meaning) is Var else ():
        for place, argument in enumerate(arguments(call.term) if call.is_call else (), 1):
            match argument:
                case ("^", Var() as parameter, Var() as body) if parameter is meaning:
                    uses = Counter(
                        part
                        for literal in (rule.head, *rule.body)
                        for part in subterms(literal.term)
                        if type(part) is Var
                    )
                    if (
                        uses[parameter] == uses[body] == 2
                        and body not in variables(rule.head.term)
                        and flow.carried_by(call, parameter) <= Carries.HANDS_ON
                        and flow.carried_by(call, body) >= Carries.COMPOUND
                    ):
                        return call, place
    return None


def _swapped(call: Literal, place: int, clause: Clause) -> Diagnostic:
    span, parameter, body = (clause.span_at((*call.path, place, *end)) for end in ((), (1,), (2,)))
    message = (
        f"Nothing gives {parameter.text} a value: it is only the parameter of {quoted(span)}.\n"
        f"Did you mean `{body.text}^{parameter.text}`?"
    )
    return Diagnostic(CODE, Severity.WARNING, span, message)


def _several_heads(meaning: str, heads: list[Literal], clause: Clause) -> Diagnostic:
    first, *others = spans = [clause.span_at(other_head.path) for other_head in heads]
    message = (
        f"{listed([quoted(span) for span in spans])} {'both' if len(spans) == 2 else 'all'} carry "
        f"the rule's meaning, {meaning}.\n"
        "Put /*head*/ before the one to generate first. The sentences are the same either way."
    )
    related = tuple(Related(other, f"this carries {meaning} too") for other in others)
    fixes = tuple(
        Fix(
            f"Mark {quoted(span)} as the head",
            ((Span(span.source, span.start, span.start), "/*head*/ "),),
        )
        for span in spans
    )
    return Diagnostic(CODE, Severity.WARNING, first, message, related, fixes)


def _no_head(end: FlowGap, clause: Clause) -> Diagnostic:
    span, related = end.span(clause), end.related(clause)
    where = "Nothing" if end.name in end.variables.singletons else "In one branch, nothing"
    fixes = end.respellings(clause)
    if not related and (fixes := as_name(span, clause)):
        advice = f"{is_variable_note(span.text)}. As a name, write {span.text.lower()}."
    elif related:
        advice = f"Should {span.text} and {related[0].span.text} be the same variable?"
    else:
        advice = (
            f"Pass {span.text} to the constituent that says it, or write the meaning in its place."
        )
    message = (
        f"{where} gives {span.text} a value, so this rule says the same words for every meaning.\n"
        f"{advice}"
    )
    return Diagnostic(CODE, Severity.WARNING, span, message, related, tuple(fixes))


CHECK = Check(
    CODE,
    "warning",
    "It is unclear which constituent gives a rule its meaning: none does, or several do.",
    find,
    advice="""
        Where the head's meaning is a variable, one constituent should carry it: the semantic
        head.

        If none does, the rule fits every logical form. The cause is usually a misspelt variable.
        Write `_` in the head if you mean that.

        If several do, put `/*head*/` before the one that says most about the meaning. The mark
        changes the work done, never the sentences.
    """,
    faulty="""
        s(S) --> claim(S), [',', that, is], echo(S).
        claim(rain) --> [it, rains].
        echo(rain)  --> [il, pleut].
    """,
    mended="""
        s(S) --> /*head*/ claim(S), [',', that, is], echo(S).
        claim(rain) --> [it, rains].
        echo(rain)  --> [il, pleut].
    """,
)
