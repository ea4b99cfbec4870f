"""Explains text that is not a clause, and finds where clauses begin again.

The common mistakes of authors who are new to Prolog come with what to write instead.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.support import limits
from lrgen.support.diagnostic import Diagnostic, Fix, Severity
from lrgen.support.source import Source, Span
from lrgen.syntax.prolog.literals import is_unclosed, value_of
from lrgen.syntax.prolog.parser import ClauseParser
from lrgen.syntax.prolog.precedence import MISSING_COMMA
from lrgen.syntax.prolog.tokens import ESCAPE, QUOTES, BadToken, Fault, Lexer, is_layout, shown

TOO_LONG = f"this quoted text passes the limit of {limits.QUOTE_LINES:,} lines"


class LongQuotes:
    """Tells a quote that is closed too many lines later from one that is never closed."""

    def __init__(self, text: str, lexer: Lexer) -> None:
        self._text = text
        self._lexer = lexer
        self._searched = dict.fromkeys(QUOTES, 0)
        """No text is searched twice, however many quotes are left open."""

    def in_clause(self, start: int, parser: ClauseParser) -> tuple[int, int] | None:
        """Where such a quote opens and its clause ends, if the clause has no other fault."""
        text, lexer = self._text, self._lexer
        before = lexer.clause.match(text, start)
        assert before
        opening = before.end()
        quote = text[opening : opening + 1]
        if before["stop"] or quote not in self._searched or opening < self._searched[quote]:
            return None
        pattern = rf"{quote}(?:[^{quote}\\]++|{quote}{quote}|{ESCAPE})*+({quote})?"
        quoted = re.compile(pattern).match(text, opening)
        assert quoted
        self._searched[quote] = quoted.end() - 1
        if not quoted[1]:
            return None
        after = lexer.clause.match(text, quoted.end())
        assert after
        end = after.start("stop") if after["stop"] else after.end()
        tokens = [*lexer.token.findall(text, before.start(1), opening), "''"]
        try:
            value_of(quoted[0])
            parser.parse([*tokens, *lexer.token.findall(text, quoted.end(), end), "."])
        except (BadToken, Fault):
            return None
        return opening, after.end()


_OPERATORS = {
    "<=": ("=<",),
    "=>": (">=",),
    "!=": ("\\=", "=\\="),
    "!==": ("\\==",),
    "<>": ("\\=", "=\\="),
    "/=": ("\\=", "=\\="),
    "===": ("==",),
    "&&": (",",),
    "||": (";",),
}
_OPERATOR = re.compile(r"[<=>!/&|]++")
_BARE_PUNCTUATION = re.compile(rf"[,(){{}}|{QUOTES}][ \t]*+[],]|\.[ \t]++[],]|%[],]")
_APOSTROPHES = re.compile(r"[^\W\d]\w*+(?:'[^\W\d]\w*+)++|'(\w++(?:'\w++)++)'")
_ELEMENT = re.compile(r"([^][(){},|]*?)\s*+[]),|]")
_WORDS = re.compile(r"\w++(?:[ \t]++\w++)++")
_PUNCTUATED_WORD = re.compile(r"\w[\w.!?&@#$-]*+")
_LONGEST_PHRASE = 60


class Mistake(NamedTuple):
    start: int
    end: int
    message: str
    replacements: Sequence[str]
    """The likeliest comes first."""


class _Place(NamedTuple):
    token: re.Match[str]
    bracket: str
    """The innermost open bracket. It is `f(` for a compound's arguments."""
    starts_element: bool


def unquoted_word(tokens: Sequence[re.Match[str]]) -> Mistake | None:
    """A word that lacks its quotes. It upsets brackets or quotes, so it precedes other faults."""
    for token, bracket, starts_element in _places(tokens):
        text, at = token.string, token.start(1)
        if word := _APOSTROPHES.match(text, at):
            quoted = _quoted(word[1] or word[0])
            message = f"`'` starts or ends a quote; write a word with an apostrophe as in {quoted}"
            return Mistake(at, word.end(), message, [quoted])
        is_bare = bracket == "[" and starts_element and _BARE_PUNCTUATION.match(text, at)
        if is_bare and (text[at] not in QUOTES or is_unclosed(token[1])):
            quoted = _quoted(text[at])
            return Mistake(
                at, at + 1, f"as a word, `{text[at]}` needs quotes: [{quoted}]", [quoted]
            )
    return None


def mistake_behind(fault: Fault, tokens: Sequence[re.Match[str]]) -> Mistake | None:
    if fault.token >= len(tokens):
        return None
    return _foreign_operator(fault, tokens) or _run_of_words(fault, tokens)


def _foreign_operator(fault: Fault, tokens: Sequence[re.Match[str]]) -> Mistake | None:
    token = tokens[fault.token]
    if "clash" in fault.message and token[1] != "=>":
        return None  # The grammar has declared it.
    # `||` is two tokens, and the fault is at either.
    for start in (token.start(1), max(token.start(1) - 1, 0)):
        found = _OPERATOR.match(token.string, start)
        if found and (meant := _OPERATORS.get(found[0])):
            message = f"Prolog writes `{found[0]}` as `{meant[0]}`"
            message += "".join(f", or between numbers as `{spelling}`" for spelling in meant[1:])
            return Mistake(start, found.end(), message, meant)
    return None


