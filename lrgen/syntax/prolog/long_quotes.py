"""Tells a quote that is closed too many lines later from one that is never closed."""

import re

from lrgen.support import limits
from lrgen.syntax.prolog.faults import BadToken, Fault
from lrgen.syntax.prolog.literals import value_of
from lrgen.syntax.prolog.parser import Parser
from lrgen.syntax.prolog.tokens import ESCAPE, QUOTES, Lexer

TOO_LONG = f"this quoted text passes the limit of {limits.QUOTE_LINES:,} lines"


class LongQuotes:
    def __init__(self, text: str, lexer: Lexer) -> None:
        self._text = text
        self._lexer = lexer
        self._searched = dict.fromkeys(QUOTES, 0)
        """No text is searched twice, however many quotes are left open."""

    def in_clause(self, start: int, parser: Parser) -> tuple[int, int] | None:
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
