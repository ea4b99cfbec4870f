"""Lays out Prolog clauses. Only white space changes, so terms and comments stay as they are.

The author's line breaks are kept, and more are added where a line is too long. Indentation
follows from the brackets. Arrows line up in each group, a run of clauses with no blank line.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from lrgen.support.cancellation import checkpoint
from lrgen.support.source import Source, Span
from lrgen.support.terminal import width
from lrgen.syntax.clause import Clause
from lrgen.syntax.formatting import INDENT, LINE_WIDTH, WIDEST_ALIGNED_HEAD, edits_by_group
from lrgen.syntax.prolog.places import PrologClause
from lrgen.syntax.prolog.shapes import SyntaxNode
from lrgen.syntax.prolog.tokens import is_layout, lexer_for
from lrgen.terms.control import CONDITIONALS, DISJUNCTIONS, names_of
from lrgen.terms.writing import is_symbol_character

_DEEPEST_INDENT = 60

_ARROWS = ("-->", "--->", ":-", "=>")
_CHOICES = names_of(*DISJUNCTIONS, *CONDITIONALS)
_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")
_LINE_BREAK = re.compile(r"\r\n|\r|\n")


def format_clauses(
    source: Source, clauses: Sequence[Clause], within: Span | None = None
) -> Iterator[tuple[Span, str]]:
    return edits_by_group(source, clauses, within, _aligned)


def _aligned(group: Sequence[Clause]) -> list[str]:
    """Each clause's text. A rule that lining up would make too long goes on below its arrow."""
    printers = [_Printer(clause) for clause in group]
    texts = [printer.text() for printer in printers]
    for arrow in _ARROWS:
        heads = {
            index: printer.head_width
            for index, printer in enumerate(printers)
            if printer.arrow == arrow
            and printer.is_one_line
            and printer.head_width <= WIDEST_ALIGNED_HEAD
        }
        column = max(heads.values(), default=0)
        for index in list(heads):
            if printers[index].width + column - heads[index] > LINE_WIDTH:
                texts[index] = printers[index].text(breaks_after_arrow=True)
                del heads[index]
        column = max(heads.values(), default=0)
        for index, head in heads.items():
            if head < column:
                texts[index] = printers[index].text(padding=column - head)
    return texts


class _Part(Enum):
    """The part that a token plays in the layout."""

    OTHER = auto()
    COMMENT = auto()
    ARROW = auto()
    COMMA = auto()
    CHOICE = auto()
    """`;`, `|`, `->` or `*->` between goals."""
    OPENER = auto()
    CLOSER = auto()
    FULL_STOP = auto()


@dataclass(slots=True)
class _Token:
    text: str
    part: _Part
    has_space: bool
    """True if a space goes before the token when no line break does."""
    line_breaks: str
    """Those that the author put before the token."""
    partner: int = 0
    """Of a bracket, the index of the matching one. The arrow's is the full stop."""
    column: int = 0
    """Of a comment that the author set off to the right, where it began."""
    holds_goals: bool = False
    holds_choice: bool = False

    @property
    def is_padded(self) -> bool:
        """True of the brackets in `( a ; b )` and `{ a }`."""
        return self.holds_choice or (self.holds_goals and self.text == "{")


def _tokens_of(clause: Clause) -> list[_Token]:
    """The tokens, spaced as on one line, with the line breaks that are to be kept."""
    assert isinstance(clause, PrologClause)
    text = clause.source.text
    parts, of_goals = _control_tokens(clause.tree)
    tokens: list[_Token] = []
    opened: list[int] = []
    end = clause.start
    matches = lexer_for(clause.span.text).token.finditer(text, clause.start, clause.end)
    for number, match in enumerate(matches):
        word = match[1]
        if is_layout(word) and word[0] not in "%/":
            continue
        gap, end = text[end : match.start(1)], match.end()
        part = parts.get(number) or _plain_part(word, end == clause.end)
        token = _Token(word, part, bool(gap), "".join(_LINE_BREAK.findall(gap)[:2]))
        if word[0] == "%" and gap not in ("", " ") and not token.line_breaks:
            line, column = clause.source.position(match.start(1))
            token.column = _width(clause.source.line(line)[: column - 1].expandtabs())
        if number in of_goals:
            holder = tokens[opened[-1]] if number in parts else token
            holder.holds_goals = True
            holder.holds_choice |= part is _Part.CHOICE
        if part in (_Part.OPENER, _Part.ARROW):
            opened.append(len(tokens))
        elif part is _Part.CLOSER or (part is _Part.FULL_STOP and opened):
            token.partner = opened.pop()
            tokens[token.partner].partner = len(tokens)
        tokens.append(token)
    for index in range(1, len(tokens)):
        _respace(tokens, index)
    return tokens


