from threading import Event

import pytest

from lrgen.support.cancellation import cancellable
from lrgen.support.errors import Cancelled, FileError
from lrgen.syntax import read_program
from tests.syntax.programs import FOLDER, program_of, written


@pytest.mark.parametrize(
    "directive",
    [
        ":- [words]",
        ":- consult('words.pl')",
        ":- reconsult(words)",
        ':- ensure_loaded("words")',
        ":- use_module(words, [b/0])",
        ":- include(sub/'..'/words)",
        "?- dynamic(x/1), consult([words, words])",
    ],
)
def test_clauses_come_in_load_order(directive):
    program = program_of(f"a.\n{directive}.\nc.", words="b.")
    assert written(program) == ["a", "b", "c"]
    assert [source.path for source in program.sources] == [FOLDER / "main.dcg", FOLDER / "words.pl"]
    assert [clause.span.text for clause in program.directives] == [directive + "."]


def test_files_that_include_each_other_are_read_once():
    program = program_of(":- include(one).\na.", one=":- include('main.dcg'), include(one).\nb.")
    assert (written(program), program.errors) == (["b", "a"], ())


def test_a_long_chain_of_files():
    files = {f"f{n}": f":- [f{n + 1}]." for n in range(1100)}
    assert written(program_of(":- [f0].", **files, f1100="last.")) == ["last"]


def test_a_module_passes_on_only_the_operators_that_it_exports():
    program = program_of(
        ":- use_module(logic), [plain].",
        logic=":- module(logic, [op(300, fy, ~)]).\n:- op(200, xfx, [own, user:all]).\n~a own b.",
        plain=":- op(400, xfy, &).\n~a & b.",
    )
    assert written(program) == ["~(own(a, b))", "&(~(a), b)"]
    assert [name for _, _, name in program.operators.declarations()] == ["all", "~", "&"]


def test_libraries_bring_their_operators():
    program = program_of(":- use_module([library(dcg/basics), library(clpfd)]).\nf(X) :- X #> 1.")
    assert program.errors == ()


def test_a_missing_file_is_reported_at_its_directive():
    program = program_of(":- [words, absent].\na.", words="b.")
    [error] = program.errors
    assert (error.code, error.span.text) == ("missing-file", "absent")
    assert FOLDER / "absent.pl" in program.missing
    assert written(program) == ["b", "a"]


def test_only_the_main_file_raises(tmp_path):
    (tmp_path / "main.pl").write_text(":- [binary].\na.")
    (tmp_path / "binary.pl").write_bytes(b"\x7fELF\0\0\0")
    [error] = read_program(tmp_path / "main.pl").errors
    assert "not a text file" in error.message
    for name in ["binary.pl", "absent.pl", "."]:
        with pytest.raises(FileError, match=tmp_path.name):
            read_program(tmp_path / name)


def test_a_buffer_overrides_the_disk(tmp_path):
    (tmp_path / "main.pl").write_text(":- [words].")
    (tmp_path / "words.pl").write_text("saved.")
    buffers = {(tmp_path / "words.pl").resolve(): "edited."}
    assert written(read_program(tmp_path / "main.pl", buffers=buffers)) == ["edited"]
    assert written(read_program(tmp_path / "main.pl")) == ["saved"]


def test_an_edit_to_an_operator_rereads_the_clauses_after_it():
    assert written(program_of(":- op(200, xfy, &).\na & b & c.")) == ["&(a, &(b, c))"]
    assert written(program_of(":- op(200, yfx, &).\na & b & c.")) == ["&(&(a, b), c)"]


def test_reading_can_be_cancelled():
    stop = Event()
    stop.set()
    with cancellable(stop), pytest.raises(Cancelled):
        program_of("a.")
