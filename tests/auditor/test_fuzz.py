"""Whatever a file holds, an audit gives a report or one clear line."""

import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import ExactqError, Model, audit
from tests.auditor.test_command import BARE, WITH_ACTIONS

MM1 = Model(rho="0.8", c="0.234", f=7)
SEEDS = [x.encode() if isinstance(x, str) else x for x in (WITH_ACTIONS | BARE).values()]
NAMES = ["V", "i", "j", "b", "action", "s", "t", "0", "1", "decimal", "data", "columns", "index"]
CELLS = [*NAMES, "", "2", "0.5", "1,5", "1e400", "nan", "E", "W", "x y", "(a)", "#", "1:", "[1,]"]
PIECES = st.sampled_from([x.encode() for x in [*CELLS, *'\n,;\t "[]{}-<']]) | st.binary(max_size=3)


def spliced(draw, content):
    content = bytearray(content)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.integers(0, 4))] = draw(PIECES)
    return bytes(content)


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SEEDS))
    if not content.startswith(b"PK"):
        return spliced(draw, content)
    copy = io.BytesIO()  # damage inside an archive gets past its checksums
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(copy, "w") as new:
        target = draw(st.sampled_from(old.namelist()))
        for name in old.namelist():
            new.writestr(name, spliced(draw, old.read(name)) if name == target else old.read(name))
    return copy.getvalue()


TREES = st.recursive(
    st.sampled_from([0, 1, 0.5, -1, None, True, "E", "EEW", ""]),
    lambda tree: st.lists(tree, max_size=3) | st.dictionaries(st.sampled_from(NAMES), tree),
    max_leaves=10,
).map(lambda tree: json.dumps(tree).encode())
GRIDS = st.builds(
    lambda rows, mark: "\n".join(map(mark.join, rows)).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=5),
    st.sampled_from(",; \t"),
)
OPTIONS = [{}, {"quantity": "b"}, {"quantity": "action"}, {"action_codes": "0,1,2"}]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "results"


@settings(max_examples=300)
@given(damaged() | TREES | GRIDS, st.sampled_from(OPTIONS))
def test_any_file(path, content, options):
    path.write_bytes(content)
    try:
        outcome = audit(MM1, path, **options)
    except ExactqError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert outcome.isprintable()
    else:
        assert outcome.quantities or outcome.actions_compared
        assert outcome.verdict.upper() in repr(outcome)
