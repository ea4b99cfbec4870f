"""What an editor must know of a notation where no clause covers the text.

That is in comments, in half-typed lines, and in the names that an author proposes.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from lrgen.support.errors import ReadError
from lrgen.support.source import Span
from lrgen.syntax import Notation, read_term
from lrgen.syntax.fcfg.notation import FeatureNotation
from lrgen.syntax.prolog.tokens import lexer_for
from lrgen.terms import Term, Var
from lrgen.terms.writing import is_word_character, starts_variable, write_term

COMPOUND = re.compile(r"\b[^\W\d]\w*+\(")
_RESERVED = ("call", "phrase", "true", "fail", "false", "[]", "{}", "!", "[|]", "end_of_file")
_MOST_BOUNDS = 12
"""How many words at each end of a comment may be prose around a meaning."""


class Dialect(ABC):
    comments: re.Pattern[str]
    comment_marks: re.Pattern[str]

    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def reads(self, text: str) -> bool:
        """Whether the text is a logical form or a goal."""
        for read in (self.notation.read_category, self.notation.read_lf):
            with suppress(ReadError):
                read(text)
                return True
        return False

    @abstractmethod
    def tokens(self, span: Span) -> Iterator[Span]: ...

    @abstractmethod
    def terms_in(self, prose: Span) -> list[Span]:
        """The outermost compound terms that stand among other words."""

    @abstractmethod
    def term_named(self, name: Span, lf: Span) -> Term | None:
        """The part of a logical form that one of its tokens is the name of."""

    @abstractmethod
    def is_variable(self, token: str) -> bool: ...

    @abstractmethod
    def new_variable(self, text: str) -> str:
        """A proposed name, as it must be written. Raises ReadError with advice."""

    @abstractmethod
    def new_nonterminal(self, text: str) -> tuple[str, str]:
        """A proposed name, and how it must be written. Raises ReadError with advice."""

    def labels(self, span: Span) -> Iterator[Span]:
        """The names in a rule or a logical form that may mean a nonterminal without calling it."""
        return iter(())


class PrologDialect(Dialect):
    comments = re.compile(r"%[^\r\n]*+|/\*[\s\S]*?\*/")
    comment_marks = re.compile(r"^[ \t]*%+(?:\?|=(?:1\b)?)?|^\s*/\*|\*/\s*$", re.MULTILINE)

    def tokens(self, span: Span) -> Iterator[Span]:
        found = lexer_for(span.text).token.finditer(span.source.text, span.start, span.end)
        return (Span(span.source, *token.span(1)) for token in found)

    def terms_in(self, prose: Span) -> list[Span]:
        found: list[Span] = []
        position = prose.start
        while opening := COMPOUND.search(prose.source.text, position, prose.end):
            term = self._compound_from(opening.start(), prose)
            if term is None:
                break
            if self.reads(term.text):
                found.append(term)
            position = term.end
        return found

    def term_named(self, name: Span, lf: Span) -> Term | None:
        is_compound = lf.source.text.startswith("(", name.end)
        whole = self._compound_from(name.start, lf) if is_compound else name
        with suppress(ReadError):
            return read_term(whole.text, self.notation.operators) if whole else None
        return None

    def is_variable(self, token: str) -> bool:
        return starts_variable(token[0]) and token != "_"

    def new_variable(self, text: str) -> str:
        with suppress(ReadError):
            if type(read_term(text)) is Var and text != "_" and all(map(is_word_character, text)):
                return text
        raise ReadError(f"`{text}` is not a variable's name, such as Subject")

    def new_nonterminal(self, text: str) -> tuple[str, str]:
        name: Term = 0
        with suppress(ReadError):
            name = read_term(text)
        if type(name) is not str or not name or not (text[0].isalpha() or text[0] == "'"):
            raise ReadError(f"`{text}` is not a name: start with a small letter, or use quotes")
        if name in _RESERVED or name in self.notation.operators.names:
            raise ReadError(f"`{text}` has a meaning of its own in Prolog")
        return name, write_term(name)

    def _compound_from(self, start: int, within: Span) -> Span | None:
        depth = 0
        for token in self.tokens(Span(within.source, start, within.end)):
            depth += (token.text == "(") - (token.text == ")")
            if token.text == ")" and depth == 0:
                return Span(within.source, start, token.end)
        return None


class NltkDialect(Dialect):
    comments = re.compile(r"#[^\r\n]*+")
    comment_marks = re.compile(r"^[ \t]*#+(?:\?|=(?:1\b)?)?", re.MULTILINE)

    def __init__(self, notation: FeatureNotation) -> None:
        super().__init__(notation)
        # Without features, a slash is part of a name.
        more = "" if notation.has_features else "/^<>"
        self._name = re.compile(rf"\w(?:[\w\u0300-\u036f{more}]|-(?!>))*+")
        quoted = r"""'[^'\r\n]*+'|"[^"\r\n]*+\""""
        self._token = re.compile(rf"{quoted}|{self.comments.pattern}|\??{self._name.pattern}|\S")

    def tokens(self, span: Span) -> Iterator[Span]:
        found = self._token.finditer(span.source.text, span.start, span.end)
        return (Span(span.source, *token.span()) for token in found)

    def terms_in(self, prose: Span) -> list[Span]:
        """A formula has no brackets around it, so it is the longest stretch that reads as one."""
        text = prose.source.text
        words = re.compile(r"[^\s#]+").finditer(text, prose.start, prose.end)
        starts = [word.start() for word in islice(words, _MOST_BOUNDS)]
        ends = [place + 1 for place in range(prose.start, prose.end) if text[place] == ")"]
        spans = [Span(prose.source, start, end) for start in starts for end in ends[-_MOST_BOUNDS:]]
        spans.sort(key=lambda span: span.start - span.end)
        return list(
            islice((span for span in spans if "(" in span.text and self.reads(span.text)), 1)
        )

    def term_named(self, name: Span, lf: Span) -> Term | None:
        return name.text if self._name.fullmatch(name.text) else None

    def is_variable(self, token: str) -> bool:
        return token[0] == "?" and len(token) > 1

    def new_variable(self, text: str) -> str:
        if not re.fullmatch(r"\??[^\W\d]\w*", text):
            raise ReadError(f"`{text}` is not a variable's name, such as ?subject")
        return f"?{text.removeprefix('?')}"

    def new_nonterminal(self, text: str) -> tuple[str, str]:
        if not self._name.fullmatch(text):
            raise ReadError(f"`{text}` is not a category's name: use letters, digits, `_` and `-`")
        return text, text

    def labels(self, span: Span) -> Iterator[Span]:
        """A category after a slash or as a feature's value, and the label of a tree."""
        text, has_trees = span.source.text, self.notation.calculus is None
        for token in self.tokens(span):
            before = text[max(span.start, token.start - 1) : token.start]
            if (
                before == "/"
                or (before == "=" and text.startswith("[", token.end))
                or (before == "(" and has_trees and text.startswith("(", span.start))
            ):
                yield token


def dialect_of(notation: Notation) -> Dialect:
    return (
        NltkDialect(notation) if isinstance(notation, FeatureNotation) else PrologDialect(notation)
    )
