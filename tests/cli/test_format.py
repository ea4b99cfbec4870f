import pytest

from tests.cli.running import lrgen, write

UNTIDY = "s(X)-->n(X),\r\n[é].\r\nn(a)-->[a]. noun(b)-->[b].\r\n"
TIDY = "s(X) -->\r\n    n(X),\r\n    [é].\r\nn(a)    --> [a].\r\nnoun(b) --> [b].\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_keeps_its_encoding_and_line_ends(tmp_path, encoding):
    path = tmp_path / "g.dcg"
    path.write_bytes(UNTIDY.encode(encoding))
    result = lrgen("format", path)
    assert (result.exit_code, result.stdout) == (0, f"Reformatted {path}\n")
    assert path.read_bytes() == TIDY.encode(encoding)


def test_check_writes_nothing(tmp_path):
    path = write(tmp_path / "g.dcg", "s-->[a].\n")
    assert lrgen("format", "--check", path).exit_code == 1
    assert path.read_text() == "s-->[a].\n"
    lrgen("format", path)
    result = lrgen("format", "--check", path)
    assert (result.exit_code, result.stdout) == (0, "1 file unchanged\n")


def test_a_syntax_error_is_reported_and_the_rest_is_formatted(tmp_path):
    path = write(tmp_path / "g.dcg", "s-->[a  b].\nt-->[c].\n")
    result = lrgen("format", path)
    assert result.exit_code == 1
    assert "syntax-error" in result.stderr
    assert path.read_text() == "s-->[a  b].\nt --> [c].\n"


def test_a_loaded_file_is_formatted_only_within_a_named_folder(tmp_path):
    main = write(tmp_path / "in/g.dcg", ":- op(200, xfy, &).\n:- [words, '../other'].\ns --> n.\n")
    inside = write(tmp_path / "in/words.pl", "n-->[a & b].\n")
    outside = write(tmp_path / "other.pl", "m-->[a].\n")
    lrgen("format", main)
    assert inside.read_text() == "n-->[a & b].\n"
    assert lrgen("format", main.parent).exit_code == 0
    assert (inside.read_text(), outside.read_text()) == ("n --> [a & b].\n", "m-->[a].\n")
