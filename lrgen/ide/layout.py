"""Finds the clauses and comments of one file by their offsets."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from operator import attrgetter

from lrgen.ide.dialects import dialect_of
from lrgen.support.source import Source, Span
from lrgen.syntax import Clause, InlineExample, Program

_NOT_PROSE = re.compile(r"[%#](?:[?=]|\s*lrgen\s*:|\W*$|\s*[-=*#]{3})")
_START = attrgetter("start")
_NEAR = 500


class FileLayout:
    def __init__(self, program: Program, source: Source) -> None:
        self.source = source
        self.dialect = dialect_of(program.notation)
        self.clauses = [clause for clause in program.clauses if clause.source is source]
        self.directives = [clause for clause in program.directives if clause.source is source]
        self.examples = [found for found in program.inline_examples if found.lf.source is source]
        broken = [span for span in program.broken if span.source is source]
        code: list[Clause | Span] = [*self.clauses, *self.directives, *broken]
        self._code = sorted(code, key=_START)

    def clause_at(self, offset: int) -> Clause | None:
        """The clause or directive that holds the offset, or ends just before it."""
        index = bisect_right(self._code, offset, key=_START)
        found = self._code[index - 1] if index else None
        if not isinstance(found, Clause) or offset > found.end:
            return None
        *earlier, last = self.alternatives(found) or [found]
        return next((clause for clause in earlier if offset <= clause.span_at((2,)).end), last)

    def alternatives(self, clause: Clause) -> list[Clause]:
        """The clauses that share its text: in NLTK's notation, one for each side of a `|`."""
        first = bisect_left(self.clauses, clause.start, key=_START)
        return self.clauses[first : bisect_right(self.clauses, clause.start, key=_START)]

    def clauses_around(self, offset: int) -> list[Clause]:
        """Several screens of them."""
        index = bisect_right(self.clauses, offset, key=_START)
        return self.clauses[max(index - _NEAR, 0) : index + _NEAR]

    def example_at(self, offset: int) -> InlineExample | None:
        index = bisect_right(self.examples, offset, key=attrgetter("span.start"))
        found = self.examples[index - 1] if index else None
        return found if found and offset <= found.span.end else None

    def comment_at(self, offset: int) -> Span | None:
        """Only comments between clauses are found."""
        comments = self._comments_before(bisect_left(self._code, offset, key=_START))
        return next(
            (comment for comment in comments if comment.start <= offset <= comment.end), None
        )

    def comments(self) -> Iterator[Span]:
        for index in range(len(self._code) + 1):
            yield from self._comments_before(index)

    def doc_comment(self, clause: Clause) -> str:
        """The prose that stands directly above a clause, without hints, examples and rulers."""
        lines: list[str] = []
        following = clause.span.line
        above = self._comments_before(bisect_left(self._code, clause.start, key=_START))
        for comment in reversed(above):
            line, column = self.source.position(comment.start)
            is_trailing = self.source.line(line)[: column - 1].strip()
            if is_trailing or self.source.position(comment.end)[0] < following - 1:
                break
            following = line
            if comment.text.startswith("/*"):
                lines[:0] = [text.strip("* \t") for text in comment.text[2:-2].splitlines()]
            elif not _NOT_PROSE.match(comment.text):
                lines.insert(0, comment.text.lstrip("%!#").strip())
        return "\n".join(lines).strip()

    def _comments_before(self, index: int) -> list[Span]:
        start = self._code[index - 1].end if index else 0
        end = self._code[index].start if index < len(self._code) else len(self.source.text)
        found = self.dialect.comments.finditer(self.source.text, start, end)
        return [Span(self.source, *match.span()) for match in found]
