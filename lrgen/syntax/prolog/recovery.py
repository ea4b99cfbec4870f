"""Finds where clauses begin again in text that could not be read, and says what was wrong."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.support.source import Source, Span
from lrgen.syntax.prolog.faults import Fault
from lrgen.syntax.prolog.literals import is_unclosed
from lrgen.syntax.prolog.parser import Parser
from lrgen.syntax.prolog.slips import Slip, slip_behind, unquoted_word
from lrgen.syntax.prolog.tokens import QUOTES, Lexer, is_layout

_RULE_START = r"(?:\w++|'[^'\r\n]*+')(?:\([^%\r\n]*\))?\s*+(?:--+>|:-)|:-\s*+\w++[ (]"
_CLOSED_IN_COMMENT = rf"[{QUOTES}].*[])]\.\s*+%"
_STOP_AS_WORD = re.compile(r"\.[ \t]++[],]")
_ENDS_LINE_WITH_STOP = r"\.\s*+(?:%|$)"


class Stretch(NamedTuple):
    """What its author meant as one clause."""

    start: int
    end: int
    has_full_stop: bool
    """At its end, and nowhere else."""


def stretches(text: str, start: int, lexer: Lexer) -> Iterator[Stretch]:
    """Cuts the text from `start` to the next full stop where a line looks like a new clause."""
    margin = _indentation(text, start) or 0
    end, previous, is_sound = start, "", True
    for found in lexer.token_within_line.finditer(text, start):
        token, at = found[1], found.start(1)
        if is_layout(token):
            continue
        if previous and at > end and _begins_clause(text, at, previous, margin):
            yield Stretch(start, end, False)
            start, is_sound = at, True
        is_word = previous in ("[", ",") and _STOP_AS_WORD.match(text, at)
        end, previous = found.end(), token
        if is_word:
            is_sound = False
        elif token == "." and (text[end : end + 1] or " ").replace("%", " ").isspace():
            yield Stretch(start, end, is_sound)
            return
        if is_unclosed(token) and re.search(_ENDS_LINE_WITH_STOP, token):
            break
    yield Stretch(start, end, False)


def _begins_clause(text: str, at: int, previous: str, margin: int) -> bool:
    indentation = _indentation(text, at)
    if indentation is None:
        return False
    ends_term = previous[-1].isalnum() or previous[-1] in ")]}!" or previous[0] in QUOTES
    if re.match(_RULE_START, text[at : at + 400]):
        return ends_term or indentation <= margin
    return ends_term and indentation <= margin and (text[at].isalpha() or text[at] == "'")


def _indentation(text: str, at: int) -> int | None:
    """The width of the space before `at`, if nothing else comes before it on its line."""
    start = at
    while start and text[start - 1] in " \t\xa0\ufeff":
        start -= 1
    return at - start if not start or text[start - 1] in "\r\n" else None


def explain(source: Source, stretch: Stretch, lexer: Lexer, parser: Parser) -> Diagnostic:
    """The error in a stretch that is not a clause."""
    found = list(lexer.token_within_line.finditer(source.text, stretch.start, stretch.end))
    after = lexer.token_within_line.match(source.text, stretch.end)
    if slip := unquoted_word([*found, after] if after and after[1][0] == "%" else found):
        return _of_slip(source, slip)
    tokens = [token[1] for token in found]
    last = Span(source, *found[-1].span(1))
    has_wrong_stop = not stretch.has_full_stop and len(tokens) > 1 and tokens[-1] in (",", ";")
    if stretch.has_full_stop or has_wrong_stop:
        tokens.pop()
    try:
        parser.parse([*tokens, "."])
    except Fault as fault:
        slip = slip_behind(fault, found)
        return _of_slip(source, slip) if slip else _at_token(source, found, fault)
    if has_wrong_stop:
        fix = Fix("End the clause with a full stop", ((last, "."),))
        return syntax_error(last, f"this clause ends with `{last.text}`, not a full stop", fix)
    stop = "." if last.text[-1].isalnum() or last.text[-1] in ")]}!'\"" else " ."
    fix = Fix("Add a full stop", ((Span(source, last.end, last.end), stop),))
    return syntax_error(last, "a full stop is missing at the end of this clause", fix)


def _of_slip(source: Source, slip: Slip) -> Diagnostic:
    span = Span(source, slip.start, slip.end)
    fixes = (Fix(f"Change {span.text} to {each}", ((span, each),)) for each in slip.replacements)
    return syntax_error(span, slip.message, *fixes)


def _at_token(source: Source, tokens: list[re.Match[str]], fault: Fault) -> Diagnostic:
    token, message = tokens[min(fault.token, len(tokens) - 1)], fault.message
    runaway = next((other for other in tokens if re.match(_CLOSED_IN_COMMENT, other[1])), None)
    if runaway and not is_unclosed(runaway[1]):
        token, message = runaway, f"the quote {runaway[1][0]} is never closed"
    start, end = token.span(1)
    if token[1].startswith("/*"):
        end = start + 2
    elif token is runaway or is_unclosed(token[1]):
        end = start + len(re.split(r"[\s\]),]", token[1], maxsplit=1)[0])
        if token[1][0] == "'" and source.text[start - 1 : start].isalpha():
            message += "; write a word with an apostrophe as in 'don''t'"
    return syntax_error(Span(source, start, end), message)


def syntax_error(span: Span, message: str, *fixes: Fix) -> Diagnostic:
    return Diagnostic("syntax-error", Severity.ERROR, span, message, fixes=fixes)
