"""A malformed or hostile file is refused with its cause, and never accepted."""

import sys
from collections import Counter
from itertools import islice

import pytest

from exactq import Model
from exactq.certificate import checker
from tests.certificate.fuzz import verdicts
from tests.certificate.support import SAMPLES, judge, made, sample, written

TEXT = (SAMPLES / "bounds.json").read_text()


def test_fuzz():
    counts = Counter(islice(verdicts(seed=1), 1500))
    assert counts.keys() == {"accepted", "rejected", "malformed"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_windows_saves_them(encoding):
    assert judge(TEXT.replace("\n", "\r\n").encode(encoding)) == "accepted"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (TEXT, "", "not JSON at line 1, column 1"),
        (TEXT, "[" * 100_000, "nests too deeply"),
        (TEXT, "7", "must be an object"),
        ("]\n}", "]", "not JSON"),
        ("]\n}", "]}{}", "not JSON"),
        ('"format": 1', '"format": 2', "update the checker"),
        ('"format": 1', '"format": 1.0', "format must be an integer"),
        ('"format": 1', '"format": true', "format must be an integer"),
        ('"format": 1', '"format": 1, "format": 1', "twice"),
        ('"bounds"', '"proof"', "neither exact nor bounds"),
        ('"bounds"', '"exact"', "unchecked field 'precision'"),
        ('"precision": 40', '"precision": 0', "precision must be positive"),
        ('"precision": 40', '"precision": "40"', "precision must be an integer"),
        ('"precision": 40,', "", "lacks the field 'precision'"),
        ('"precision"', '"a": [], "precision"', "a law that the checker derives"),
        ('"precision"', '"horizon": 5, "precision"', "unchecked field 'horizon'"),
        ('"s": 4', '"s": 4, "m": 1', "unchecked field 'm'"),
        ('"s": 4', '"s": 4.0', "must be an integer"),
        ('"s": 4', '"s": 4' + "0" * 5000, "more than 1,200 digits"),
        ('"i": 5', '"i": 5, "action": "E"', "unchecked field 'action'"),
        ('"i": 5', '"i": 5.0', "must be an integer"),
        ('"f": "7"', '"f": "7", "reward": "3"', "lacks the field 'arrival_rate'"),
        ('"f": "7"', '"f": 7', "must be a string"),
        ('"f": "7"', '"f": "7/0"', "divides by zero"),
        ('"f": "7"', '"f": "7e999999999"', "not a number"),
        ('"f": "7"', '"f": "\u0667"', "not a number"),
        ('"f": "7"', '"f": "7\\n"', "not a number"),
        ('"f": "7"', '"f": "0"', "f > 0"),
        ('"117/500"', '"0"', "c > 0"),
        ('"4/5"', '"1"', "0 < rho < 1"),
        ('"4/5"', '"0"', "0 < rho < 1"),
        ('"deterministic"', "null", "service must be a string"),
        ("false", "0", "true or false"),
        ("false", "true", "full control needs exponential"),
    ],
    ids=lambda text: text[:30],
)
def test_malformed(old, new, cause):
    verdict = judge(TEXT.replace(old, new).encode())
    assert verdict.startswith("malformed")
    assert cause in verdict


@pytest.mark.parametrize("name", checker.MONEY[:4])
def test_rates_and_costs_are_positive(name):
    (file := sample("money"))["model"][name] = "0"
    assert "must be positive" in judge(file)


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ("Exponential", "unknown"),
        ("exponential:2", "no parameters"),
        ("deterministic:", "no parameters"),
        ("erlang", "not a number"),
        ("erlang:3/2", "invalid shape"),
        ("gamma:0", "invalid shape"),
        ("discrete:1@1/2", "sum to 1"),
        ("discrete:1@2,3@-1", "sum to 1"),
        ("discrete:0@1", "positive mean"),
        ("hyperexponential:-1@1/2,5@1/2", ">= 0"),
        ("arrivals:1/4,1/2", "sum to 1"),
        ("uniform:1,1", "LOW < HIGH"),
        ("uniform:-1,2", "LOW < HIGH"),
        ("uniform:1,2,3", "LOW < HIGH"),
        ("phase-type:rates.csv", "needs ["),
        ("phase-type:[1/2;-1]", "sum to 1"),
        ("phase-type:[1,0;-1,0]", "not square"),
        ("phase-type:[1,0;-1,-1/2;0,-1]", "negative"),
        ("phase-type:[1,0;-1,3/2;0,-1]", "positive sum"),
        ("phase-type:[1,0;-1,1;1,-1]", "never ends"),
        ("transform:1;1,2", "mean 1"),
        ("transform:2;2,2", "mean 1"),
        ("transform:2,1;2,3", "mean 1"),
        ("transform:2;1,1", "mean 1"),
        ("mixture:", "a mixture needs"),
        ("mixture:(erlang:2)*1@1 and more", "not a number"),
        ("mixture:(erlang:2)*1@1,(pareto:2)", "a mixture needs"),
        ("mixture:(erlang:2)*1@1/2,(pareto:2)*1@1/2", "unknown"),
        ("mixture:(erlang:2)*0@1/2,(erlang:3)*1@1/2", "positive mean"),
    ],
)
def test_malformed_laws(law, cause):
    verdict = judge(made(law, "1/2", 1, 1, 0))
    assert verdict.startswith("malformed")
    assert cause in verdict


