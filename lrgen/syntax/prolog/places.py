"""Where the parts of a Prolog clause are, and the comments between clauses. Found on demand."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.comments import last_before
from lrgen.syntax.prolog.parser import Parsed
from lrgen.syntax.prolog.shapes import SyntaxNode
from lrgen.syntax.prolog.tokens import lexer_for
from lrgen.terms import TermPath

_CANDIDATE = re.compile(r"%(?:[^\S\r\n]*+lrgen\s*+:|[?=])")


class PrologClause(Clause):
    """The text runs from the first token through the full stop."""

    __slots__ = ("_pattern", "_tokens")

    _tokens: list[tuple[int, int]]

    def __init__(self, source: Source, start: int, end: int, parsed: Parsed) -> None:
        self.source = source
        self.start = start
        self.end = end
        self._pattern, self.constants = parsed
        self.shape = self._pattern.shape

    @property
    def tree(self) -> SyntaxNode:
        return self._pattern.tree

    def span_at(self, path: TermPath) -> Span:
        node = self._node_at(path)
        return self._span(node.first, node.last)

    def name_span_at(self, path: TermPath) -> Span:
        node = self._node_at(path)
        if node.children is None:
            return self._span(node.first, node.last)
        return self._span(node.name, node.name)

    def path_at(self, offset: int) -> TermPath:
        places = self._token_places()
        path = []
        node = self._pattern.tree
        while node.children:
            number = bisect_right(node.children, offset, key=lambda child: places[child.first][0])
            node = node.children[number - 1]
            is_closing_bracket = self.source.text[places[node.first][0]] == "]"
            if not number or offset >= places[node.last][1] or is_closing_bracket:
                break
            path.append(number)
        return tuple(path)

    def _node_at(self, path: TermPath) -> SyntaxNode:
        node = self._pattern.tree
        for number in path:
            if not node.children or not 1 <= number <= len(node.children):
                break
            node = node.children[number - 1]
        return node

    def _span(self, first: int, last: int) -> Span:
        places = self._token_places()
        return Span(self.source, places[first][0], places[last][1])

    def _token_places(self) -> list[tuple[int, int]]:
        try:
            return self._tokens
        except AttributeError:
            found = lexer_for(self.span.text).token.finditer(self.source.text, self.start, self.end)
            self._tokens = [token.span(1) for token in found]
            return self._tokens


def line_comments(
    source: Source, clauses: Sequence[Clause], broken: Sequence[Span]
) -> Iterator[Span]:
    """The line comments that may matter. Only the text just before each is cut into tokens."""
    pattern = lexer_for(source.text).token
    position = 0
    for candidate in _CANDIDATE.finditer(source.text):
        at = candidate.start()
        if at < position:
            continue
        for place in (last_before(at, clauses), last_before(at, broken)):
            if place is not None:
                position = max(position, place.end if place.end <= at else place.start)
        for token in pattern.finditer(source.text, position):
            position = token.end()
            if position > at:
                if token[1][0] == "%":
                    yield Span(source, *token.span(1))
                break
