"""A clause at its place in a file. Its term and its inner places are worked out on demand."""

from bisect import bisect_right

from lrgen.support.source import Source, Span
from lrgen.syntax.prolog.parser import Parsed
from lrgen.syntax.prolog.shapes import Shape, SyntaxNode
from lrgen.syntax.prolog.tokens import lexer_for
from lrgen.terms import Term, TermPath


class Clause:
    """The text from `start` to `end` runs from the first token through the full stop."""

    __slots__ = ("_pattern", "_term", "_tokens", "constants", "end", "shape", "source", "start")

    _term: Term
    _tokens: list[tuple[int, int]]

    def __init__(self, source: Source, start: int, end: int, parsed: Parsed) -> None:
        self.source = source
        self.start = start
        self.end = end
        self._pattern, self.constants = parsed
        self.shape: Shape = self._pattern.shape

    def __repr__(self) -> str:
        return f"Clause({self.span.text!r})"

    @property
    def span(self) -> Span:
        return Span(self.source, self.start, self.end)

    @property
    def term(self) -> Term:
        """The same object each time, so its variables can serve as keys."""
        try:
            return self._term
        except AttributeError:
            self._term = self.shape.instantiate(self.constants)
            return self._term

    def span_at(self, path: TermPath) -> Span:
        """The place of a subterm, or of the nearest term around it that has one."""
        node = self._node_at(path)
        return self._span(node.first, node.last)

    def name_span_at(self, path: TermPath) -> Span:
        """As `span_at`, but of a compound just its name or operator."""
        node = self._node_at(path)
        if node.children is None:
            return self._span(node.first, node.last)
        return self._span(node.name, node.name)

    def path_at(self, offset: int) -> TermPath:
        """The innermost subterm that holds the character at `offset`."""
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