def dense(n):
    rows = (
        ",".join(str(-9 * n if i == j else (i * i + j) ** 3 % 97 % 7) for j in range(n))
        for i in range(n)
    )
    return f"phase-type:[1{',0' * (n - 1)};{';'.join(rows)}]"


ROWS = [("0.1", "0.2")] * 20
HOSTILE = {
    "precision": lambda: made("deterministic", "1/2", 1, 1, 0, ROWS, precision=10**1000),
    "a slow exp": lambda: made("deterministic", "1/2", 1, 1, 0, ROWS, precision=9000),
    "slow products": lambda: made("exponential", "1/3", 1, 1, 0, ROWS, precision=30_000),
    "a huge power": lambda: made(f"erlang:{10**30}", "1/2", 1, 1, 0),
    "a long number": lambda: made("exponential", "1/2", "7" * 3_000_000, 1, 0),
    "long fractions": lambda: made("erlang:2000", "1/2", 1, 1, 0, ["0.1"] * 200),
    "many phases": lambda: made(dense(40), "1/2", 1, 1, 0),
    "many rows": lambda: b"[" + b"{}," * 100_001 + b"0]",
    "many items": lambda: b"[" + b"0," * 4_000_000 + b"0]",
}


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_sizes_are_refused(name):
    assert judge(HOSTILE[name]()).endswith("raise --max-work")


@pytest.mark.parametrize(
    ("law", "c"),
    [("discrete:" + ",".join(["1@1/9000"] * 9000), 1), ("exponential", "0." + "3" * 400_000)],
    ids=["atoms", "digits"],
)
def test_what_is_plainly_past_the_limit_is_refused_before_any_arithmetic(monkeypatch, law, c):
    file = made(law, "1/2", c, 1, 0)
    monkeypatch.setattr(checker, "derive", None)
    convert = checker.integer
    monkeypatch.setattr(
        checker,
        "integer",
        lambda x: convert(x) if len(x) < 99 else pytest.fail("a long number was converted"),
    )
    assert judge(file, 3_000_000).endswith("raise --max-work")


def test_any_positive_precision_may_be_stated():
    assert (
        judge(made("arrivals:1/2,1/2", "1/2", "0.3", "0.9", 0, [("0.5", "0.6")], precision=1))
        == "accepted"
    )


@pytest.mark.parametrize("law", ["erlang:2", "phase-type:[1,0;-1,1;0,-4]"])
def test_exact_sums_take_a_few_steps_a_state(law):
    verdict = judge(made(law, "1/2", 1, 1, 0, ["0"] * 200), 2_000_000)
    assert verdict.startswith("rejected")


def test_a_small_file_gets_a_small_share_of_the_work():
    assert judge(TEXT.encode(), 10_000).endswith("raise --max-work")
    assert judge(TEXT.encode(), 100_000) == judge(TEXT.encode(), 10**400) == "accepted"


def test_fractions_of_100_000_digits():
    limit, c = sys.get_int_max_str_digits(), "0.6" + "0" * 100_000 + "1"
    file = written(Model("exponential", "1/2", c, 3))
    assert len(file["model"]["c"]) > 200_000
    assert file["policy"] == {"s": 2, "t": 4}
    assert sys.get_int_max_str_digits() == limit