def _run_of_words(fault: Fault, tokens: Sequence[re.Match[str]]) -> Mistake | None:
    """An argument or a list element such as `partly cloudy`, `3rd` or `hello!`."""
    text, at = tokens[fault.token].string, tokens[fault.token].start(1)
    firsts = [place for place in _places(tokens[: fault.token]) if place.starts_element]
    if not firsts or firsts[-1].bracket not in ("[", "f("):
        return None
    start = firsts[-1].token.start(1)
    element = _ELEMENT.match(text, start, start + _LONGEST_PHRASE)
    if not element or element.end(1) <= at:
        return None
    phrase, end = element[1], element.end(1)
    if _PUNCTUATED_WORD.fullmatch(phrase):
        message = f"as one word, {shown(phrase)} needs quotes: {_quoted(phrase)}"
        return Mistake(start, end, message, [_quoted(phrase)])
    if not (fault.message.startswith(MISSING_COMMA) and _WORDS.fullmatch(phrase)):
        return None
    words = phrase.split()
    apart, joined = ", ".join(words), [_quoted(" ".join(words))]
    if any(len(word) < 3 and not word.islower() and not word.isdigit() for word in words):
        return Mistake(
            start, end, fault.message, [apart]
        )  # Such as `X`, which is no part of a name.
    if phrase[0].islower():
        joined.append("_".join(words))
    advice = f"Write `{apart}`, or for one name {' or '.join(f'`{name}`' for name in joined)}."
    return Mistake(start, end, f"{fault.message}\n{advice}", [apart, *joined])


def _places(tokens: Sequence[re.Match[str]]) -> Iterator[_Place]:
    brackets, previous = [""], ""
    for token in tokens:
        kind, at = token[1], token.start(1)
        yield _Place(token, brackets[-1], previous in ("(", "[", ",") and not kind.isspace())
        if kind in ("(", "[", "{"):
            has_name = kind == "(" and token.string[at - 1 : at].isalnum()
            brackets.append("f(" if has_name else kind)
        elif kind in (")", "]", "}") and len(brackets) > 1:
            brackets.pop()
        previous = previous if is_layout(kind) else kind


def _quoted(word: str) -> str:
    return "'" + word.replace("'", "''") + "'"


_RULE_START = r"(?:\w++|'[^'\r\n]*+')(?:\([^%\r\n]*\))?\s*+(?:--+>|:-)|:-\s*+\w++[ (]"
_CLOSED_IN_COMMENT = rf"[{QUOTES}].*[])]\.\s*+%"
_STOP_AS_WORD = re.compile(r"\.[ \t]++[],]")
_ENDS_LINE_WITH_STOP = r"\.\s*+(?:%|$)"


class Fragment(NamedTuple):
    """Unreadable text that its author meant as one clause."""

    start: int
    end: int
    has_full_stop: bool
    """True if a full stop ends the fragment, and none stands inside it."""


def fragments(text: str, start: int, lexer: Lexer) -> Iterator[Fragment]:
    """Cuts the text from `start` to the next full stop where a line looks like a new clause."""
    margin = _indentation(text, start) or 0
    end, previous, is_sound = start, "", True
    for found in lexer.token_within_line.finditer(text, start):
        token, at = found[1], found.start(1)
        if is_layout(token):
            continue
        if previous and at > end and _begins_clause(text, at, previous, margin):
            yield Fragment(start, end, False)
            start, is_sound = at, True
        is_word = previous in ("[", ",") and _STOP_AS_WORD.match(text, at)
        end, previous = found.end(), token
        if is_word:
            is_sound = False
        elif token == "." and (text[end : end + 1] or " ").replace("%", " ").isspace():
            yield Fragment(start, end, is_sound)
            return
        if is_unclosed(token) and re.search(_ENDS_LINE_WITH_STOP, token):
            break
    yield Fragment(start, end, False)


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


def explain(source: Source, fragment: Fragment, lexer: Lexer, parser: ClauseParser) -> Diagnostic:
    """The error in a fragment that is not a clause."""
    found = list(lexer.token_within_line.finditer(source.text, fragment.start, fragment.end))
    after = lexer.token_within_line.match(source.text, fragment.end)
    if mistake := unquoted_word([*found, after] if after and after[1][0] == "%" else found):
        return _of_mistake(source, mistake)
    tokens = [token[1] for token in found]
    last = Span(source, *found[-1].span(1))
    has_wrong_stop = not fragment.has_full_stop and len(tokens) > 1 and tokens[-1] in (",", ";")
    if fragment.has_full_stop or has_wrong_stop:
        tokens.pop()
    try:
        parser.parse([*tokens, "."])
    except Fault as fault:
        mistake = mistake_behind(fault, found)
        return _of_mistake(source, mistake) if mistake else _at_token(source, found, fault)
    if has_wrong_stop:
        fix = Fix("End the clause with a full stop", ((last, "."),))
        return syntax_error(last, f"this clause ends with `{last.text}`, not a full stop", fix)
    stop = "." if last.text[-1].isalnum() or last.text[-1] in ")]}!'\"" else " ."
    fix = Fix("Add a full stop", ((Span(source, last.end, last.end), stop),))
    return syntax_error(last, "a full stop is missing at the end of this clause", fix)


def _of_mistake(source: Source, mistake: Mistake) -> Diagnostic:
    span = Span(source, mistake.start, mistake.end)
    fixes = (Fix(f"Change {span.text} to {text}", ((span, text),)) for text in mistake.replacements)
    return syntax_error(span, mistake.message, *fixes)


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
