"""The requests about a document, each translated into a question for `lrgen.ide` and back."""

import re
from collections.abc import Iterable
from threading import Event
from types import SimpleNamespace

from lsprotocol import types

from lrgen import ide
from lrgen_server.client import Places
from lrgen_server.commands import command_for, fix_command
from lrgen_server.publisher import convert
from lrgen_server.server import Request, Server, When
from lrgen_server.workspace import in_thread

_LEGEND = types.SemanticTokensLegend(["function", "method"], ["definition", "semanticHead"])
_COMPLETION_KINDS = {
    "call": types.CompletionItemKind.Function,
    "functor": types.CompletionItemKind.Constructor,
    "constant": types.CompletionItemKind.Constant,
    "feature": types.CompletionItemKind.Field,
    "hint": types.CompletionItemKind.Keyword,
    "code": types.CompletionItemKind.EnumMember,
    "value": types.CompletionItemKind.Value,
}
_SYMBOL_KINDS = {
    "nonterminal": types.SymbolKind.Function,
    "predicate": types.SymbolKind.Method,
    "clause": types.SymbolKind.Field,
}
_REPAIR_SECONDS = 5
"""How long a request for quick fixes waits for the tier that is to bring them."""


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_DEFINITION, definition)
    server.answer(types.TEXT_DOCUMENT_REFERENCES, references)
    server.answer(types.TEXT_DOCUMENT_PREPARE_RENAME, prepare_rename)
    server.answer(types.TEXT_DOCUMENT_RENAME, rename)
    server.answer(types.TEXT_DOCUMENT_COMPLETION, complete)
    server.answer(types.TEXT_DOCUMENT_FORMATTING, format_text)
    server.answer(types.TEXT_DOCUMENT_RANGE_FORMATTING, format_text)
    server.answer(types.TEXT_DOCUMENT_HOVER, hover, When.SOON)
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, highlights, When.SOON)
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols, When.IN_TURN)
    server.answer(types.TEXT_DOCUMENT_FOLDING_RANGE, folding_ranges, When.IN_TURN)
    server.answer(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens, When.IN_TURN, _LEGEND)
    server.answer(types.TEXT_DOCUMENT_CODE_LENS, code_lenses, When.ANALYSED)
    server.answer(types.TEXT_DOCUMENT_INLAY_HINT, inlay_hints, When.ANALYSED)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION)(code_actions)
    server.feature(types.WORKSPACE_SYMBOL)(workspace_symbols)


def definition(request: Request, params: types.DefinitionParams) -> list[types.Location]:
    spans = ide.definitions(request.view, request.offset(params.position))
    return list(map(request.places.location, spans))


def references(request: Request, params: types.ReferenceParams) -> list[types.Location]:
    return [
        request.places.location(occurrence.span)
        for occurrence in ide.references(request.view, request.offset(params.position))
        if params.context.include_declaration or not occurrence.is_definition
    ]


