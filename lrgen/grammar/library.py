"""The rules in `library.pl`, for grammars that call them and do not define them."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from lrgen.engine.rules import Predicate
from lrgen.grammar.translation import head_of
from lrgen.syntax import Clause, read_program

_INDICATORS = """
    blank//0 white//0 blanks//0 whites//0 blanks_to_nl//0 eol//0 eos//0
    nonblank//1 nonblanks//1 digit//1 digits//1 alpha_to_lower//1 csym//1
    integer//1 float//1 number//1 atom//1 xdigit//1 xdigits//1 xinteger//1
    string//1 remainder//1 string_without//2 sequence//2 sequence//3 sequence//5 optional//2
    maplist/2 maplist/3 maplist/4 foldl/4 include/3 exclude/3 partition/4
    nextto/3 prefix/2 subset/2 select/4 pairs_keys_values/3 pairs_keys/2 pairs_values/2
    $terminals//1 $separated//3 $all_of_type/2 $hex_digit/2 $hex_digits/2 $hex/3
"""

LIBRARY_PREDICATES = frozenset(
    Predicate(each.partition("/")[0], int(each.rpartition("/")[2]), "//" in each)
    for each in _INDICATORS.split()
)
"""Listed here so that a grammar that calls none of them never pays for reading the file."""


@cache
def library_clauses() -> Mapping[Predicate, Sequence[Clause]]:
    clauses: dict[Predicate, list[Clause]] = {}
    for clause in read_program(Path(__file__).with_suffix(".pl")).clauses:
        if head := head_of(clause.term):
            clauses.setdefault(head[0], []).append(clause)
    return clauses
