"""Hover on a rule, on a nonterminal, and on a functor in a logical form."""

import re
from collections.abc import Container, Sequence
from contextlib import suppress
from threading import Event

from lrgen.compiler.display.rules import GAP, InvertedDisplay, NormalRule, normal_rule
from lrgen.compiler.normal_form.roles import RuleKind
from lrgen.engine.builtins import BUILTINS, why_unsupported
from lrgen.engine.prolog import Direction
from lrgen.engine.prolog.predicates import is_debugging_output
from lrgen.engine.rules import Predicate
from lrgen.grammar.calls import IN_PROLOGS_ORDER, META_PREDICATES
from lrgen.ide.actions import CodeAction
from lrgen.ide.analysis import View, time_limit
from lrgen.ide.layout import FileLayout
from lrgen.ide.markup import Markup
from lrgen.ide.uses import (
    Use,
    clauses_saying,
    features_of,
    inverted_rules_saying,
    inverted_rules_through,
    is_said_as_written,
    members_in,
    normal_rules_of,
)
from lrgen.support.errors import LrgenError
from lrgen.support.files import resolved
from lrgen.support.prose import counted
from lrgen.support.source import Span
from lrgen.syntax import Clause, read_program
from lrgen.terms import NIL, Term, functor
from lrgen.terms.writing import write_term
from lrgen.tools.sampling import phrases_of

_MOST_LINES = 4
_MOST_ALTERNATIVES = 2
_DOC_WIDTH = 400
_SAMPLING_SECONDS = 0.5
_WITHOUT_INVERTED_RULES = (
    "It needs no inverted rule of its own: where it applies, it is solved when a rule above it is "
    "reduced."
)
_LEFT_TO_MATCHING = (
    "The tables leave it out: it joins tuples, or may use a function twice or not at all. "
    "A meaning that needs it is matched against the rules, which is slower."
)
_JUDGING = {
    Direction.PURE: "",
    Direction.PARSE: " A sentence is right if Prolog, given its words, finds the logical form.",
    Direction.GENERATE: " A sentence is right if Prolog, given the logical form, finds its words.",
}
_MODES = re.compile(r"([a-z]\w*(?:\([^()]*\))?): ")
_META_MODES = {"t": "?", "?": "?", "-": "-"}
_GAP_NOTE = "A ... B: phrases made together, but placed apart"


def hover(view: View, offset: int, is_markdown: bool) -> tuple[str, Span] | None:
    """The text, and what it is about."""
    page = Markup(is_markdown, "fcfg" if view.notation.name == "fcfg" else "dcg")
    span = _describe(view, offset, page)
    return (str(page), span) if span else None


def _describe(view: View, offset: int, page: Markup) -> Span | None:
    layout = view.layout
    clause = layout.clause_at(offset) if layout else None
    found = view.occurrence_at(offset)
    if found and isinstance(found.symbol, Predicate) and offset < found.span.end:
        _predicate(view, found.symbol, page)
        is_own = found.symbol.is_nonterminal and found.symbol in view.grammar.definitions
        if clause and found.is_definition:
            _direction(view, page)
            _rule(view, clause, page)
        elif is_own and (clause is None or view.grammar.reading.span):
            _direction(view, page)
        return found.span
    for hint in view.grammar.program.hints:
        span = hint.span
        is_here = span.source is view.source and span.start <= offset < span.end
        if is_here and hint.name in ("direction", "start") and _direction(view, page):
            return span
    named = view.functor_at(offset)
    if named and _functor(view, named[0], page, is_in_rule=clause is not None):
        return named[1]
    if layout and clause and clause not in layout.directives:
        _direction(view, page)
        _rule(view, clause, page)
        return clause.span
    return None


def _direction(view: View, page: Markup) -> bool:
    """False where the question does not arise."""
    if view.notation.name == "fcfg" or view.analysis.is_fragment:
        return False
    direction, reason, span = view.grammar.reading
    if span:
        place = page.text(f"{span.source.path.name}:{span.line}")
        reason = re.sub(r"^this(?: cut| goal)?", lambda _: page.code(span.text), reason)
        reason += f" ({place})"
    page.add(f"Direction: {page.strong(direction)}, since {reason}.{_JUDGING[direction]}")
    return True


