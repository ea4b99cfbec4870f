"""Clauses that a grammar may call without defining them. Its own definition always wins.

Every grammar has `library.pl`. `:- use_module(library(lrgen/NAME))` adds a file under
`libraries/`, and `:- record` adds the record's accessors.
"""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path

from lrgen.engine.rules import Kind, Literal, Predicate
from lrgen.grammar.accessors import accessor_text
from lrgen.grammar.translation import head_of
from lrgen.support.diagnostic import Diagnostic, Severity
from lrgen.support.files import LIBRARY_FOLDER, resolved
from lrgen.syntax import Clause, Program, PrologNotation, Records, read_program
from lrgen.terms import functor, rename

_INDICATORS = """
    blank//0 white//0 blanks//0 whites//0 blanks_to_nl//0 eol//0 eos//0
    nonblank//1 nonblanks//1 digit//1 digits//1 alpha_to_lower//1 csym//1
    csymf//1 prolog_var_name//1 prolog_symbol//1
    integer//1 float//1 number//1 atom//1 xdigit//1 xdigits//1 xinteger//1
    string//1 remainder//1 string_without//2 sequence//2 sequence//3 sequence//5 optional//2
    maplist/2 maplist/3 maplist/4 maplist/5 foldl/4 foldl/5 include/3 exclude/3 partition/4
    nextto/3 prefix/2 subset/2 select/4 pairs_keys_values/3 pairs_keys/2 pairs_values/2
    ord_memberchk/2 ord_subset/2 ord_union/3 ord_intersection/3 ord_subtract/3
    ord_add_element/3 ord_del_element/3 divmod/4 syntax_error//1
    is_alpha/1 is_alnum/1 is_digit/1 is_upper/1 is_lower/1 is_space/1 is_white/1 is_punct/1
    to_lower/2 to_upper/2
    $terminals//1 $separated//3 $all_of_type/2 $hex_digit/2 $hex_digits/2 $hex/3
"""

LIBRARY_PREDICATES = frozenset(
    Predicate(indicator.partition("/")[0], int(indicator.rpartition("/")[2]), "//" in indicator)
    for indicator in _INDICATORS.split()
)
"""Listed here so that a grammar that calls none of them never pays for reading the file."""

_FOR_PROLOG_ALONE = Predicate("goal_expansion", 2, False)


class Library:
    """A file of clauses, read when it is first needed. `text` stands in for the file."""

    def __init__(
        self, path: Path, listed: frozenset[Predicate] | None = None, text: str | None = None
    ) -> None:
        self._path = path
        self._listed = listed
        self._text = text

    @cached_property
    def predicates(self) -> frozenset[Predicate]:
        return self._listed or frozenset(self.clauses) - {_FOR_PROLOG_ALONE}

    @cached_property
    def clauses(self) -> Mapping[Predicate, Sequence[Clause]]:
        buffers = {} if self._text is None else {resolved(self._path): self._text}
        clauses: dict[Predicate, list[Clause]] = {}
        for clause in read_program(self._path, buffers=buffers).clauses:
            if head := head_of(clause.term):
                clauses.setdefault(head[0], []).append(clause)
        return clauses

    def inlined(self, call: Literal) -> Literal:
        """A call of a single fact, such as an accessor, as the unification that it comes to.

        Argument flow then sees the record's fields as it would in a pattern written by hand.
        """
        first, *others = self.clauses[call.predicate]
        if others or functor(first.term) != functor(call.term):
            return call
        return Literal(Kind.BUILTIN, ("=", call.term, rename(first.term)), call.path)


COMMON = Library(Path(__file__).with_suffix(".pl"), LIBRARY_PREDICATES)


def libraries_of(program: Program) -> tuple[list[Library], list[Diagnostic]]:
    """The libraries of a program, and an error for each of lrgen's that does not exist."""
    if not isinstance(program.notation, PrologNotation):
        return [], []
    libraries, errors = [COMMON], []
    for name, span in program.libraries:
        if name.startswith("lrgen/") and name.removesuffix(".pl") in _shipped():
            libraries.append(_shipped()[name.removesuffix(".pl")])
        elif name.startswith("lrgen/"):
            message = f"there is no library `{name}`; lrgen has {', '.join(_shipped())}"
            errors.append(Diagnostic("missing-file", Severity.ERROR, span, message))
    if program.notation.records.types:
        libraries.append(_accessors(program.notation.records))
    return libraries, errors


def shipped_library_of(predicate: Predicate) -> str | None:
    """The library that a grammar would have to load to have the predicate."""
    return next((name for name in _shipped() if predicate in _shipped()[name].predicates), None)


@cache
def _shipped() -> dict[str, Library]:
    paths = sorted(LIBRARY_FOLDER.glob("lrgen/*.pl"))
    return {f"lrgen/{path.stem}": Library(path) for path in paths}


@lru_cache(maxsize=64)
def _accessors(records: Records) -> Library:
    return Library(Path("library(record)"), text=accessor_text(records))
