import pytest

from exactq import InputError, LimitError, Limits
from exactq.files import read_bytes, replacing


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "kept.txt"
    path.write_text("old")

    def interrupted():
        with replacing(path) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (list(tmp_path.iterdir()), read_bytes(path)) == ([path], b"old")
    with replacing(path) as stream:
        stream.write(b"new")
    assert (list(tmp_path.iterdir()), read_bytes(path)) == ([path], b"new")


@pytest.mark.parametrize("name", ["no/such/folder", ".", "a\0b", "x" * 5000, None], ids=range(5))
def test_paths_that_cannot_be_used(name):
    with pytest.raises(InputError, match=r"check the path|name a file"):
        read_bytes(name)
    with pytest.raises(InputError, match=r"check the path|name a file"), replacing(name):
        pass


def test_a_file_past_the_limit_is_not_read(tmp_path):
    (tmp_path / "large").write_bytes(bytes(2**20 + 1))
    with Limits(file_size=1), pytest.raises(LimitError, match=r"Limits\(file_size="):
        read_bytes(tmp_path / "large")