def _plain_part(word: str, is_last: bool) -> _Part:
    if is_last:
        return _Part.FULL_STOP
    if word in _OPENERS or word in _CLOSERS:
        return _Part.OPENER if word in _OPENERS else _Part.CLOSER
    if word == ",":
        return _Part.COMMA
    return _Part.COMMENT if is_layout(word) else _Part.OTHER


def _control_tokens(root: SyntaxNode) -> tuple[dict[int, _Part], set[int]]:
    """By token number: a rule's arrow and choices, and the tokens that join or enclose goals."""
    if root.value not in _ARROWS or not _is_infix(root) or root.brackets:
        return {}, set()
    assert root.children
    parts = {root.name: _Part.ARROW}
    of_goals = set()
    stack = [root.children[1]]
    while stack:
        node = stack.pop()
        if _is_infix(node) and node.value in (",", *_CHOICES):
            parts[node.name] = _Part.COMMA if node.value == "," else _Part.CHOICE
            of_goals.add(node.name)
        elif node.value == "{}" and node.children:
            of_goals.add(node.name)
        elif node.value != "\\+":
            continue
        stack += node.children or ()
    return parts, of_goals


def _is_infix(node: SyntaxNode) -> bool:
    return node.children is not None and len(node.children) == 2 and node.first < node.name


def _respace(tokens: list[_Token], index: int) -> None:
    """Settles the gap before a token. Where no rule applies, a space may matter, so it stays."""
    before, token = tokens[index - 1], tokens[index]
    if _Part.COMMENT in (before.part, token.part):
        return
    if token.part is _Part.COMMA:
        token.has_space = False
        after = tokens[index + 1]
        if after.part is not _Part.COMMENT:
            after.line_breaks = after.line_breaks or token.line_breaks
        token.line_breaks = ""
    elif token.part is _Part.FULL_STOP:
        token.has_space, token.line_breaks = is_symbol_character(before.text[-1]), ""
    elif token.part is _Part.CLOSER:
        opener = tokens[token.partner]
        token.has_space = opener.is_padded
        is_open_style = tokens[token.partner + 1].has_space and not opener.holds_goals
        if not (is_open_style or opener.holds_choice):
            token.line_breaks = ""
    elif before.part is _Part.OPENER:
        if before.holds_goals:
            token.has_space, token.line_breaks = before.is_padded, ""
        elif not (token.line_breaks or tokens[before.partner].line_breaks):
            token.has_space = False
    elif before.part is _Part.CHOICE:
        token.has_space = True
        before.line_breaks, token.line_breaks = before.line_breaks or token.line_breaks, ""
    elif token.part is _Part.ARROW:
        token.has_space = True
        after = tokens[index + 1]
        if after.part is not _Part.COMMENT:
            after.line_breaks = after.line_breaks or token.line_breaks
        token.line_breaks = ""
    elif token.part is _Part.CHOICE or before.part in (_Part.COMMA, _Part.ARROW):
        token.has_space = True


@dataclass(slots=True)
class _Frame:
    """An open bracket, or the clause or its body."""

    indent: int
    """Of the lines that begin with one of its elements."""
    margin: int
    """Of a line that begins with its closing bracket."""
    is_block: bool = False
    """True if each of its choices begins a line."""
    may_wrap: bool = True
    is_body: bool = False


