"""Programs from inline text."""

from pathlib import Path

from lrgen.syntax import read_program
from lrgen.terms.writing import write_term

FOLDER = Path("unsaved")


def program_of(text, **other_files):
    texts = {"main.dcg": text, **{f"{name}.pl": text for name, text in other_files.items()}}
    buffers = {(FOLDER / name).resolve(): text for name, text in texts.items()}
    return read_program(FOLDER / "main.dcg", buffers=buffers)


def clause_of(text):
    program = program_of(text)
    assert program.errors == ()
    [clause] = program.clauses
    return clause


def written(program):
    return [write_term(clause.term) for clause in program.clauses]
