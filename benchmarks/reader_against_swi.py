"""Reads SWI-Prolog's library with lrgen's reader and with SWI-Prolog's own, and compares the terms.

Usage: python -m benchmarks.reader_against_swi [FILE...]
"""

import json
import shutil
import subprocess
import sys
import tempfile
import unicodedata
from collections import Counter
from pathlib import Path

from lrgen.syntax import Clause, read_program
from lrgen.terms import Float, QuotedNil, Rational, String, Term, Var, subterms

Symbols = tuple[tuple[object, ...], ...]

# Prints a JSON line a clause: its subterms from left to right, with text as character codes.
DUMP = r"""
:- use_module(library(prolog_source)).
:- initialization(main, main).

main([File]) :- prolog_open_source(File, In), dump(In, string), prolog_close_source(In).

dump(In, Quotes) :-
    Options = [syntax_errors(error), double_quotes(Quotes)],
    (   catch(prolog_read_source_term(In, Term, _, Options), _, fail)
    ->  (   Term == end_of_file
        ->  true
        ;   term_variables(Term, Vars), phrase(symbols(Vars, Term), Symbols),
            writeq(user_output, Symbols), nl(user_output),
            ( Term = (:- set_prolog_flag(double_quotes, Next)) -> true ; Next = Quotes ),
            dump(In, Next)
        )
    ;   writeln(user_output, null), ( at_end_of_stream(In) -> true ; dump(In, Quotes) )
    ).

symbols(Vars, T) --> { var(T), !, nth0(N, Vars, V), V == T, ! }, [["variable", N]].
symbols(_, T) --> { is_dict(T) }, !, [["dict", 0]].
symbols(_, T) --> { integer(T) }, !, [["integer", T]].
symbols(_, T) --> { rational(T, N, D) }, !, [["rational", N, D]].
symbols(_, T) --> { T == '[]' }, !, [["quoted nil", 0]].
symbols(_, T) --> { float(T), !, number_string(T, S) }, [["float", S]].
symbols(_, T) --> { string(T), !, string_codes(T, Codes) }, [["string", Codes]].
symbols(_, T) --> { atomic(T), !, codes(T, Codes) }, [["atom", Codes]].
symbols(Vars, T) -->
    { compound_name_arguments(T, Name, Args), codes(Name, Codes), length(Args, Arity) },
    [["compound", Codes, Arity]], foldl(symbols(Vars), Args).

codes(Name, Codes) :- format(codes(Codes), "~w", [Name]).
"""


def library_files() -> list[Path]:
    goal = "current_prolog_flag(home, Home), write(Home), halt"
    home = subprocess.run(["swipl", "-g", goal], capture_output=True, text=True, check=True).stdout
    return sorted((Path(home) / "library").rglob("*.pl"))


def read_with_swi(script: Path, file: Path) -> list[Symbols | None]:
    """None stands for a clause that SWI-Prolog cannot read outside its usual setting."""
    command = ["swipl", str(script), "--", str(file)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=120)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    return [row and tuple(from_swi(*symbol) for symbol in row) for row in rows]


def from_swi(kind: str, value: object, *arity: int) -> tuple[object, ...]:
    """Allows for the one difference that lrgen intends: composed accents."""
    if isinstance(value, list):
        value = unicodedata.normalize("NFC", "".join(map(chr, value)))
    elif isinstance(value, str):
        value = Float(value[-3:] if value.endswith("NaN") else value.replace("1.0Inf", "inf"))
    return kind, value, *arity


def symbols(term: Term) -> Symbols:
    numbers: dict[Var, int] = {}
    found: list[tuple[object, ...]] = []
    for part in subterms(term):
        if isinstance(part, Var):
            found.append(("variable", numbers.setdefault(part, len(numbers))))
        elif isinstance(part, tuple):
            found.append(("compound", str.__str__(part[0]), len(part) - 1))
        elif isinstance(part, String):
            found.append(("string", part.text))
        elif isinstance(part, Rational):
            found.append(("rational", part.numerator, part.denominator))
        elif isinstance(part, QuotedNil):
            found.append(("quoted nil", 0))
        else:
            found.append(({str: "atom", int: "integer", Float: "float"}[type(part)], part))
    return tuple(found)


def compare(script: Path, file: Path) -> Counter[str]:
    program = read_program(file)
    ours: list[Clause] = [
        clause
        for clause in (*program.clauses, *program.directives)
        if clause.source is program.main
    ]
    theirs = read_with_swi(script, file)
    unmatched = Counter(filter(None, theirs))
    total = unmatched.total()
    problems = [
        f"{error.span}: {error.message}"
        for error in program.errors
        if error.span.source is program.main and error.code == "syntax-error"
    ]
    for clause in ours:
        if unmatched[key := symbols(clause.term)]:
            unmatched[key] -= 1
        else:
            problems.append(f"{clause.span}: read differently")
    different = unmatched.total()
    dicts = sum(count for key, count in unmatched.items() if ("dict", 0) in key)
    if different > dicts:
        print(f"{file}: {different - dicts} of {total} clauses differ", *problems, sep="\n  ")
    return Counter(
        files=1,
        files_alike=not different,
        clauses=total,
        clauses_alike=total - different,
        dicts=dicts,
        unread=theirs.count(None),
    )


def main() -> None:
    if not shutil.which("swipl"):
        sys.exit("SWI-Prolog is missing. On Debian, install the package swi-prolog-nox.")
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder) / "dump.pl"
        script.write_text(DUMP, encoding="utf-8")
        for file in [*map(Path, sys.argv[1:])] or library_files():
            counts += compare(script, file)
    print(f"{counts['files_alike']:,} of {counts['files']:,} files read alike")
    print(f"{counts['clauses_alike']:,} of {counts['clauses']:,} clauses read alike")
    print(f"{counts['dicts']:,} of the others hold a dict, which lrgen reads as a plain compound")
    print(f"{counts['unread']:,} more clauses were syntax errors to SWI-Prolog, and do not count")


if __name__ == "__main__":
    main()
