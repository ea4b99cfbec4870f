"""Cuts one file into clauses, and parses those that changed since it was last read."""

from collections import OrderedDict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from threading import Lock
from typing import TypeAlias

from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.prolog.faults import Fault
from lrgen.syntax.prolog.kinds import Syntax
from lrgen.syntax.prolog.long_quotes import TOO_LONG, LongQuotes
from lrgen.syntax.prolog.parser import Parsed, parser_for
from lrgen.syntax.prolog.recovery import Stretch, explain, stretches, syntax_error
from lrgen.syntax.prolog.tokens import lexer_for

_REMEMBERED_FILES = 64
_REMEMBERED_CLAUSES = 500_000

_Parses: TypeAlias = dict[Syntax, dict[str, Parsed]]
"""The clauses of one version of a file, by their text."""

_last_read: OrderedDict[Path, _Parses] = OrderedDict()
_lock = Lock()


class FileReader:
    def __init__(self, source: Source, syntax: Syntax, clauses: list[Clause]) -> None:
        self.source = source
        self.syntax = syntax
        """The caller changes this as the directives ask."""
        self.errors: list[Diagnostic] = []
        self.broken: list[Span] = []
        self._clauses = clauses
        self._lexer = lexer_for(source.text)
        self._long_quotes = LongQuotes(source.text, self._lexer)
        self._position = 0
        self._parses: _Parses = {}
        with _lock:
            self._earlier = _last_read.get(source.path, {})

    def read(self) -> Iterator[Clause]:
        """Appends the clauses to the caller's list, and pauses to hand over each directive."""
        while self._position < len(self.source.text):
            for clause in self._read_sound_clauses() or self._recover():
                term = clause.term
                if term == "end_of_file":
                    self._position = len(self.source.text)
                elif type(term) is tuple and len(term) == 2 and term[0] in (":-", "?-"):
                    yield clause
                else:
                    self._clauses.append(clause)
        _remember(self.source.path, self._parses)

    def _read_sound_clauses(self) -> list[Clause]:
        """Stops at a fault, or else returns the next clause that may be a directive."""
        source, append = self.source, self._clauses.append
        recall = self._earlier.get(self.syntax, {}).get
        parses = self._parses.setdefault(self.syntax, {})
        parse, tokenise = parser_for(self.syntax).parse, self._lexer.token.findall
        for count, found in enumerate(self._lexer.clause.finditer(source.text, self._position)):
            if not count & 255:
                checkpoint()
            text = found[1]
            start, end = found.span(1)
            parsed = recall(text) if found["stop"] else None
            if parsed is None:
                if not found["stop"]:
                    break
                try:
                    parsed = parse(tokenise(text))
                except Fault:
                    break
            parses[text] = parsed
            if parsed[0].may_direct:
                self._position = end
                return [Clause(source, start, end, parsed)]
            append(Clause(source, start, end, parsed))
        self._position = start
        return []

    def _recover(self) -> Iterator[Clause]:
        if self._position == len(self.source.text):
            return
        if long_quote := self._long_quotes.in_clause(self._position, parser_for(self.syntax)):
            opening, end = long_quote
            self.errors.append(syntax_error(Span(self.source, opening, opening + 1), TOO_LONG))
            self.broken.append(Span(self.source, self._position, end))
            self._position = end
            return
        for stretch in stretches(self.source.text, self._position, self._lexer):
            checkpoint()
            self._position = stretch.end
            if clause := self._clause_in(stretch):
                yield clause
            else:
                self.errors.append(
                    explain(self.source, stretch, self._lexer, parser_for(self.syntax))
                )
                self.broken.append(Span(self.source, stretch.start, stretch.end))

    def _clause_in(self, stretch: Stretch) -> Clause | None:
        start, end, has_full_stop = stretch
        if has_full_stop:
            tokens = self._lexer.token_within_line.findall(self.source.text, start, end)
            with suppress(Fault):
                return Clause(self.source, start, end, parser_for(self.syntax).parse(tokens))
        return None


def _remember(path: Path, parses: _Parses) -> None:
    """Keeps only a file's latest version, so that editing it does not make the cache grow."""
    with _lock:
        _last_read[path] = parses
        _last_read.move_to_end(path)
        while len(_last_read) > _REMEMBERED_FILES or _remembered_clauses() > _REMEMBERED_CLAUSES:
            _last_read.popitem(last=False)


def _remembered_clauses() -> int:
    return sum(len(by_text) for parses in _last_read.values() for by_text in parses.values())
