"""The command "Save as inline example"."""

import re
from typing import Any

from lsprotocol import types

from lrgen.support.errors import LrgenError, NoSentence
from lrgen.support.source import Span
from lrgen.syntax import InlineExample
from lrgen_server.commands import apply_edit, range_in, run
from lrgen_server.features.generating import say
from lrgen_server.phrasing import say_term
from lrgen_server.server import Server
from lrgen_server.view import View

SAVE_EXAMPLE = "lrgen.saveExample"

_LINE_BREAK = re.compile(r"\r\n|\r|\n")


def register(server: Server) -> None:
    server.offer(SAVE_EXAMPLE, save_example)


async def save_example(server: Server, arguments: dict[str, Any]) -> None:
    where = range_in(arguments)
    try:
        view, edit = await run(server, arguments["uri"], lambda view: (view, _edit(view, where)))
    except LrgenError as error:
        server.tell(f"Nothing was saved: {error}", types.MessageType.Warning)
    else:
        await apply_edit(server, view, "Save as inline example", [edit])


def _edit(view: View, where: types.Range) -> tuple[Span, str]:
    selection = view.selection(where)
    said = say(view, selection)
    if not said.lfs:
        raise NoSentence(said.reason or "an inline example holds a logical form, not a goal")
    if selection.rule:
        said = say_term(view.analysis.compilation, said.lfs[0])
    example = selection.example or _example_of(view, said.lfs[0])
    known = {each.text for each in example.expected} if example else set()
    sentences = [each for each in said.sentences if each not in known]
    lines = [f"%= {each}".rstrip() for each in sentences if not _LINE_BREAK.search(each)]
    if not lines:
        why = "a comment cannot hold a line break" if sentences else "the example is complete"
        raise NoSentence(why)
    if example:
        return _lines_after(example.span, lines)
    return _lines_after(_place(view, where), [f"%? {said.lfs[0]}", *lines])


def _example_of(view: View, lf: str) -> InlineExample | None:
    examples = view.grammar.program.inline_examples
    return next((each for each in examples if each.lf.text.split() == lf.split()), None)


def _place(view: View, where: types.Range) -> Span:
    """What the new example follows: the selected comment or clause, else the whole grammar."""
    layout, offset = view.layout, view.span(where).start
    if layout and (example := layout.example_at(offset)):
        return example.span
    if layout and (comment := layout.comment_at(offset)):
        return comment
    if layout and (clause := layout.clause_at(offset)):
        # A comment that trails the clause, such as an `allow` hint, must stay with it.
        rest = re.compile(r"[ \t]*%[^\r\n]*").match(layout.source.text, clause.end)
        return Span(layout.source, clause.start, rest.end() if rest else clause.end)
    main = view.grammar.program.main
    return Span(main, 0, len(main.text.rstrip()))


def _lines_after(span: Span, lines: list[str]) -> tuple[Span, str]:
    text = span.source.text
    ends_line = _LINE_BREAK.match(text, span.end)
    inserted = span.source.line_break.join(["", *lines, *([] if ends_line else [""])])
    return Span(span.source, span.end, span.end), inserted
