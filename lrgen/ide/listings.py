"""Texts to open beside a grammar: the compiler's stages, and what a diagnostic's code means."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from lrgen.compiler.display.entries import entries_of
from lrgen.compiler.display.rules import InvertedDisplay, items_of_state, normal_rule
from lrgen.diagnostics.checking import EXPLANATIONS
from lrgen.engine.rules import Predicate
from lrgen.ide.analysis import View
from lrgen.ide.uses import (
    Use,
    inverted_rules_saying,
    inverted_rules_through,
    members_in,
)
from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically
from lrgen.terms import functor
from lrgen.terms.writing import write_term
from lrgen.tools.listings import LEGENDS, listing, marked

LISTINGS = {
    "normal": "Normal form",
    "inverted": "Inverted rules",
    "states": "States",
    "tables": "Tables",
    "report": "Report",
}
_MOST_LINES = 5_000
_MOST_MEMBERS = 10


def show(view: View, what: str, offset: int | None) -> tuple[str, str]:
    """The subject and the text of one of `LISTINGS`: whole, or for what is at the offset."""
    view.analysis.compile()
    compilation = view.compilation
    if what == "report":
        from lrgen.tools.report import html_report

        return compilation.path.name, html_report(compilation)
    if offset is not None and (found := _subject(view, offset)):
        subject, normal_rules, inverted_rules = found
        text = _capped(
            _lines(view, what, normal_rules, inverted_rules), what, view.notation.comment
        )
        return (
            subject,
            f"{marked(LEGENDS[what], view.notation)}\n\n{text}"
            if text
            else f"{view.notation.comment} None.",
        )
    return compilation.path.name, _capped(listing(compilation, what), what, view.notation.comment)


def _subject(view: View, offset: int) -> tuple[str, list[Use], list[Use]] | None:
    """Its name, its rules in the normal form, and its inverted rules."""
    normal, inverted = view.executed.normal, view.executed.inverted
    layout = view.layout
    found = view.occurrence_at(offset)
    if found and isinstance(found.symbol, Predicate):
        rules = [Use(number) for number in normal.definitions.numbers.get(found.symbol, ())]
        return found.symbol.written(view.notation), rules, inverted_rules_through(inverted, rules)
    if named := view.functor_at(offset):
        name, arity = functor(named[0])
        if uses := inverted_rules_saying(normal, inverted, name, arity):
            rules = [Use(inverted.rules[use.number].sources[-1], use.member) for use in uses]
            return f"{write_term(name)}/{arity}", list(dict.fromkeys(rules)), uses
    if layout and (clause := layout.clause_at(offset)) and clause not in layout.directives:
        rules = view.executed_rules(clause)
        subject = f"the rule at {clause.source.path.name}:{clause.span.line}"
        return subject, rules, inverted_rules_through(inverted, rules)
    return None


def _lines(view: View, what: str, normal_rules: list[Use], uses: list[Use]) -> Iterator[str]:
    compilation, mark = view.executed, view.notation.comment
    shown = InvertedDisplay(compilation.normal, compilation.inverted)
    if what == "normal":
        yield from (normal_rule(compilation.normal, *rule).text for rule in normal_rules)
    elif what == "inverted":
        for use in uses:
            members = members_in(shown, use)
            for member in members[:_MOST_MEMBERS]:
                yield f"{shown.rule(use.number, member).text}  {mark} rule {use.number + 1}"
            if len(members) > _MOST_MEMBERS:
                yield f"{mark} … and {len(members) - _MOST_MEMBERS:,} more like it in the lexicon"
    else:
        finder = view.analysis.state_finder
        for state in finder.states_of(use.number for use in uses):
            if what == "tables":
                yield from map(str, entries_of(compilation.tables, state))
            else:
                yield f"State {state + 1}, reached by {finder.pattern(state)}"
                yield from (
                    f"  {item}" for item in items_of_state(compilation.tables, shown, state)
                )


def _capped(lines: Iterable[str], what: str, mark: str) -> str:
    found = list(islice(lines, _MOST_LINES + 1))
    if len(found) > _MOST_LINES:
        found[-1] = f"{mark} … cut short here. `lrgen show {what}` prints everything."
    return "\n".join(found)


def write_page(name: str, text: str) -> Path | None:
    """Puts a text in the user's cache folder, for an editor to open. None if there is none."""
    with suppress(OSError, RuntimeError, FileError):
        path, data = _cache_folder() / "lrgen" / name, text.encode(errors="replace")
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.is_file() or path.read_bytes() != data:
            write_atomically(path, data)
        return path
    return None


@lru_cache(maxsize=len(EXPLANATIONS) + 1)
def explanation_uri(code: str) -> str | None:
    if code not in EXPLANATIONS:
        return None
    path = write_page(f"diagnostics/{code}.md", f"# {code}\n\n{EXPLANATIONS[code].strip()}\n")
    return path.as_uri() if path else None


def _cache_folder() -> Path:
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        if (folder := Path(os.environ.get(variable, ""))).is_absolute():
            return folder
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
