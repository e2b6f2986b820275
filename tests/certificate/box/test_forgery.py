"""A changed certificate is refused, unless what it states is still true."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import prove
from exactq.certificate import box_checker
from tests.certificate.box.support import SMALL, at_a_point, judge, written

# Each is tight, so that most changes make it false.
TIGHT = [
    {"rho": "0.1..0.9", "claim": "p(2) <= 4/27"},
    {"rho": "0.1..0.9", "claim": "(tail(1) - 1/2)^2 >= 0"},
    {"rho": "0.6..0.7", "claim": "p(1) >= 0.21"},
    SMALL | {"claim": "V(i) >= 0.78 * min(i, 2) and m <= 3", "over": "i=0..t"},
]


def true(file):
    """The prover's opinion of what a file states."""
    [claim] = file["claims"]
    box = {name: x for name, x in file["box"].items() if x is not None}
    return prove(**box, claim=claim["claim"], over=claim["for"], assume=claim["assume"], jobs=1).ok


@pytest.mark.parametrize(
    ("n", "old", "new"),
    [
        (0, "<=", "<"),
        (0, "4/27", "0.148148"),
        (0, "p(2)", "p(1)"),
        (0, "exponential", "erlang:2"),
        (1, ">=", ">"),
        (2, '"7/10"', '"701/1000"'),
        (3, "m <= 3", "m <= 1"),
        (3, "0.78", "0.8"),
        (3, '"2/5"', '"1/10"'),
        (3, '["2", ', '["3/2", '),
    ],
)
def test_a_changed_claim_law_or_box(n, old, new):
    text = json.dumps(written(**TIGHT[n]))
    assert judge(text.encode()) == "accepted"
    assert not true(forged := json.loads(text.replace(old, new, 1)))
    assert judge(forged).startswith("rejected")


def test_a_missing_cell_or_another_policy():
    for k in range(len(written(**TIGHT[3])["cells"])):
        file = written(**TIGHT[3])
        cell = file["cells"].pop(k)
        s, t = cell["policy"]
        assert judge(file).endswith(f"do not cover the box: none has s = {s}, t = {t}")
        file["cells"].append(cell | {"policy": [s, t + 9]})
        assert "do not cover" in judge(file)
    assert judge(file | {"cells": [], "cover": []}).startswith("rejected: the cover")


def test_a_wrong_guess_at_the_policy_is_caught(monkeypatch):
    found = dict(box_checker.definitions())
    monkeypatch.setattr(box_checker, "definitions", lambda: found)

    def accepted(s, t):
        for name, n in (("S", s), ("T", t)):
            found[name, 0] = box_checker.DECISIONS, [], box_checker.parsed(str(n))
        return judge(at_a_point("m >= 0", c="0.234", f="7")) == "accepted"

    assert [(s, t) for t in range(12) for s in range(t) if accepted(s, t)] == [(2, 9)]


def test_a_changed_coefficient():
    text = json.dumps(written(**TIGHT[1]))
    assert judge(text.replace('"-1 0 2"', '"-1 0 3"').encode()).startswith("rejected")
    text = json.dumps(written(**TIGHT[0]))
    assert judge(text.replace('"2/3"', '"3/5"').encode()).startswith("rejected")


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@settings(max_examples=30)
@given(st.sampled_from(TIGHT), st.data())
def test_whatever_is_accepted_is_true(asked, data):
    """The statement is moved, and then the proof is tampered with in the hope of fitting it."""
    file = written(**asked)
    ends = file["box"][data.draw(st.sampled_from([x for x in ("rho", "c", "f") if x in asked]))]
    side = data.draw(st.integers(0, 1))
    ends[side] = str(Fraction(ends[side]) + Fraction(data.draw(st.integers(-4, 4)), 50))
    [claim] = file["claims"]
    change = data.draw(
        st.sampled_from([("=", "="), ("= ", " "), (" <=", " + 1e-9 <="), (">", "<")])
    )
    claim["claim"] = claim["claim"].replace(*change, 1)
    proof = [file["cover"], [x["steps"] for x in file["cells"]], file["proofs"]]
    numbers = [(x, key) for x, key in places(proof) if isinstance(x[key], int)]
    for n in data.draw(st.lists(st.integers(0, len(numbers) - 1), max_size=2)):
        holder, key = numbers[n]
        holder[key] = data.draw(st.sampled_from([0, 1, -holder[key], holder[key] + 1]))
    assert judge(file, 10**6) != "accepted" or true(file)


@settings(max_examples=60)
@given(st.data(), st.sampled_from([None, True, -1, 10**30, 0.5, "", "x", "\x1b", [], [[]], {}]))
def test_a_field_of_any_shape_gets_a_plain_answer(data, junk):
    found = list(places(file := written(**TIGHT[1])))
    holder, key = found[data.draw(st.integers(0, len(found) - 1))]
    holder[key] = junk
    assert judge(file, 10**5).isprintable()


def test_no_field_goes_unchecked():
    file = written(**TIGHT[0])
    assert "'id' is unknown" in judge(file | {"id": "concave"})
    assert "update the checker" in judge(file | {"format": 2})
    assert "twice" in judge(b'{"box": 1,' + json.dumps(file).encode()[1:])
    file["cells"][0]["steps"].append(0)
    assert "left over" in judge(file)


@pytest.mark.parametrize(
    ("claim", "options"),
    [
        ("9^9^9^9 > 0", {}),
        ("(1/3)^(10^9) > 0", {}),
        ("1e999999 > 0", {}),
        ("p(10^9) > 0", {}),
        ("V(3, 10^6) > 0", {}),
        ("wait_moment(10^6) > 0", {}),
        ("least_capacity(0) > 0", {}),
        ("sum(0, k=0..10^30) == 0", {}),
        ("1 > 0", {"over": ["i=0..10^30"]}),
        ("t > 0", {"c": "1e-9"}),
        ("a(0) > 0", {"service": "erlang:1000000000"}),
        ("(" * 900 + "1 > 0" + ")" * 900, {}),
    ],
)
def test_the_work_is_limited(claim, options):
    assert judge(at_a_point(claim, **options), 100_000).startswith("malformed")


def test_a_proof_cannot_ask_for_endless_work():
    file = written(**TIGHT[2])
    file["proofs"] = [["facts", 0], *(["sign", "1 0 1", k, k, k] for k in range(1, 60))]
    file["claims"][0]["claim"], file["cells"][0]["steps"] = "rho > 0", [60]
    assert "--max-work" in judge(file, 100_000)