def highlights(
    request: Request, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    return [
        types.DocumentHighlight(request.places.range(span), kinds[is_definition])
        for _, span, is_definition in ide.highlights(request.view, request.offset(params.position))
    ]


def prepare_rename(request: Request, params: types.PrepareRenameParams) -> types.Range | None:
    span = ide.renamable_at(request.view, request.offset(params.position))
    return request.places.range(span) if span else None


def rename(request: Request, params: types.RenameParams) -> types.WorkspaceEdit:
    offset, name = request.offset(params.position), params.new_name.strip()
    return request.places.edit(ide.rename(request.view, offset, name, request.buffers))


def format_text(
    request: Request, params: types.DocumentFormattingParams | types.DocumentRangeFormattingParams
) -> list[types.TextEdit]:
    where = getattr(params, "range", None)
    edits = ide.format_text(request.view, request.span(where) if where else None)
    return [types.TextEdit(request.places.range(span), text) for span, text in edits]


def hover(request: Request, params: types.HoverParams) -> types.Hover | None:
    formats = request.client.capability("text_document.hover.content_format") or ()
    is_markdown = types.MarkupKind.Markdown in formats
    found = ide.hover(request.view, request.offset(params.position), is_markdown)
    if found is None:
        return None
    kind = types.MarkupKind.Markdown if is_markdown else types.MarkupKind.PlainText
    return types.Hover(types.MarkupContent(kind, found[0]), request.places.range(found[1]))


def complete(request: Request, params: types.CompletionParams) -> types.CompletionList:
    completions, typed, has_more = ide.complete(request.view, request.offset(params.position))
    items = [_completion_item(request, completion, typed) for completion in completions]
    return types.CompletionList(has_more, items)


def _completion_item(
    request: Request, completion: ide.Completion, typed: ide.Span
) -> types.CompletionItem:
    name, kind, parts, detail = completion
    label = text = f"{name}({', '.join(parts)})" if parts else name
    is_snippet = False
    if typed.source.text.startswith("(", typed.end):
        text = name
    elif parts and request.client.capability(
        "text_document.completion.completion_item.snippet_support"
    ):
        stops = (f"${{{number}:{part}}}" for number, part in enumerate(parts, 1))
        escaped = re.sub(r"[$}\\]", r"\\\g<0>", name)
        text, is_snippet = f"{escaped}({', '.join(stops)})", True
    return types.CompletionItem(
        label,
        kind=_COMPLETION_KINDS[kind],
        detail=detail,
        filter_text=name.strip("'"),
        text_edit=types.TextEdit(request.places.range(typed), text),
        insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
    )


async def code_actions(
    server: Server, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command] | None:
    if (request := await server.request(params.text_document.uri)) is None:
        return None
    await request.wait(When.SOON)
    if request.view.analysis.kept:
        span = request.span(params.range)
        await request.job.until(lambda: not ide.awaits_fixes(request.view, span), _REPAIR_SECONDS)
    return await request.run(lambda: list(_code_actions(request, params)))


def _code_actions(
    request: Request, params: types.CodeActionParams
) -> Iterable[types.CodeAction | types.Command]:
    client, span, only = request.client, request.span(params.range), params.context.only
    takes_actions = client.capability("text_document.code_action.code_action_literal_support")
    applies_edits = client.capability("workspace.apply_edit")
    if not only or {types.CodeActionKind.QuickFix, types.CodeActionKind.Empty} & set(only):
        for diagnostic, fix in ide.quick_fixes(request.view, span):
            if takes_actions:
                yield types.CodeAction(
                    fix.title,
                    kind=types.CodeActionKind.QuickFix,
                    diagnostics=[convert(diagnostic, request.places, client)],
                    is_preferred=diagnostic.fixes == (fix,) or None,
                    edit=request.places.edit(fix.edits),
                )
            elif applies_edits:
                yield fix_command(request.uri, fix.title, params.range)
    if not only or types.CodeActionKind.Empty in only:
        for action in ide.code_actions(request.view, span):
            if applies_edits or action is not ide.CodeAction.SAVE_EXAMPLE:
                command = command_for(request.uri, action, params.range)
                yield types.CodeAction(command.title, command=command) if takes_actions else command


def code_lenses(request: Request, _: types.CodeLensParams) -> list[types.CodeLens]:
    lenses = []
    for title, name in ide.lenses(request.view):
        where = request.places.range(name)
        command = command_for(request.uri, ide.CodeAction.SHOW_INVERTED, where)
        command.title = title
        lenses.append(types.CodeLens(where, command))
    return lenses


def inlay_hints(request: Request, params: types.InlayHintParams) -> list[types.InlayHint]:
    source = request.view.source
    return [
        types.InlayHint(request.places.position(source, offset), label, padding_left=True)
        for label, offset in ide.inlay_hints(request.view, request.span(params.range))
    ]


def semantic_tokens(request: Request, _: types.SemanticTokensParams) -> SimpleNamespace:
    """pygls sends this as it is. It would convert a `SemanticTokens` number by number."""
    source, places, data = request.view.source, request.places, []
    last_line = last_column = 0
    for token in ide.semantic_tokens(request.view):
        ide.checkpoint()
        name = source.text[token.start : token.end]
        if "\n" not in name and "\r" not in name:
            line, column = places.line_and_column(source, token.start)
            moved = line - last_line, column - last_column * (line == last_line)
            modifiers = token.is_definition + 2 * token.is_semantic_head
            data += [*moved, places.width(name), int(not token.is_nonterminal), modifiers]
            last_line, last_column = line, column
    return SimpleNamespace(data=data)


def folding_ranges(request: Request, _: types.FoldingRangeParams) -> list[types.FoldingRange]:
    return [
        types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in ide.folds(request.view)
    ]


def document_symbols(
    request: Request, _: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    symbols = ide.document_symbols(request.view)
    if request.client.capability(
        "text_document.document_symbol.hierarchical_document_symbol_support"
    ):
        return [_nested(symbol, request.places) for symbol in symbols]
    return [_flat(symbol, request.places) for symbol in symbols]


async def workspace_symbols(
    server: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    folders, buffers, places = server.folders(), server.grammars.buffers(), server.places()

    def search() -> list[types.SymbolInformation]:
        symbols = ide.workspace_symbols(params.query, folders, buffers)
        return [_flat(symbol, places) for symbol in symbols]

    return await in_thread(search, Event())


def _nested(symbol: ide.Symbol, places: Places) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        symbol.name,
        _SYMBOL_KINDS[symbol.kind],
        places.range(symbol.span),
        places.range(symbol.name_span),
        detail=symbol.detail,
        children=[_nested(child, places) for child in symbol.children],
    )


def _flat(symbol: ide.Symbol, places: Places) -> types.SymbolInformation:
    kind, location = _SYMBOL_KINDS[symbol.kind], places.location(symbol.span)
    return types.SymbolInformation(name=symbol.name, kind=kind, location=location)
