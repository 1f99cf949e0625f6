import errno

import pytest

from dfobench.core.errors import InputError
from dfobench.files.writing import write_file, write_pieces


def test_text_is_saved_as_utf8_in_a_new_folder(tmp_path):
    assert write_file(tmp_path / "new" / "a.txt", "é").read_bytes() == b"\xc3\xa9"


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path):
    def pieces():
        yield "part"
        raise OSError(errno.ENOSPC, "No space left")

    path = write_file(tmp_path / "a.txt", "old")
    with pytest.raises(InputError, match="No space left"):
        write_pieces(path, pieces())
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_file_in_the_place_of_a_folder_is_named(tmp_path):
    obstacle = write_file(tmp_path / "a", "")
    with pytest.raises(InputError, match="a is not a folder"):
        write_file(obstacle / "b.txt", "")
