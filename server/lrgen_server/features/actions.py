"""Code actions: quick fixes, and the commands that apply to the selection."""

from collections.abc import Iterable, Iterator
from threading import Event
from typing import Any

from lsprotocol import types

from lrgen.diagnostics import allow_fixes
from lrgen.ide.meanings import functor_at
from lrgen.ide.selection import Selection, line_span
from lrgen.support.diagnostic import Diagnostic, Fix
from lrgen.support.source import Span
from lrgen_server.commands import apply_edit, range_in
from lrgen_server.diagnostics import convert
from lrgen_server.features import generating, saving, showing
from lrgen_server.server import Server, When
from lrgen_server.threads import in_thread
from lrgen_server.view import View

FIX = "lrgen.fix"
"""Only for clients that take commands and no edits as code actions."""

_MOST_DIAGNOSTICS = 20


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_CODE_ACTION, code_actions, when=When.SOON)
    server.offer(FIX, apply_fix)


def code_actions(
    view: View, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command]:
    takes_actions = view.client.capability("text_document.code_action.code_action_literal_support")
    only = params.context.only
    found: list[types.CodeAction | types.Command] = []
    if not only or {types.CodeActionKind.QuickFix, types.CodeActionKind.Empty} & set(only):
        for diagnostic, fix in _fixes(view, params.range):
            if takes_actions:
                found.append(_quick_fix(view, diagnostic, fix))
            else:
                found.append(_command(view, fix.title, FIX, range=params.range, title=fix.title))
    if not only or types.CodeActionKind.Empty in only:
        for command in _commands(view, params.range):
            found.append(
                types.CodeAction(command.title, command=command) if takes_actions else command
            )
    return found


async def apply_fix(server: Server, arguments: dict[str, Any]) -> None:
    """The fix is looked up again, so that one offered before an edit cannot damage the text."""
    where, edit = range_in(arguments), None
    if view := await server.view(arguments["uri"]):
        await view.analysis.first_report()
        fixes = await in_thread(lambda: [fix for _, fix in _fixes(view, where)], Event())
        edit = next((fix.edits for fix in fixes if fix.title == arguments.get("title")), None)
    if view and edit:
        await apply_edit(server, view, arguments["title"], edit)
    else:
        server.tell("That fix no longer applies.")


def _fixes(view: View, where: types.Range) -> Iterator[tuple[Diagnostic, Fix]]:
    span = view.span(where)
    diagnostics = view.analysis.diagnostics or ()
    here = _touching(diagnostics, span) or _touching(diagnostics, _whole_lines(span))
    repairs = [(each, fix) for each in here for fix in each.fixes]
    program = view.grammar.program
    allowances = [(each, fix) for each in here if each.code for fix in allow_fixes(each, program)]
    seen = set()
    for diagnostic, fix in repairs + allowances:
        if fix not in seen:
            seen.add(fix)
            yield diagnostic, fix


def _touching(diagnostics: Iterable[Diagnostic], span: Span) -> list[Diagnostic]:
    return [
        each
        for each in diagnostics
        if each.span.source is span.source
        and each.span.start <= span.end
        and span.start <= each.span.end
    ][:_MOST_DIAGNOSTICS]


def _whole_lines(span: Span) -> Span:
    last = line_span(span.source, span.source.position(span.end)[0])
    return Span(span.source, span.source.line_starts[span.line - 1], last.end)


def _quick_fix(view: View, diagnostic: Diagnostic, fix: Fix) -> types.CodeAction:
    return types.CodeAction(
        fix.title,
        kind=types.CodeActionKind.QuickFix,
        diagnostics=[convert(diagnostic, view.places, view.client)],
        is_preferred=diagnostic.fixes == (fix,) or None,
        edit=view.places.edit(fix.edits),
    )


def _commands(view: View, where: types.Range) -> Iterator[types.Command]:
    selection = view.selection(where)
    if selection.term or selection.rule:
        yield _command(view, "Generate from selection", generating.GENERATE, range=where)
    if _is_worth_saving(view, selection, view.span(where)):
        yield _command(view, "Save as inline example", saving.SAVE_EXAMPLE, range=where)
    if selection.sentence:
        yield _command(view, "Parse and paraphrase", generating.PARAPHRASE, range=where)
    normal = view.analysis.compilation.normal
    if selection.rule or functor_at(normal, view.layout or view.source, view.offset(where.start)):
        for title, what in ((showing.SHOW_INVERTED, "inverted"), (showing.SHOW_STATES, "states")):
            yield _command(view, title, showing.SHOW, what=what, position=where.start)


def _is_worth_saving(view: View, selection: Selection, span: Span) -> bool:
    """Not an example that fails, nor an inline one that has its sentences already."""
    analysis = view.analysis
    if example := selection.example:
        failures = _touching(analysis.diagnostics or (), example.span)
        return not (example.expected or failures or analysis.errors)
    failures = _touching(analysis.failures_in(view.source) or (), _whole_lines(span))
    return bool(selection.term or selection.rule) and not failures


def _command(view: View, label: str, name: str, **arguments: object) -> types.Command:
    return types.Command(label, name, arguments=[{"uri": view.document.uri, **arguments}])
