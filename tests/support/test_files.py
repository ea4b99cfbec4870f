import os

import pytest

from lrgen.support.errors import FileError
from lrgen.support.files import write_atomically


def test_a_link_and_the_permissions_survive(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.write_bytes(b"old")
    file.chmod(0o640)
    link.symlink_to(file)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (b"new", 0o640)


def test_an_interruption_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    file = tmp_path / "file"
    file.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_atomically(file, b"new")
    assert list(tmp_path.iterdir()) == [file]
    assert file.read_bytes() == b"old"


@pytest.mark.parametrize("name", ["absent/file", ".", "x" * 300])
def test_a_failure_names_the_file(tmp_path, name):
    with pytest.raises(FileError, match="cannot be written") as raised:
        write_atomically(tmp_path / name, b"")
    assert str(tmp_path / name) in str(raised.value)
