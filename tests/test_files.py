import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from exactq import InputError, LimitError, Limits, Model, export, sweep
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


@pytest.mark.skipif(os.name != "posix", reason="modes are those of POSIX")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_writing_over_a_file_keeps_its_mode(tmp_path, mode):
    (path := tmp_path / "private.txt").touch()
    path.chmod(mode)
    with replacing(path) as stream:
        assert os.fstat(stream.fileno()).st_mode & 0o777 == mode
    assert path.stat().st_mode & 0o777 == mode
    with replacing(tmp_path / "new.txt"):
        (tmp_path / "plain.txt").touch()
    assert (tmp_path / "new.txt").stat().st_mode == (tmp_path / "plain.txt").stat().st_mode


ENDED_WHILE_WRITING = """
import signal, sys
from exactq.files import replacing
with replacing(sys.argv[1]), replacing(sys.argv[1] + ".inner"):
    signal.raise_signal(signal.SIGTERM)
"""


@pytest.mark.skipif(os.name != "posix", reason="signals are those of POSIX")
def test_sigterm_ends_the_process_and_leaves_no_draft(tmp_path):
    (path := tmp_path / "kept.txt").write_text("old")
    ended = subprocess.run([sys.executable, "-c", ENDED_WHILE_WRITING, path])
    assert ended.returncode == -signal.SIGTERM
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_a_write_leaves_the_handlers_as_they_were_and_works_in_a_thread(tmp_path):
    def write():
        with replacing(tmp_path / "file") as stream:
            stream.write(b"new")

    before = signal.getsignal(signal.SIGTERM)
    with ThreadPoolExecutor() as pool:
        pool.submit(write).result()
    write()
    assert signal.getsignal(signal.SIGTERM) == before


def test_a_sweep_and_an_export_refuse_what_names_no_file():
    with pytest.raises(InputError, match="not the name of a file"):
        sweep(None, claim="p(0) > 0", rho=0.5)
    with pytest.raises(InputError, match="not the name of a file"):
        export(Model(rho=0.5, c=0.3, f=4), 3)