def _predicate(view: View, predicate: Predicate, page: Markup) -> None:
    clauses = view.grammar.clauses(predicate)
    title = page.strong(predicate.written(view.notation))
    if not clauses:
        _predefined(view, predicate, page)
        return
    facts = [title, counted(len(clauses), "rule" if predicate.is_nonterminal else "clause")]
    with suppress(LrgenError), time_limit(_SAMPLING_SECONDS, Event()):
        phrases = phrases_of(view.compilation, predicate, 1) if predicate.is_nonterminal else ()
        facts += [f"as in “{page.text(phrase)}”" for phrase in phrases if phrase]
    page.add(" · ".join(facts))
    if features := features_of(view.notation, predicate):
        page.add(f"Features: {', '.join(map(page.code, features))}")
    layout = view.analysis.layout(resolved(clauses[0].source.path))
    if layout and (comment := layout.doc_comment(clauses[0])):
        page.add(page.text(comment, _DOC_WIDTH))


def _predefined(view: View, predicate: Predicate, page: Markup) -> None:
    title = page.strong(predicate.written(view.notation))
    key = predicate.name, predicate.arity
    call = (predicate.name, *[NIL] * predicate.arity) if predicate.arity else predicate.name
    if families := view.grammar.families(predicate):
        page.add(f"{title} comes from a library.")
        _library_comment([clause for family in families for clause in family.clauses], page)
    elif not predicate.is_nonterminal and (builtin := BUILTINS.get(key)):
        page.add(f"{title} is built in.")
        page.add_code(_mode(predicate, inputs) for inputs in builtin.modes)
        page.add(page.text(builtin.summary))
        if any(builtin.modes):
            page.add(f"It can run once the arguments marked {page.code('+')} are known.")
    elif meta := META_PREDICATES.get(predicate):
        page.add(f"{title} is built in.")
        marks = (_META_MODES.get(mark, ":") for mark in meta.arguments)
        page.add_code([f"{predicate.name}({', '.join(marks)})"])
        order = " It runs as Prolog would run it." if predicate in IN_PROLOGS_ORDER else ""
        page.add(page.text(meta.summary) + order)
    elif not predicate.is_nonterminal and is_debugging_output(call, {}):
        page.add(f"{title} is built in. It is for debugging: here it succeeds, and prints nothing.")
    elif not predicate.is_nonterminal and (reason := why_unsupported(*key)):
        page.add(f"{title} is not supported: {page.text(reason, _DOC_WIDTH)}")
    else:
        page.add(f"{title} is not defined in this grammar.")


def _mode(builtin: Predicate, inputs: Container[int]) -> str:
    marks = ("+" if place in inputs else "?" for place in range(1, builtin.arity + 1))
    return f"{builtin.name}({', '.join(marks)})".removesuffix("()")


def _library_comment(clauses: Sequence[Clause], page: Markup) -> None:
    """The modes that the comment starts with, or else the first clauses; then the comment."""
    source = clauses[0].source
    program = read_program(source.path, buffers={resolved(source.path): source.text})
    comment = FileLayout(program, program.main).doc_comment(clauses[0])
    if modes := _MODES.match(comment):
        page.add_code([modes[1]])
    else:
        page.add_code(clause.span.text for clause in clauses[:_MOST_LINES])
    if summary := comment[modes.end() if modes else 0 :]:
        page.add(page.text(summary, _DOC_WIDTH))


def _rule(view: View, clause: Clause, page: Markup) -> None:
    if view.analysis.is_fragment:
        page.add("No grammar that loads this file was found. Open one to see what this rule does.")
        return
    normal = view.normal
    rules = normal_rules_of(normal, clause)
    if not rules:
        page.add("The start goal does not reach this rule.")
        return
    for rule in rules[:_MOST_ALTERNATIVES]:
        shown = normal_rule(normal, *rule)
        page.add(f"{page.strong(_title(shown.kind))}: {_flow(shown, page)}")
        note = ": HEAD with THE REST" if shown.semantic_head and " with " in shown.text else ""
        if note or is_said_as_written(view.notation):
            page.add_code([f"{shown.text}  {view.notation.comment} normal form{note}"])
    if len(rules) > _MOST_ALTERNATIVES:
        page.add(f"… and {counted(len(rules) - _MOST_ALTERNATIVES, 'more alternative')}.")
    if inverted := view.analysis.inverted:
        uses = inverted_rules_through(inverted, view.executed_rules(clause))
        if uses:
            _inverted_rules(view, uses, "Part of", page)
            _states(view, uses, page)
        elif (execution := view.compilation.execution) and clause in execution.left_out:
            page.add(_LEFT_TO_MATCHING)
        else:
            page.add(_WITHOUT_INVERTED_RULES)
    elif not view.analysis.is_complete:
        page.add("Its inverted rules and states are still being compiled.")


