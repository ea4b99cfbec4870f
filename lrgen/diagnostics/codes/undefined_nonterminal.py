"""A call of a nonterminal that has no rules."""

from collections.abc import Iterator
from functools import partial

from lrgen.diagnostics.context import Check, CheckContext, is_internal, nonterminals_called
from lrgen.diagnostics.places import each_or_once, quoted
from lrgen.engine.builtins import BUILTINS
from lrgen.engine.rules import Kind, Predicate
from lrgen.grammar.library import shipped_library_of
from lrgen.grammar.model import Grammar
from lrgen.grammar.translation import head_of
from lrgen.support.diagnostic import Diagnostic, Fix, Related, Severity
from lrgen.support.source import Span
from lrgen.support.spelling import slip_for
from lrgen.syntax import Clause, PrologNotation
from lrgen.terms import TermPath, functor, subterm_at
from lrgen.terms.writing import write_term

CODE = "undefined-nonterminal"

_Calls = dict[Predicate, dict[tuple[Clause, TermPath], None]]


def find(context: CheckContext) -> Iterator[Diagnostic]:
    grammar, start = context.grammar, context.grammar.start
    if start and start.span and _is_undefined(start.goal.predicate, context):
        yield _report(context, start.goal.predicate, Severity.ERROR, start.span, None)
    reached: _Calls = {}
    for rule in context.rules:
        for call in rule.body:
            if call.kind is Kind.NONTERMINAL and _is_undefined(call.predicate, context):
                places = ((clause, call.path) for clause in context.normal.clauses_of(rule))
                reached.setdefault(call.predicate, {}).update(dict.fromkeys(places))
    unreached: _Calls = {}
    for predicate, families in grammar.definitions.items():
        if start and predicate.is_nonterminal and predicate not in context.normal.reached:
            for family in families:
                for call in nonterminals_called(grammar, family):
                    if _is_undefined(call.predicate, context):
                        places = ((clause, call.path) for clause in family.clauses)
                        unreached.setdefault(call.predicate, {}).update(dict.fromkeys(places))
    for severity, calls in ((Severity.ERROR, reached), (Severity.HINT, unreached)):
        for predicate, found in calls.items():
            yield from each_or_once(list(found), partial(_at_call, context, predicate, severity))


def intended(wanted: Predicate, grammar: Grammar) -> Predicate | None:
    """The defined nonterminal that an undefined one is likeliest to stand for."""
    own = [predicate for predicate in grammar.definitions if predicate.is_nonterminal]
    namesakes = [predicate for predicate in own if predicate.name == wanted.name]
    if namesakes:
        return min(namesakes, key=lambda predicate: abs(predicate.arity - wanted.arity))
    # Among short names, letters in the wrong order are better evidence than a wrong letter.
    own.sort(key=lambda predicate: sorted(predicate.name) != sorted(wanted.name))
    if not isinstance(grammar.program.notation, PrologNotation):
        # A category's arity is only the number of its features.
        by_name = {predicate.name: predicate for predicate in own}
        return by_name.get(slip_for(wanted.name, by_name) or "")
    name = slip_for(
        wanted.name, (predicate.name for predicate in own if predicate.arity == wanted.arity)
    )
    return None if name is None else wanted._replace(name=name)


def _is_undefined(predicate: Predicate, context: CheckContext) -> bool:
    return not (
        predicate in context.grammar.defined
        or is_internal(predicate)
        or context.may_be_defined_unseen(predicate.name)
    )


def _at_call(
    context: CheckContext, wanted: Predicate, severity: Severity, place: tuple[Clause, TermPath]
) -> Diagnostic:
    clause, path = place
    # The name is further down in `call(np, X)` and `np : Sem`.
    for inner in (path, (*path, 1)):
        if functor(subterm_at(clause.term, inner) or "")[0] == wanted.name:
            name = clause.name_span_at(inner)
            return _report(context, wanted, severity, clause.span_at(path), name)
    return _report(context, wanted, severity, clause.span_at(path), None)


def _report(
    context: CheckContext, wanted: Predicate, severity: Severity, call: Span, name: Span | None
) -> Diagnostic:
    grammar = context.grammar
    plain, with_lists = (Predicate(wanted.name, wanted.arity + extra, False) for extra in (0, 2))
    meant = intended(wanted, grammar)
    span, fixes = name or call, []
    if not isinstance(grammar.program.notation, PrologNotation):
        advice = (
            f".\nWrite a production for it. If it is a word, put it in quotes: '{wanted.name}'."
        )
        if meant:
            advice = f". Did you mean {meant.name}?"
            start = Span(span.source, span.start, span.start + len(wanted.name))
            fixes = [Fix(f"Change to {meant.name}", ((name or start, meant.name),))]
    elif meant and meant.name == wanted.name:
        span = call
        count = f"{meant.arity} argument{'' if meant.arity == 1 else 's'}"
        advice = f", but {meant} is.\nIts rules have {count}, and this call has {wanted.arity}."
    elif plain in grammar.definitions:
        meant, span = plain, call
        advice = f", but the predicate {plain} is.\nCall it in braces, or define it with `-->`."
    elif with_lists in grammar.definitions:
        meant = with_lists
        advice = (
            f" by grammar rules.\nlrgen cannot follow the word lists that {with_lists} passes by "
            "hand: write its clauses with `-->`."
        )
    elif meant:
        advice = f". Did you mean {meant}?"
        if name:
            fixes = [Fix(f"Change to {meant.name}", ((name, write_term(meant.name)),))]
    elif plain in grammar.defined or (plain.name, plain.arity) in BUILTINS:
        message = f"{quoted(call)} is a goal, not a nonterminal: put it in braces."
        fix = Fix("Put the goal in braces", ((call, f"{{ {call.text} }}"),))
        return Diagnostic(CODE, severity, call, message, fixes=(fix,) if name else ())
    elif library := shipped_library_of(wanted):
        advice = f".\nWrite a rule for it, or `:- use_module(library({library})).`"
    elif wanted.arity == 0:
        advice = f".\nIf it is a word, put it in a list: [{write_term(wanted.name)}]."
    else:
        advice = ".\nWrite a rule for it, or load the file that has one."
    message = f"{wanted.written(grammar.program.notation)} is not defined{advice}"
    return Diagnostic(CODE, severity, span, message, _definition(meant, grammar), tuple(fixes))


def _definition(predicate: Predicate | None, grammar: Grammar) -> tuple[Related, ...]:
    if predicate is None:
        return ()
    clause = grammar.definitions[predicate][0].clauses[0]
    head = head_of(clause.term)
    return (
        Related(
            clause.span_at(head[1] if head else ()),
            f"{predicate.written(grammar.program.notation)} is defined here",
        ),
    )


CHECK = Check(
    CODE,
    "error, or hint in a rule that the start goal does not reach",
    "A rule calls a nonterminal that has no rules.",
    find,
    stops_generation=True,
    advice="""
        The number of arguments counts, so `np//1` is not `np//2`. A word without square brackets,
        or a goal without braces, is read as a nonterminal.
    """,
    faulty="""
        s(S) --> np(X), pv(X^S).
        np(ann)       --> [ann].
        vp(X^hums(X)) --> [hums].
    """,
    mended="""
        s(S) --> np(X), vp(X^S).
        np(ann)       --> [ann].
        vp(X^hums(X)) --> [hums].
    """,
)
