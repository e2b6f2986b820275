"""What release 72f6ff8 pickled opens whole, and gives digits that it never held."""

import lzma
import pickle
from pathlib import Path

import pytest

from exactq import Formula, Model, Solution, solve
from tests.stored.write_samples import DIGITS, described

STORED = pickle.loads(lzma.decompress(Path(__file__).with_name("pickles-72f6ff8.xz").read_bytes()))


def opened(name):
    return pickle.loads(STORED[name][0])[0]


def contains(new, old):
    """Whether all that the old JSON said still stands. Fields may have been added."""
    if isinstance(old, dict):
        return all(key in new and contains(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(old) == len(new) and all(map(contains, new, old))
    return new == old


def without_bounds(value):
    """The last digit of a bound depends on the width of a ball, which is free to change."""
    if isinstance(value, dict):
        return {key: without_bounds(x) for key, x in value.items() if key not in ("lower", "upper")}
    return list(map(without_bounds, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("name", STORED)
def test_it_opens_whole(name):
    content, digits, description = STORED[name]
    sample, reals = pickle.loads(pickle.dumps(pickle.loads(content)))
    assert [old and x.digits(DIGITS) for x, old in zip(reals, digits, strict=True)] == digits
    if description is not None:
        assert contains(described(sample), without_bounds(description))
    for part in sample if type(sample) is tuple else [sample]:
        assert str(part)
        assert repr(part)
        for method in ("_repr_html_", "_repr_latex_", "to_pandas"):
            assert not hasattr(part, method) or getattr(part, method)() is not None
        if isinstance(part, Solution):
            assert part == solve(part.model, horizon=part.horizon)
        if isinstance(part, Formula):
            assert part.name.replace("-", "_") in part.python()
            assert part.text() in str(part.to_json())


@pytest.mark.parametrize("name", [name for name in STORED if name.startswith("law ")])
def test_a_law_serves_a_new_model(name):
    law = opened(name)
    rho = {} if name == "law arrivals" else {"rho": "1/2"}
    assert solve(Model(law, c="0.3", f=2, **rho)).value(1) <= 1


def test_a_changed_field_is_noticed():
    assert contains({"a": [1], "new": 2}, {"a": [1]})
    assert not contains({"a": [2]}, {"a": [1]})
    assert not contains({}, {"a": None})


def test_results_keep_their_content():
    assert opened("extreme rational").model == Model(rho="2/3")
    assert [x.verdict for x in opened("report prove").claims] == ["holds", "refuted", "refuted"]
    assert opened("audit").verdict == "fail"
    assert opened("export").P.shape[0] == 3
    assert opened("failure").kind == "wrong"
    assert opened("number infinite") == float("inf")
    assert opened("summary")[0].tightest["f < 3"].result.slack == 1
    assert opened("formula value ruin-leave")[0].value == opened("formula value ruin-leave")[1]
    assert opened("formula sums").c()