def _title(kind: RuleKind) -> str:
    return f"Rule {kind}" if kind is RuleKind.WITHOUT_MEANING else f"{kind.capitalize()} rule"


def _flow(rule: NormalRule, page: Markup) -> str:
    core = page.code(rule.core or "''")
    if rule.semantic_head:
        return f"its meaning {core} comes from the semantic head {page.code(rule.semantic_head)}."
    return {
        RuleKind.FUNCTOR_INTRODUCING: f"it says {core}.",
        RuleKind.ARGUMENT_FILLING: f"it hands its meaning {core} on to another of its arguments.",
        RuleKind.OPEN: f"{core} is whatever the logical form has there.",
        RuleKind.WITHOUT_MEANING: "it says no part of the logical form.",
    }[rule.kind]


def _functor(view: View, term: Term, page: Markup, is_in_rule: bool) -> bool:
    """In a rule, a name that nothing says is left to the hover of that rule."""
    name, arity = functor(term)
    if not is_said_as_written(view.notation):
        return not is_in_rule and _mentions(view, term, page)
    title = page.strong(f"{write_term(name)}/{arity}")
    inverted = view.analysis.inverted
    if inverted is None:
        return False
    uses = inverted_rules_saying(view.normal, inverted, name, arity)
    if uses:
        _inverted_rules(view, uses, f"{title} is said by", page)
        _states(view, uses, page)
    elif not is_in_rule:
        page.add(f"No inverted rule has {title} as its functor.")
    return bool(uses) or not is_in_rule


def _mentions(view: View, term: Term, page: Markup) -> bool:
    if clauses := clauses_saying(view.normal, term):
        page.add(f"{page.strong(str(functor(term)[0]))} is in {counted(len(clauses), 'rule')}:")
        page.add_code(clause.span.text for clause in clauses[:_MOST_LINES])
    return bool(clauses)


def _inverted_rules(view: View, uses: Sequence[Use], lead: str, page: Markup) -> None:
    compilation = view.executed
    display = InvertedDisplay(compilation.normal, compilation.inverted)
    count = sum(len(members_in(display, use)) for use in uses)
    page.add(f"{lead} {counted(count, 'inverted rule')}:")
    shown = (display.rule(use.number, members_in(display, use)[0]) for use in uses[:_MOST_LINES])
    lines = [rule.text for rule in shown]
    if lines:
        has_gap = any(GAP in line for line in lines)
        page.add_code([*lines, f"{view.notation.comment} {_GAP_NOTE}"] if has_gap else lines)
    _offer_rest(count - len(lines), CodeAction.SHOW_INVERTED, page)


def _states(view: View, uses: Sequence[Use], page: Markup) -> None:
    if view.analysis.tables is None:
        if not view.analysis.is_complete:
            page.add("Its states are still being compiled.")
        return
    finder = view.analysis.state_finder
    states = finder.states_of(use.number for use in uses)
    if states:
        by_pattern: dict[str, list[str]] = {}
        for state in states[:_MOST_LINES]:
            by_pattern.setdefault(finder.pattern(state), []).append(str(state + 1))
        entries = (
            f"{'states' if numbers[1:] else 'state'} {', '.join(numbers)} by {page.code(pattern)}"
            for pattern, numbers in by_pattern.items()
        )
        page.add(f"Reached in {'; '.join(entries)}.")
        _offer_rest(len(states) - _MOST_LINES, CodeAction.SHOW_STATES, page)
    member = next((use.member for use in uses if use.member is not None), None)
    lexicon = view.executed.normal.lexicon
    if states and member is not None and (number := lexicon.class_of(member)) is not None:
        first, size = (
            page.code(view.notation.write(lexicon.representative(number))),
            len(lexicon.classes[number]),
        )
        page.add(f"In states, {first} stands for all {size:,} entries of this lexical class.")


def _offer_rest(count: int, action: str, page: Markup) -> None:
    if count > 0:
        page.add(f"… and {count:,} more: use the code action “{action}”.")