class _Printer:
    """Lays out one clause in a single pass, looking ahead by one element to see what fits."""

    def __init__(self, clause: Clause) -> None:
        checkpoint()
        self._span = clause.span
        self._tokens = tokens = _tokens_of(clause)
        self._ends = [0]
        """Where each token ends if the whole clause is put on one line, after a leading 0."""
        for token in tokens:
            self._ends.append(self._ends[-1] + token.has_space + _width(token.text))
        self._next_breaks, self._element_ends = _stops(tokens)
        self._block_ends: set[int] = set()
        arrows = (index for index, token in enumerate(tokens) if token.part is _Part.ARROW)
        at = next(arrows, None)
        self.arrow = None if at is None else tokens[at].text
        self.head_width = self._ends[at or 0]
        self.width = self._ends[-1]
        self.is_one_line = self.width <= LINE_WIDTH and self._next_breaks[0] == len(tokens)

    def text(self, padding: int = 0, breaks_after_arrow: bool = False) -> str:
        tokens = self._tokens
        if any(token.text == "." for token in tokens[:-1]):
            return self._span.text  # White space after that dot would end the clause.
        if self.is_one_line and not breaks_after_arrow:
            return "".join(
                [
                    " " * (token.has_space + padding * (token.part is _Part.ARROW)) + token.text
                    for token in tokens
                ]
            )
        pieces: list[str] = []
        column = line_indent = 0
        frames = [_Frame(INDENT, 0, may_wrap=self.arrow is None)]
        for index, token in enumerate(tokens):
            frame = frames[-1]
            if index and self._breaks_before(index, frame, column):
                column = line_indent = self._indent(index, frame)
                pieces += token.line_breaks or self._span.source.line_break, " " * column
            elif token.has_space:
                spaces = max(
                    (frame.indent if self._is_led(index, frame) else token.column) - column, 1
                )
                pieces.append(" " * spaces)
                column += spaces
            pieces.append(token.text)
            if token.part is _Part.OPENER:
                frames.append(self._opened(index, frame, column, line_indent))
            elif token.part is _Part.ARROW:
                is_block = token.holds_choice and not self._fits(index + 1, token.partner, INDENT)
                frames.append(_Frame(INDENT, 0, is_block, is_body=True))
            elif token.part is _Part.CLOSER:
                frames.pop()
            *earlier_lines, last_line = _LINE_BREAK.split(token.text)
            column = (0 if earlier_lines else column) + _width(last_line)
        return "".join(pieces)

    def _breaks_before(self, index: int, frame: _Frame, column: int) -> bool:
        before, token = self._tokens[index - 1], self._tokens[index]
        if token.line_breaks:
            return True
        if token.part is _Part.COMMENT:
            return False
        if before.part is _Part.ARROW:
            return True
        if frame.is_block and token.part in (_Part.CHOICE, _Part.CLOSER):
            return True
        if before.part is not _Part.COMMA or not frame.may_wrap:
            return False
        if index - 2 in self._block_ends or (
            token.holds_choice and self._next_breaks[index] <= token.partner
        ):
            return True
        end = min(self._element_ends[index], self._next_breaks[index])
        return column > frame.indent and column + self._ends[end] - self._ends[index] > LINE_WIDTH

    def _indent(self, index: int, frame: _Frame) -> int:
        token = self._tokens[index]
        if token.part is _Part.CHOICE:
            return INDENT - 1 - len(token.text) if frame.is_body else frame.margin
        if token.part is _Part.CLOSER:
            return frame.margin
        before = index - 1
        while before and self._tokens[before].part is _Part.COMMENT:
            before -= 1
        continues = self._tokens[before].part in (_Part.OTHER, _Part.CLOSER)
        is_operand = continues and token.part is _Part.OTHER and (frame.is_body or frame.is_block)
        return frame.indent + INDENT * is_operand

    def _is_led(self, index: int, frame: _Frame) -> bool:
        """True of the token that follows `(` or `;` in a block."""
        return frame.is_block and self._tokens[index - 1].part in (_Part.OPENER, _Part.CHOICE)

    def _opened(self, index: int, outer: _Frame, column: int, line_indent: int) -> _Frame:
        token, first = self._tokens[index], self._tokens[index + 1]
        margin = min(column, _DEEPEST_INDENT)
        if token.holds_choice and not self._fits(index, token.partner, column):
            self._block_ends.add(token.partner)
            return _Frame(margin + INDENT, margin, is_block=True)
        if first.line_breaks or first.text[0] == "%" or column > _DEEPEST_INDENT:
            margin = min(line_indent, _DEEPEST_INDENT)
            return _Frame(margin + INDENT, margin, may_wrap=outer.may_wrap)
        return _Frame(column + 1 + first.has_space, column, may_wrap=outer.may_wrap)

    def _fits(self, first: int, last: int, column: int) -> bool:
        """True if the tokens, and the punctuation after them, go on one line from that column."""
        end = min(self._element_ends[last], self._next_breaks[last])
        length = self._ends[end] - self._ends[first] - self._tokens[first].has_space
        return self._next_breaks[first] > last and column + length <= LINE_WIDTH


def _stops(tokens: Sequence[_Token]) -> tuple[list[int], list[int]]:
    """For each token, the index of the next line break, and of the next element of its bracket."""
    next_breaks = [len(tokens)] * len(tokens)
    element_ends = next_breaks.copy()
    for index in range(len(tokens) - 2, -1, -1):
        token, after = tokens[index], tokens[index + 1]
        is_broken = after.line_breaks or "\n" in token.text or "\r" in token.text
        next_breaks[index] = index + 1 if is_broken else next_breaks[index + 1]
        if token.part is _Part.OPENER:
            element_ends[index] = element_ends[token.partner]
        elif token.part is _Part.COMMA or after.part is _Part.CHOICE or after.text[0] == "%":
            element_ends[index] = index + 1
        else:
            element_ends[index] = element_ends[index + 1]
    return next_breaks, element_ends


def _width(text: str) -> int:
    return len(text) if text.isascii() else width(text)
