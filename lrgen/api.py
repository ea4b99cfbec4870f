"""The Python API. `lrgen/__init__.py` lists what of it is public."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from os import PathLike
from pathlib import Path
from types import GeneratorType
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeAlias

from lrgen.compiler.tables.storage import dump_tables, is_table_file, load_tables, parse_tables
from lrgen.generator.drawing import draw
from lrgen.generator.generator import Generator
from lrgen.generator.lambdas import generator_for
from lrgen.pipeline import Compilation, Options
from lrgen.support import limits
from lrgen.support.errors import FileError, GrammarError, NoSentence, SearchStopped
from lrgen.support.lazy import Lazy
from lrgen.support.prose import as_prose
from lrgen.syntax import Notation, PrologNotation
from lrgen.terms import Rational, String, Term, arguments, functor, identical, variant_key
from lrgen.terms.operators import Operators

if TYPE_CHECKING:
    from fractions import Fraction

    from lrgen.parser import Parser


class LogicalForm:
    """A logical form that has been read. `str` gives its Prolog text."""

    __slots__ = ("_notation", "_term")

    def __init__(self, term: Term, notation: Notation) -> None:
        self._term = term
        self._notation = notation

    @property
    def name(self) -> "str | int | float | Fraction":
        """The functor's name, or the constant itself. A list is `[|]` of its head and its tail."""
        name: str | int | float | Rational | String = functor(self._term)[0]
        if isinstance(name, String):
            return name.text
        if isinstance(name, Rational):
            from fractions import Fraction

            return Fraction(name.numerator, name.denominator)
        if isinstance(name, str):
            return str.__str__(name)
        return float(name) if isinstance(name, float) else name

    @property
    def arguments(self) -> tuple["LogicalForm", ...]:
        return tuple(LogicalForm(part, self._notation) for part in arguments(self._term))

    def as_dict(self) -> dict[str, Any]:
        """The fields of a record that differ from their defaults. Else raises ValueError."""
        records = self._notation.records
        if records.type_of(self._term) is None:
            raise ValueError(f"{self} is not a record that the grammar declares")
        fields: dict[str, Any] = records.data(self._term)
        return fields

    def __str__(self) -> str:
        return self._notation.write(self._term)

    def __repr__(self) -> str:
        return f"<LogicalForm {self}>"

    def __reduce__(self) -> tuple[object, ...]:
        """As text, since pickle recurses into deep terms."""
        return _read_again, (str(self), self._notation)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LogicalForm) and identical(self._compared(), other._compared())

    def __hash__(self) -> int:
        return hash(variant_key(self._compared()))

    def _compared(self) -> Term:
        calculus = self._notation.calculus
        return calculus.comparable(self._term) if calculus else self._term


class _Dataclass(Protocol):
    __dataclass_fields__: ClassVar[dict[str, Any]]


Meaning: TypeAlias = (
    LogicalForm | str | int | float | tuple[Any, ...] | list[Any] | Mapping[str, Any] | _Dataclass
)
"""A `str` is Prolog text. Inside a tuple, a list or a record it is an atom."""
FilePath: TypeAlias = str | PathLike[str]


