"""The command that shows a stage of the compiler, whole or for what is at a position."""

from collections.abc import Iterable, Iterator
from html import escape
from itertools import islice
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from lrgen.compiler.display.entries import entries_of
from lrgen.compiler.display.rules import InvertedDisplay, items_of_state, normal_rule
from lrgen.engine.rules import Predicate
from lrgen.ide.meanings import functor_at
from lrgen.ide.uses import (
    Use,
    inverted_rules_saying,
    inverted_rules_through,
    members_in,
    normal_rules_of,
)
from lrgen.support.errors import LrgenError
from lrgen.terms import functor
from lrgen.terms.writing import write_term
from lrgen.tools.listings import LEGENDS, listing
from lrgen_server.commands import display, position_in, run
from lrgen_server.server import Server
from lrgen_server.view import View

SHOW = "lrgen.show"
SHOW_INVERTED = "Show inverted rules"
SHOW_STATES = "Show states"

_TITLES = {
    "normal": "Normal form",
    "inverted": "Inverted rules",
    "states": "States",
    "tables": "Tables",
    "report": "Report",
}
_MOST_LINES = 5_000
_MOST_MEMBERS = 10


def register(server: Server) -> None:
    server.offer(SHOW, show)


async def show(server: Server, arguments: dict[str, Any]) -> dict[str, str]:
    what, given = str(arguments.get("what")), arguments.get("position")
    if what not in _TITLES:
        raise JsonRpcInvalidParams(f"`what` is one of {', '.join(_TITLES)}")
    position = None if given is None else position_in(given)
    name = "report.html" if what == "report" else f"{what}.txt"
    try:
        subject, text = await run(
            server, arguments["uri"], lambda view: _text(view, what, position)
        )
        title = f"{_TITLES[what]} of {subject}"
    except LrgenError as error:
        title, text = _TITLES[what], str(error)
        if what == "report":
            text = f"<!doctype html><p>{escape(text)}</p>"
    display(server, title, text, name)
    return {"title": title, "text": text}


def _text(view: View, what: str, position: types.Position | None) -> tuple[str, str]:
    compilation = view.analysis.compile()
    if what == "report":
        from lrgen.tools.report import html_report

        return compilation.path.name, html_report(compilation)
    if position and (found := _subject(view, position)):
        subject, normal_rules, inverted_rules = found
        text = _capped(_lines(view, what, normal_rules, inverted_rules), what)
        return subject, f"{LEGENDS[what]}\n\n{text}" if text else "% None."
    return compilation.path.name, _capped(listing(compilation, what), what)


def _subject(view: View, position: types.Position) -> tuple[str, list[Use], list[Use]] | None:
    """Its name, its rules in the normal form, and its inverted rules."""
    normal, inverted = view.analysis.compilation.normal, view.analysis.compilation.inverted
    offset, layout = view.offset(position), view.layout
    found = view.occurrence_at(position)
    if found and isinstance(found.symbol, Predicate):
        rules = [Use(each) for each in normal.definitions.numbers.get(found.symbol, ())]
        return str(found.symbol), rules, inverted_rules_through(inverted, rules)
    if named := functor_at(normal, layout or view.source, offset):
        name, arity = functor(named[0])
        if uses := inverted_rules_saying(normal, inverted, name, arity):
            rules = [Use(inverted.rules[each.number].sources[-1], each.member) for each in uses]
            return f"{write_term(name)}/{arity}", list(dict.fromkeys(rules)), uses
    if layout and (clause := layout.clause_at(offset)) and clause not in layout.directives:
        rules = normal_rules_of(normal, clause)
        subject = f"the rule at {clause.source.path.name}:{clause.span.line}"
        return subject, rules, inverted_rules_through(inverted, rules)
    return None


def _lines(view: View, what: str, normal_rules: list[Use], uses: list[Use]) -> Iterator[str]:
    compilation = view.analysis.compilation
    shown = InvertedDisplay(compilation.normal, compilation.inverted)
    if what == "normal":
        yield from (normal_rule(compilation.normal, *each).text for each in normal_rules)
    elif what == "inverted":
        for use in uses:
            members = members_in(shown, use)
            for member in members[:_MOST_MEMBERS]:
                yield f"{shown.rule(use.number, member).text}  % rule {use.number + 1}"
            if len(members) > _MOST_MEMBERS:
                yield f"% … and {len(members) - _MOST_MEMBERS:,} more like it in the lexicon"
    else:
        finder = view.analysis.state_finder
        for state in finder.states_of(each.number for each in uses):
            if what == "tables":
                yield from map(str, entries_of(compilation.tables, state))
            else:
                yield f"State {state + 1}, reached by {finder.pattern(state)}"
                yield from (
                    f"  {each}" for each in items_of_state(compilation.tables, shown, state)
                )


def _capped(lines: Iterable[str], what: str) -> str:
    found = list(islice(lines, _MOST_LINES + 1))
    if len(found) > _MOST_LINES:
        found[-1] = f"% … cut short here. `lrgen show {what}` prints everything."
    return "\n".join(found)
