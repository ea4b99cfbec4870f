import io

import pytest

from lrgen.support import limits
from lrgen.support.errors import FileError
from lrgen.syntax import decode, read_lines

TEXT = "a('café €').\r\n\nb.\rc."
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


class Trickle:
    """A pipe that holds one byte at a time."""

    def __init__(self, data):
        self.buffer = io.BytesIO(data)

    def read(self, size):
        return self.buffer.read(1)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_every_encoding_gives_the_same_text(encoding):
    data = TEXT.encode(encoding)
    assert decode(data, "f") == TEXT
    for stream in io.BytesIO(data), Trickle(data):
        assert list(read_lines(stream, "f")) == ["a('café €').", "", "b.", "c."]


@pytest.mark.parametrize(
    ("declared", "saved", "word"),
    [
        ("iso_latin_1", "latin-1", "é"),
        ("iso_latin_1", "utf-8", "é"),
        ("utf8", "cp1252", "é"),
        ("iso_latin_2", "iso8859-2", "ő"),
        ("'cp1251'", "cp1251", "да"),
        ("rot13", "cp1252", "é"),
    ],
)
def test_declared_encodings(declared, saved, word):
    text = f"% :- encoding(cp437).\n:- encoding({declared}).\nw({word})."
    assert decode(text.encode(saved), "f") == text


def test_a_stray_byte_leaves_other_lines_whole():
    assert decode("é\n".encode() + "é\n".encode("cp1252"), "f") == "é\né\n"


def test_a_line_is_given_before_the_next_arrives():
    stream = Trickle(b"a\nb\n")
    assert next(read_lines(stream, "f")) == "a"
    assert stream.buffer.tell() == 2


def test_truncated_utf16_is_refused():
    with pytest.raises(FileError, match="f: byte 5 is not valid utf-16"):
        decode("ab".encode("utf-16")[:-1], "f")


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "LINE_CHARACTERS", 10)
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    data = b"a\n" + b"b" * 11
    with pytest.raises(FileError, match="f:2: the line passes the length limit"):
        decode(data, "f")
    with pytest.raises(FileError, match="f:2: the line passes the length limit"):
        list(read_lines(Trickle(data), "f"))
    with pytest.raises(FileError, match="f: the file passes the size limit"):
        decode(b"a\n" * 51, "f")
