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


def test_two_changed_models_are_not_taken_for_one():
    file = at_a_point("V(3; c=1/4, f=2) == V(3; f=1/4, c=2)")
    file["box"] |= {"c": None, "f": None}
    assert judge(file).endswith("claim 1 is not proved")
    file["claims"][0]["claim"] = "V(3; c=1/4, f=2) == V(3; f=2, c=1/4)"
    assert judge(file) == "accepted"


def test_a_factor_common_to_a_transform_cannot_hide_a_load():
    """This is the exponential law, but with 0 / 0 at rho = 1/2, which would equal any number."""
    file = written(rho="0.4..0.6", claim="p(1) > 0", assume="rho == 1/2")
    file["box"]["service"] = "transform:1,-2;1,-1,-2"
    assert "lowest terms" in judge(file)


@pytest.mark.parametrize(
    ("claim", "over"),
    [
        ("i < 1", ["i=0...9"]),
        ("i < 1", ["i=0:2:10"]),
        ("i < 1", ["i=0..2..10"]),
        ("sum(k, k=0:2..10) == 0", []),
        ("i < 1", ["i=0..t", "i=0..0"]),
        ("theorem-1", ["i=t..s"]),
        ("concave", ["concave=t..s"]),
        ("1 > 0 or concave > 0", []),
        ("1 > 0 or not t", []),
        ("1 > 0 or p(1; service=Proved at every point: t < 0) > 0", []),
    ],
)
def test_text_that_would_mislead_its_reader_is_refused(claim, over):
    assert judge(at_a_point(claim, over=over)).startswith("malformed")


def test_the_verdict_shows_how_little_is_covered():
    file = at_a_point("i < 1" + " " * 999 + "or i < 0", over=["i=0-t"])
    _, (_, line), _ = box_checker.check(json.dumps(file).encode())
    assert line.endswith(": i < 1 or i < 0; for i=0-t only, if that is whole")
    file = written(rho="0.5", f="0..0.5", claim="f < 1")
    file["box"]["f"] = ["0", ".5"]
    assert "two dots" in judge(file)


def warnings(file):
    headline, statements, _ = box_checker.check(json.dumps(file).encode())
    assert headline == "accepted"
    return [x for x in statements[:1] if "may say nothing" in x]


def test_a_statement_that_may_be_vacuous_says_so_beside_the_verdict():
    assert warnings(at_a_point("1 < 0", over=["i=t..s"]))
    assert not warnings(at_a_point("0 < 1", over=["i=s..t"]))
    for assume in ("rho > 0.69", "c < 0.41 and f == 2.5", "diff(V(2), c) > 0"):
        assert not warnings(written(**SMALL, claim="t > 0", assume=assume))


def test_a_branch_with_no_point_does_not_hide_that_a_statement_is_vacuous():
    """Step 0 follows rho > 2 as if it could be true, and there anything can be proved."""
    file = written(rho="0.4..0.6", claim="rho < 0.7")
    file["claims"][0] |= {"claim": "rho < 0", "assume": ["rho > 2"]}
    file |= {"cells": [{"policy": None, "steps": [1, 1, 0, 2]}]}
    assert warnings(file | {"proofs": [["facts", 0], ["facts", 1]]})


def test_long_numbers_are_paid_for_at_each_use():
    file = written(**TIGHT[2])
    file["proofs"] = [["facts", 0], ["cut", f"0.{7**4000}", 1, 1, 1]]
    file["proofs"] += [["sign", "1 0 1", k, k, k] for k in range(2, 7)]
    file["claims"][0]["claim"], file["cells"][0]["steps"] = "rho > 0", [7]
    assert "--max-work" in judge(file, 300_000)
    assert "--max-work" in judge(at_a_point("1e30000 > i", over=["i=0..9999"]), 1_200_000)
    assert "too far out" in judge(at_a_point("i > 0", over=["i=1e2000..1e2000"]))


def test_every_condition_counts_in_whether_a_statement_may_be_vacuous():
    file = at_a_point("1 < 0")
    file["claims"][0]["assume"] = ["1 < 2", "2 < 1"]
    assert warnings(file)[0].startswith("Claim 1 ")
    file["claims"][0] |= {"claim": "0 < 1", "assume": ["1 < 2", "2 < 3"]}
    assert not warnings(file)
