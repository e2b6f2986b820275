"""What real programs wrote, as it is, with one wrong value, and cut short.

The scripts in `programs` wrote the files. Each holds V at states 0..11 of the paper's example.
"""

import io
import re
import struct
import sys
from pathlib import Path

import pytest

from exactq import InputError, Model, audit

FILES = sorted((Path(__file__).parent / "files").iterdir())
TEXTS = [path for path in FILES if path.suffix in (".txt", ".csv")]
MM1 = Model(rho="0.8", c="0.234", f=7)
V5 = 4.7172125971657
each_file = pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)


def judged(content, path):
    """The report, or None if the content is refused."""
    tolerance = "1e-4" if path.name == "octave_short.txt" else "1e-6"
    try:
        return audit(MM1, content, tolerance=tolerance, complete=True)
    except InputError:
        return None


def with_wrong_value(path):
    """The file with 4.8 for V(5), written again by its library where it is packed."""
    content, stream = path.read_bytes(), io.BytesIO()
    if path.suffix == ".parquet":
        pytest.importorskip("pandas").read_parquet(path).replace({V5: 4.8}).to_parquet(stream)
    elif path.name == "octave_v7.mat":
        mat = pytest.importorskip("scipy.io")
        result = mat.loadmat(path)["result"]
        result["V"][0, 0][5] = 4.8
        mat.savemat(stream, {"result": result}, do_compression=True)
    elif path in TEXTS:
        return re.sub(rb"(4[.,]?)717", rb"\g<1>817", content)
    return stream.getvalue() or content.replace(struct.pack("<d", V5), struct.pack("<d", 4.8))


@each_file
def test_right_values_pass_whole(path):
    report = judged(path.read_bytes(), path)
    assert report.ok
    assert "V (12)" in report.notes[0]
    if re.search(rb"\bE\b|EEE", path.read_bytes()) and path in TEXTS:
        assert report.actions_compared >= 10


@each_file
def test_one_wrong_value_fails_at_its_state(path):
    report = judged(with_wrong_value(path), path)
    assert not report.ok
    assert report.quantities["V"].first_past_tolerance == 5


@each_file
def test_a_file_cut_short_is_never_complete(path):
    content = path.read_bytes()
    at = re.search(rb"4[.,]?717", content).start() if path in TEXTS else len(content) // 2
    for end in (at - 1, at, at + 3, at + 20):
        assert not judged(content[:end], path)


@pytest.mark.parametrize("path", TEXTS, ids=lambda path: path.name)
def test_a_traceback_after_any_text_fails(path):
    traceback = b'Traceback (most recent call last):\n  File "s.py", line 9\nKeyError: 12\n'
    report = judged(path.read_bytes() + traceback, path)
    assert "the solver reported an error" in report.failures


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("octave_save.txt", "# columns: 12", "# columns: 13"),
        ("octave_save_struct.txt", "# rows: 12", "# rows: 11"),
        ("r_dput_frame.txt", "-12L", "-13L"),
        ("r_print_vector.txt", "[9]", "[10]"),
        ("octave_short.txt", "through 8", "through 7"),
        ("pandas_series.txt", "Name: V,", "Name: V, Length: 40,"),
        (
            "pandas_to_string.txt",
            "7.000000      L\n11",
            "7.000000      L\n\n[40 rows x 3 columns]\n11",
        ),
    ],
)
def test_a_declared_size_must_match(name, old, new):
    text = (FILES[0].parent / name).read_text()
    assert old in text
    with pytest.raises(InputError, match="declares"):
        audit(MM1, text.replace(old, new).encode())


@pytest.mark.parametrize(
    ("name", "module"), [("octave_v6.mat", "scipy.io"), ("pandas.parquet", "pyarrow.parquet")]
)
def test_a_missing_library_names_the_extra(monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=r"exactq\[files\]"):
        audit(MM1, FILES[0].parent / name)
