"""Reads a program: a file and all that it loads, in the order in which Prolog would."""

import os
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from threading import Lock
from typing import TypeAlias

from lrgen.support.cancellation import checkpoint
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.errors import FileError, ReadError
from lrgen.support.files import resolved
from lrgen.support.source import Source, Span
from lrgen.syntax.clause import Clause
from lrgen.syntax.comments import read_comments
from lrgen.syntax.notation import Program, read_source
from lrgen.syntax.prolog.directives import (
    BeginModule,
    Declaration,
    DeclareOperator,
    Load,
    SetDoubleQuotes,
    library_operators,
    requests,
)
from lrgen.syntax.prolog.literals import Syntax
from lrgen.syntax.prolog.notation import PrologNotation
from lrgen.syntax.prolog.parser import Parsed, parser_for
from lrgen.syntax.prolog.places import PrologClause, line_comments
from lrgen.syntax.prolog.recovery import (
    TOO_LONG,
    Fragment,
    LongQuotes,
    explain,
    fragments,
    syntax_error,
)
from lrgen.syntax.prolog.tokens import Fault, lexer_for
from lrgen.syntax.records import read_records
from lrgen.terms.operators import STANDARD_OPERATORS

_REMEMBERED_FILES = 64
_REMEMBERED_CLAUSES = 500_000

_Parses: TypeAlias = dict[Syntax, dict[str, Parsed]]
"""The clauses of one version of a file, by their text."""

_last_read: OrderedDict[Path, _Parses] = OrderedDict()
_lock = Lock()


class FileReader:
    """Cuts one file into clauses, and parses those that changed since it was last read."""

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
                return [PrologClause(source, start, end, parsed)]
            append(PrologClause(source, start, end, parsed))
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
        for fragment in fragments(self.source.text, self._position, self._lexer):
            checkpoint()
            self._position = fragment.end
            if clause := self._clause_in(fragment):
                yield clause
            else:
                self.errors.append(
                    explain(self.source, fragment, self._lexer, parser_for(self.syntax))
                )
                self.broken.append(Span(self.source, fragment.start, fragment.end))

    def _clause_in(self, fragment: Fragment) -> Clause | None:
        start, end, has_full_stop = fragment
        if has_full_stop:
            tokens = self._lexer.token_within_line.findall(self.source.text, start, end)
            with suppress(Fault):
                return PrologClause(self.source, start, end, parser_for(self.syntax).parse(tokens))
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


_EXTENSIONS = (".pl", ".prolog", ".dcg", ".pro")


def read_program(path: Path, buffers: Mapping[Path, str]) -> Program:
    loader = _Loader(buffers)
    main = loader.open(path, Syntax(STANDARD_OPERATORS))
    stack = [loader.load(main)]
    while stack:
        if file := next(stack[-1], None):
            stack.append(loader.load(file))
        else:
            stack.pop()
    return loader.program(main)


@dataclass
class _File:
    reader: FileReader
    is_module: bool = False
    exports: list[Declaration] = field(default_factory=list)
    """The operators that hold in the file that loads this one."""

    def declare(self, declaration: Declaration, is_exported: bool) -> None:
        syntax = self.reader.syntax
        self.reader.syntax = syntax._replace(operators=syntax.operators.declare(*declaration))
        if is_exported or not self.is_module:
            self.exports.append(declaration)


class _Loader:
    def __init__(self, buffers: Mapping[Path, str]) -> None:
        self._buffers = buffers
        self._files: dict[Path, _File] = {}
        self._clauses: list[Clause] = []
        self._directives: list[Clause] = []
        self._missing: list[Path] = []
        self._libraries: list[tuple[str, Span]] = []
        self._loads: list[tuple[Clause, Source]] = []

    def open(self, path: Path, syntax: Syntax) -> _File:
        reader = FileReader(read_source(path, self._buffers), syntax, self._clauses)
        file = self._files[resolved(path)] = _File(reader)
        return file

    def load(self, file: _File) -> Iterator[_File]:
        """Reads a file, and pauses at each new file that has to be read first."""
        reader = file.reader
        for directive in reader.read():
            self._directives.append(directive)
            for request in requests(directive.term):
                match request:
                    case BeginModule():
                        file.is_module = True
                    case SetDoubleQuotes(value):
                        reader.syntax = reader.syntax._replace(double_quotes=value)
                    case DeclareOperator(declaration, path, is_exported):
                        try:
                            file.declare(declaration, is_exported)
                        except ReadError as error:
                            reader.errors.append(syntax_error(directive.span_at(path), str(error)))
                    case Load():
                        yield from self._follow(file, request, directive)

    def _follow(self, file: _File, load: Load, directive: Clause) -> Iterator[_File]:
        reader = file.reader
        if load.is_library:
            self._libraries.append((load.name, directive.span_at(load.path)))
            exports = library_operators(load.name)
        else:
            try:
                path = self._find(load.name, reader.source.path)
                if (loaded := self._files.get(resolved(path))) is None:
                    loaded = self.open(path, reader.syntax)
                    self._loads.append((directive, loaded.reader.source))
                    yield loaded
                else:
                    self._loads.append((directive, loaded.reader.source))
            except FileError as error:
                span = directive.span_at(load.path)
                reader.errors.append(Diagnostic("missing-file", Severity.ERROR, span, str(error)))
                return
            if load.how == "include":
                double_quotes = loaded.reader.syntax.double_quotes
                reader.syntax = reader.syntax._replace(double_quotes=double_quotes)
            exports = loaded.exports
        for declaration in reversed(dict.fromkeys(reversed(exports))):
            file.declare(declaration, is_exported=load.how == "reexport")

    def _find(self, name: str, loading: Path) -> Path:
        base = os.path.normpath(loading.parent / name)
        candidates = [Path(base)]
        if not name.endswith(_EXTENSIONS):
            candidates[:0] = [Path(base + extension) for extension in _EXTENSIONS]
        for candidate in candidates:
            if resolved(candidate) in self._buffers or os.path.isfile(candidate):  # noqa: PTH113
                return candidate
        self._missing += candidates
        raise FileError(f"cannot find the file `{name}`: there is no {candidates[0]}")

    def program(self, main: _File) -> Program:
        readers = [file.reader for file in self._files.values()]
        by_source: dict[Source, list[Clause]] = {reader.source: [] for reader in readers}
        for clause in (*self._directives, *self._clauses):
            by_source[clause.source].append(clause)
        comments = []
        for reader, clauses in zip(readers, by_source.values(), strict=True):
            clauses.sort(key=attrgetter("start"))
            found = line_comments(reader.source, clauses, reader.broken)
            comments.append(read_comments(found, clauses))
        records, record_errors = read_records(self._directives)
        return Program(
            main=main.reader.source,
            sources=tuple(by_source),
            clauses=tuple(self._clauses),
            directives=tuple(self._directives),
            notation=PrologNotation(main.reader.syntax.operators, records),
            hints=tuple(hint for hints, _ in comments for hint in hints),
            inline_examples=tuple(example for _, examples in comments for example in examples),
            errors=(*(error for reader in readers for error in reader.errors), *record_errors),
            broken=tuple(span for reader in readers for span in reader.broken),
            missing=tuple(dict.fromkeys(self._missing)),
            libraries=tuple(self._libraries),
            loads=tuple(self._loads),
        )
