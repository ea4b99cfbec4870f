"""Lays out productions. Only white space changes, and NLTK reads the result as it did before.

The author's line breaks are kept, and more are added, with a backslash, where a line is too long.
Arrows line up in each group. Formulas, strings and comments stay as they are.
"""

import re
from collections.abc import Iterator, Sequence

from lrgen.support.source import Source, Span
from lrgen.support.terminal import width
from lrgen.syntax.clause import Clause
from lrgen.syntax.fcfg.formulas import Written
from lrgen.syntax.fcfg.loading import FeatureClause
from lrgen.syntax.fcfg.productions import Structure
from lrgen.syntax.formatting import INDENT, LINE_WIDTH, WIDEST_ALIGNED_HEAD, edits_by_group

_TOKEN = re.compile(
    r"""->|[rR]?'(?:[^'\\]|\\.)*+'|[rR]?"(?:[^"\\]|\\.)*+"|<(?:[^>]|(?<=[-=])>)*+>|\S"""
)
_CONTINUED = " \\"


def format_productions(
    source: Source, clauses: Sequence[Clause], within: Span | None
) -> Iterator[tuple[Span, str]]:
    one_for_each_production = {clause.start: clause for clause in clauses}
    return edits_by_group(source, list(one_for_each_production.values()), within, _aligned)


def _aligned(group: Sequence[Clause]) -> list[str]:
    productions = [clause for clause in group if isinstance(clause, FeatureClause)]
    heads = [_symbol_text(clause, clause.production.head) for clause in productions]
    widths = [width(head) for head in heads]
    column = max((size for size in widths if size <= WIDEST_ALIGNED_HEAD), default=0)
    return [
        _text(clause, f"{head}{' ' * (column - size)} ->")
        for clause, head, size in zip(productions, heads, widths, strict=True)
    ]


def _text(clause: FeatureClause, start: str) -> str:
    """Lines break before a bar where they can, so that each alternative stays whole."""
    text, production = clause.span.text, clause.production
    lines = [start]
    end = production.arrow[1]
    for number, symbols in enumerate(production.alternatives):
        pieces = [_symbol_text(clause, symbol) for symbol in symbols] or [""]
        if number:
            pieces[0] = f"| {pieces[0]}".rstrip()
        for index, piece in enumerate(pieces):
            was_broken = bool(symbols) and "\\" in text[end : symbols[index].start]
            end = symbols[index].end if symbols else end
            needed = " ".join(pieces) if number and not index else piece
            is_too_long = width(f"{lines[-1]} {needed}{_CONTINUED}") > LINE_WIDTH
            if piece and (was_broken or is_too_long):
                lines.append(" " * INDENT + piece)
            elif piece:
                lines[-1] += f" {piece}"
    return (_CONTINUED + clause.source.line_break).join(lines)


def _symbol_text(clause: FeatureClause, symbol: Structure | Written) -> str:
    text = clause.source.text[clause.start + symbol.start : clause.start + symbol.end]
    if not isinstance(symbol, Structure) or "[" not in text or "\n" in text or "\r" in text:
        return text
    written, brackets = [], [""]
    for token in _TOKEN.findall(text):
        if token in ("[", "(", "{"):
            brackets.append(token)
        elif token in ("]", ")", "}") and brackets[-1]:
            brackets.pop()
        is_join = token == "+" and brackets[-1] in ("(", "{")
        written.append(" + " if is_join else ", " if token == "," else token)
    return "".join(written)