class Grammar:
    """A compiled grammar, from `load`. It pickles, and threads may share it."""

    def __init__(self, generator: Generator, source: Compilation | None) -> None:
        self._generator = generator
        self._notation = generator.tables.notation
        self._source = source
        self._readers = self._notation.readers()

    def __repr__(self) -> str:
        origin = self._source.path if self._source else "compiled tables"
        return f"<Grammar from {origin}>"

    def read(self, lf: Meaning) -> LogicalForm:
        """Reads a logical form once, to generate from it often. Raises ReadError."""
        if isinstance(lf, LogicalForm):
            return lf
        return LogicalForm(self._term(lf), self._notation)

    def generate(self, lf: Meaning, *, prose: bool = False, seed: int | None = None) -> str:
        """The first sentence, or with a seed one at random. Raises NoSentence, with the cause."""
        term = lf._term if type(lf) is LogicalForm else self._readers.get(type(lf), self._term)(lf)
        sentence = (
            self._generator.first(term) if seed is None else draw(self._generator, term, seed)
        )
        if sentence is None:
            from lrgen.tools.generating import no_sentence

            raise NoSentence(no_sentence(self._generator, self._source, term, "field"))
        return as_prose(sentence) if prose else sentence

    def paraphrases(self, lf: Meaning, *, prose: bool = False) -> Iterator[str]:
        """Every sentence once, lazily, earlier rules first."""
        found = self._generator.sentences(lf._term if type(lf) is LogicalForm else self._term(lf))
        found = _warning_if_stopped(found) if type(found) is GeneratorType else found
        return map(as_prose, found) if prose else found

    def parse(self, sentence: str) -> Iterator[LogicalForm]:
        """The sentence's logical forms, lazily. Raises NoParse, with the cause."""
        found = self._parser.parse(sentence)
        terms = chain([next(found)], found)
        return (LogicalForm(term, self._notation) for term in terms)

    def explain(self, lf: Meaning) -> str:
        """The derivation of the first sentence, or why there is none. For people to read."""
        from lrgen.diagnostics.explaining.explanation import explain

        return explain(self._needed_source("explain"), self.read(lf)._term)

    def sample(
        self, n: int, *, seed: int = 0, max_depth: int | None = None, exhaustive: bool = False
    ) -> Iterator[tuple[LogicalForm, str]]:
        """At most `n` distinct pairs of a logical form and a sentence."""
        from lrgen.tools.sampling import sample

        source = self._needed_source("sample")
        pairs = sample(source, n, seed=seed, max_depth=max_depth, exhaustive=exhaustive)
        return ((LogicalForm(lf, self._notation), sentence) for lf, sentence in pairs)

    def test(self, *files: FilePath) -> list[str]:
        """Runs the inline examples and the files. Returns a report on each example that fails."""
        from lrgen.tools.testing.reports import failure_lines
        from lrgen.tools.testing.suite import examples_in, inline_examples, run
        from lrgen.tools.testing.text_files import TextFile

        source = self._needed_source("test")
        examples = [*inline_examples(source)]
        examples += (
            case for path in files for case in examples_in(source, TextFile.read(Path(path)))
        )
        results = (run(source, example) for example in examples)
        return [
            "\n".join(failure_lines([result])).strip() for result in results if result.has_failed
        ]

    def __reduce__(self) -> tuple[object, ...]:
        """The tables and the source text travel with it, so a worker needs no files."""
        source = self._source and (
            self._source.path.resolve(),
            replace(self._source.options, examples=None),
            {file.path.resolve(): file.text for file in self._source.program.sources},
        )
        return _unpickled, (dump_tables(self._generator.tables), source)

    @Lazy
    def _parser(self) -> "Parser":
        from lrgen.parser import Parser

        return Parser(self._needed_source("parse").normal)

    def _term(self, lf: Meaning) -> Term:
        if isinstance(lf, LogicalForm):
            return lf._term
        return self._notation.read_lf(lf) if isinstance(lf, str) else self._notation.from_python(lf)

    def _needed_source(self, method: str) -> Compilation:
        if self._source is None:
            raise FileError(f"{method}() needs the grammar itself; compiled tables only generate")
        return self._source


def load(
    path: FilePath,
    *,
    lookahead: int | None = None,
    examples: FilePath | None = None,
    start: str | None = None,
) -> Grammar:
    """Compiles a grammar, or loads compiled tables. Each option overrides the grammar's hint.

    Raises GrammarError if the grammar has errors, and FileError if a file cannot be used.
    """
    path = Path(path)
    options = Options(start, lookahead, examples=None if examples is None else Path(examples))
    if lookahead is not None and lookahead not in range(limits.LOOKAHEAD + 1):
        raise ValueError(f"lookahead must be a whole number from 0 to {limits.LOOKAHEAD}")
    if is_table_file(path):
        if options != Options():
            raise ValueError(f"{path} is already compiled, so it takes no options")
        return Grammar(generator_for(load_tables(path)), None)

    from lrgen.diagnostics.checking import errors_in

    compilation = Compilation(path, options)
    if errors := errors_in(compilation):
        raise GrammarError("\n".join(f"{e.span}: {e.message} [{e.code}]" for e in errors))
    for skipped in compilation.training_set.skipped:
        warnings.warn(str(skipped), stacklevel=2)
    return Grammar(compilation.generator, compilation)


def _warning_if_stopped(sentences: Iterator[str]) -> Iterator[str]:
    has_any = False
    try:
        for sentence in sentences:
            has_any = True
            yield sentence
    except SearchStopped as error:
        if not has_any:
            raise
        warnings.warn(f"there may be more sentences: {error}", stacklevel=2)


def _read_again(text: str, notation: Notation | Operators) -> LogicalForm:
    """A pickle from version 0.1 holds the operators alone."""
    notation = PrologNotation(notation) if isinstance(notation, Operators) else notation
    return LogicalForm(notation.read_lf(text), notation)


def _unpickled(tables: bytes, source: tuple[Path, Options, dict[Path, str]] | None) -> Grammar:
    generator = generator_for(parse_tables(tables, "the pickled grammar"))
    return Grammar(generator, source and Compilation(*source).using(generator))
