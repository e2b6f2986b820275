"""Results in forms that are not a plain table. Nothing given may go unread without a word."""

import io
import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from exactq import InputError, Model, Policy, audit
from tests.auditor.test_command import CLEAN, MODEL, V, lines, saved

MM1 = Model(rho="0.8", c="0.234", f=7)
WRONG = "EEWWWWWWWL"  # the best action at state 2 is Enter
CODES = ["EWL".index(action) for action in WRONG]


class Named(NamedTuple):
    values: list
    policy: str
    iterations: int


@dataclass
class Fields:
    V: list
    action: Policy


@pytest.mark.parametrize(
    "arguments",
    [
        {"results": lambda model: Named(V, WRONG, 53)},
        {"results": Fields(V, Policy(1, 9))},
        {"results": (V, WRONG)},
        {"results": (V, Policy(1, 9))},
        {"results": (list(WRONG), V)},
        {"results": (V, CODES), "action_codes": (0, 1, 2)},
        {"V": lambda model: V, "policy": (1, 9)},
    ],
    ids=range(7),
)
def test_values_and_actions_from_python(arguments):
    report = audit(MM1, **arguments)
    assert report.quantities["V"].correct_digits >= 15
    assert [wrong.i for wrong in report.wrong_actions] == [2]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (json.dumps({"V": V, "policy": {"s": 1, "t": 9}}), ""),
        (json.dumps({"V": V, "s": 1, "t": 9}), ""),
        (json.dumps({"V": V, "policy": WRONG}), ""),
        (WRONG, ""),
        (" ".join(WRONG), ""),
        (CLEAN.replace("action", "choice").replace("2.0,E", "2.0,W"), ""),
        ("\n".join(map(str, CODES)), "--action-codes 0,1,2"),
        ("pi\n" + "\n".join(map(str, CODES)), "--action-codes 0,1,2"),
        (lines("{i} {v} {code}").replace("2.0 0", "2.0 1"), "--action-codes 0,1,2"),
    ],
    ids=range(9),
)
def test_a_wrong_action_is_found_in_any_form(run, content, options):
    ran = run(content, f"--json {options}")
    assert ran.json["wrong_actions"] == [{"i": 2, "given": "W", "optimal": "E"}]
    assert ran.json["failures"] == ["the regret is too large"]


@pytest.mark.parametrize("value", [2.96, "0 1 2"])
def test_a_keyword_that_is_no_column_is_refused(value):
    with pytest.raises(InputError, match="sequence"):
        audit(MM1, V=value, action="EEEW")


def test_columns_that_are_passed_over_are_named(run):
    content = lines("{i},{v},{a},0.5", "i,Z,action,seconds\n")
    assert run(content).err.endswith("note: Not compared: 'Z', 'seconds'.\n")
    assert "Note: Not compared: 'Z'" in run(content, "").out
    assert "Not compared: U" in run(lines("{i},{v},0.5", "i,V,u\n")).err
    assert "Not compared: 'P'." in run(saved(np.savez, V=V, P=np.eye(3))).err
    assert run(lines("{i},{v}", "i,U\n")).refused("money", "--quantity V")


def test_a_series_is_what_its_name_says():
    pandas = pytest.importorskip("pandas")
    assert list(audit(MM1, pandas.Series([0.2, 0.16], name="p")).quantities) == ["p"]


@pytest.mark.parametrize(
    ("times", "results", "column"),
    [
        ("id,time\n1,2\n2,2\n", "i,V\n0,0\n1,1\n", "time"),
        ("time,size\n2,1\n2,5\n", "i,V\n0,0\n1,1\n", "time"),
        ("2\n2\n", "i,mine,other\n0,0,5\n1,1,5\n", "mine"),
    ],
)
def test_column_goes_to_the_file_that_has_it(cli, tmp_path, monkeypatch, times, results, column):
    (path := tmp_path / "times.csv").write_text(times)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(results.encode())))
    ran = cli(f"audit - {MODEL} --json --column {column} --service", f"samples:{path}")
    assert (ran.code, ran.json["quantities"]["V"]["compared"]) == (0, 2)
