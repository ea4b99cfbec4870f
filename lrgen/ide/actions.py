"""What an author can do at a place: quick fixes, formatting, and the commands that apply."""

from collections.abc import Iterable, Iterator
from enum import StrEnum

from lrgen.diagnostics.allowing import allow_fixes
from lrgen.ide.analysis import View
from lrgen.ide.selection import Selection, line_span
from lrgen.support.diagnostic import Diagnostic, Fix
from lrgen.support.source import Span
from lrgen.tools.formatting import format_edits

_MOST_DIAGNOSTICS = 20


class CodeAction(StrEnum):
    GENERATE = "Generate from selection"
    SAVE_EXAMPLE = "Save as inline example"
    PARAPHRASE = "Parse and paraphrase"
    SHOW_INVERTED = "Show inverted rules"
    SHOW_STATES = "Show states"


def quick_fixes(view: View, span: Span) -> list[tuple[Diagnostic, Fix]]:
    """Those of the diagnostics at the span, or else on its lines. Repairs come first."""
    here = _at(view, span)
    program = view.grammar.program
    repairs = [(diagnostic, fix) for diagnostic in here for fix in diagnostic.fixes]
    allowances = [
        (diagnostic, fix)
        for diagnostic in here
        if diagnostic.code and view.layout
        for fix in allow_fixes(diagnostic, program)
    ]
    by_fix: dict[Fix, tuple[Diagnostic, Fix]] = {}
    for pair in repairs + allowances:
        by_fix.setdefault(pair[1], pair)
    return list(by_fix.values())


def awaits_fixes(view: View, span: Span) -> bool:
    """Whether a diagnostic here is kept from an earlier version, and so has no fixes yet."""
    return bool(_touching(view.analysis.kept, _whole_lines(span)))


def code_actions(view: View, span: Span) -> Iterator[CodeAction]:
    selection = view.selection(span)
    if selection.term or selection.rule:
        yield CodeAction.GENERATE
    if _is_worth_saving(view, selection, span):
        yield CodeAction.SAVE_EXAMPLE
    if selection.sentence:
        yield CodeAction.PARAPHRASE
    if selection.rule or view.functor_at(span.start):
        yield from (CodeAction.SHOW_INVERTED, CodeAction.SHOW_STATES)


def format_text(view: View, within: Span | None) -> list[tuple[Span, str]]:
    """The edits that format a file of the grammar, or the clauses that a span touches."""
    return format_edits(view.grammar.program, view.source, within) if view.layout else []


def _at(view: View, span: Span) -> list[Diagnostic]:
    analysis = view.analysis
    diagnostics = (analysis.diagnostics if view.layout else analysis.failures_in(span.source)) or ()
    return _touching(diagnostics, span) or _touching(diagnostics, _whole_lines(span))


def _touching(diagnostics: Iterable[Diagnostic], span: Span) -> list[Diagnostic]:
    return [
        diagnostic
        for diagnostic in diagnostics
        if diagnostic.span.source is span.source
        and diagnostic.span.start <= span.end
        and span.start <= diagnostic.span.end
    ][:_MOST_DIAGNOSTICS]


def _whole_lines(span: Span) -> Span:
    last = line_span(span.source, span.source.position(span.end)[0])
    return Span(span.source, span.source.line_starts[span.line - 1], last.end)


def _is_worth_saving(view: View, selection: Selection, span: Span) -> bool:
    """Not an example that fails, nor an inline one that has its sentences already."""
    analysis = view.analysis
    if example := selection.example:
        failures = _touching(analysis.diagnostics or (), example.span)
        return not (example.expected or failures or analysis.errors)
    failures = _touching(analysis.failures_in(view.source) or (), _whole_lines(span))
    return bool(selection.term or selection.rule) and not failures
