from pathlib import Path

import pytest

from lrgen.support.errors import FileError
from lrgen.tools.testing.text_files import TextFile


def changed(data, changes):
    return TextFile.of(data, Path("examples.lf")).with_lines(changes)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        ("", "utf-8"),
        ("\ufeff", "utf-8"),
        ("\ufeff", "utf-16-le"),
        ("\ufeff", "utf-16-be"),
        ("", "utf-16-le"),
        ("\ufeff", "utf-32-le"),
        ("", "cp1252"),
    ],
)
def test_the_encoding_and_the_other_lines_are_kept(mark, encoding):
    data = f"{mark}old\r\nbär\f €\rlast".encode(encoding)
    assert changed(data, {1: "née\r\n"}) == f"{mark}née\r\nbär\f €\rlast".encode(encoding)


def test_a_declared_code_page():
    head = ":- encoding(cp1251).\n% кот\n"
    assert changed(f"{head}x\n".encode("cp1251"), {3: "пёс\n"}) == f"{head}пёс\n".encode("cp1251")


def test_lines_in_different_encodings():
    data = "é\n".encode() + b"\xe9\x81\n" + b"x\n"
    assert changed(data, {3: "ü\n"}) == data[:-2] + "ü\n".encode()


def test_text_that_the_encoding_cannot_hold_is_refused():
    with pytest.raises(FileError, match="cannot hold"):
        changed(b"b\xe4r\nx\n", {2: "猫\n"})
