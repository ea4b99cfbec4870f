"""Finds the grammars among files and folders."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from lrgen.grammar.families import families_by_predicate
from lrgen.grammar.settings import read_settings
from lrgen.support.errors import FileError
from lrgen.syntax import decode, read_program, read_text

GRAMMAR_SUFFIXES = (".dcg", ".fcfg")
PROLOG_SUFFIXES = (".pl", ".pro")


def find_grammars(paths: Sequence[Path]) -> tuple[list[Path], list[str]]:
    """The grammars, and a message for each folder that has none or cannot be read.

    A file that is named is always taken. One that is found in a folder is left out if another
    of the grammars loads it and it names no start goal, since it is then only a part.
    """
    failures: list[str] = []
    found: dict[str, Path] = {}
    named = set()
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for some names)
            inside = list(_grammars_under(path, failures))
            if not inside:
                wanted = ".dcg file here, nor Prolog with `-->` rules, nor an NLTK grammar"
                failures.append(f"{path}: there is no {wanted}")
        else:
            inside = [path]
            named.add(os.path.realpath(path))
        for grammar in inside:
            found.setdefault(os.path.realpath(grammar), grammar)
    if len(found) > max(len(named), 1):
        _leave_out_parts(found, named)
    return list(found.values()), failures


def decode_argument(argument: str) -> str:
    """An argument that the locale could not decode, read as a file would be."""
    return decode(os.fsencode(argument), "the command line")


def _grammars_under(folder: Path, failures: list[str]) -> Iterator[Path]:
    def refused(error: OSError) -> None:
        failures.append(f"{error.filename}: cannot be read: {(error.strerror or '').lower()}")

    for parent, folders, names in os.walk(folder, onerror=refused):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        files = (Path(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(_is_grammar, files)


def _is_grammar(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix not in (*PROLOG_SUFFIXES, ".cfg") or not path.is_file():
        return suffix in GRAMMAR_SUFFIXES
    try:
        if ("->" if suffix == ".cfg" else "-->") not in read_text(path):
            return False
        program = read_program(path)
    except FileError:
        return False
    if suffix == ".cfg":
        # Most such files are some program's settings.
        return len(program.clauses) > len(program.broken)
    own = [clause for clause in program.clauses if clause.source is program.main]
    return any(predicate.is_nonterminal for predicate in families_by_predicate(own))


def _leave_out_parts(found: dict[str, Path], named: set[str]) -> None:
    """Of files that load each other, one that is whole stays, or else the first."""
    loaded: dict[str, set[str]] = {}
    whole = set(named)
    for key, path in found.items():
        with suppress(FileError):
            program = read_program(path)
            loaded[key] = {os.path.realpath(file.path) for file in program.sources} - {key}
            if read_settings(program).start:
                whole.add(key)
    for key in sorted(loaded, key=lambda name: name not in whole):
        for part in loaded[key] - whole if key in found else ():
            found.pop(part, None)
