"""A pass says what it covers, and nothing that was given can be wrong unseen."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import Model, Policy, audit, solve
from exactq.testing import assert_solves, hard_instances
from tests.auditor.test_audit import ACTIONS, MM1, V
from tests.auditor.test_command import CLEAN

SHORT = "state,V,action\n0,0.0,E\n1,1.0,E\n2,2.0,E\n"
PADDED = "state,V,p\n0,0,0.2\n1,1,0.16\n2,2,0.128\n3,NA,0.1024\n4,NA,0.08192\n"


@pytest.mark.parametrize("content", [SHORT, PADDED])
def test_a_partial_file_passes_in_part(run, content):
    ran = run(content, "")
    assert ran.code == 0
    assert ran.out.splitlines()[-1].startswith("PASS at tolerance 1e-9, in part: V")
    assert ran.out.endswith("states 0..2, not 3..9.\n")
    assert "not 3..9" in run(content, "--format csv").err
    report = run(content).json
    assert (report["verdict"], report["complete"]) == ("pass", False)
    assert report["coverage"]["V"] == {"covered": [[0, 2]], "left_out": [[3, 9]]}
    assert run(content, "--complete").code == 1


def test_a_whole_file_passes_plainly(run):
    assert run(CLEAN, "--complete").out.endswith("\nPASS at tolerance 1e-9.\n")
    report = run(CLEAN).json
    assert (report["complete"], report["not_compared"], report["skipped"]) == (True, [], [])


@given(st.sets(st.integers(0, 10), min_size=1))
def test_complete_means_states_1_to_t(states):
    report = audit(MM1, V={i: V[i] for i in states}, complete=True)
    assert report.ok == bool(report) == report.complete == (states >= {*range(1, 10)})
    covered, left_out = (
        {i for low, high in spans for i in range(low, high + 1)} for spans in report.coverage["V"]
    )
    assert (covered, left_out) == (states, {*range(1, 10)} - states)


def test_each_quantity_must_be_complete():
    assert audit(MM1, V=V, action=ACTIONS, p=[0.2], complete=True).ok
    assert audit(MM1, V=V, action=Policy(2, 9), complete=True).ok
    assert not audit(MM1, V=V, action="EEE", complete=True).ok
    assert not audit(MM1, V=V, arrival_value=V[:5], complete=True).ok


def test_a_billion_states_are_not_listed():
    model = Model(rho="0.8", c="0.234", f=10**9)
    assert audit(model, [0]).ok
    assert audit(model, [0, 1]).coverage["V"].left_out == [(2, solve(model).policy.t)]


def test_a_column_of_numbers_that_is_not_compared(run):
    content = "".join(f"{line},{k or 'mine'}.5\n" for k, line in enumerate(CLEAN.splitlines()))
    assert run(content).json["not_compared"] == ["mine.5"]
    assert "in part: 1 column was not compared" in run(content, "").out
    assert run(content, "--complete").code == 1
    assert not audit(MM1, V=V, U=V, complete=True).ok


@pytest.mark.parametrize("case", hard_instances("exponential", kind="tie"))
def test_a_solver_that_says_almost_nothing(case):
    with pytest.warns(UserWarning, match="only in part: V covers state 0, not 1") as caught:
        assert_solves(case.model, lambda model: [0])
    assert caught[0].filename == __file__
    with pytest.raises(AssertionError, match="incomplete"):
        assert_solves(case.model, lambda model: [0], complete=True)


def test_a_complete_answer_gives_no_warning():
    with warnings.catch_warnings(action="error"):
        assert assert_solves(MM1, V).complete


@pytest.mark.parametrize("beside", [{"V": V}, {"action": ACTIONS}, {"V": V, "action": ACTIONS}])
@pytest.mark.parametrize("stated", [{"s": 5, "t": 7}, {"s": 2, "t": 10}, {"s": 5}, {"t": 7}])
def test_wrong_thresholds_beside_right_results(beside, stated):
    assert not audit(MM1, beside | stated).ok
    assert audit(MM1, beside | {name: {"s": 2, "t": 9}[name] for name in stated}, complete=True).ok


def test_right_thresholds_do_not_hide_wrong_actions():
    report = audit(MM1, {"action": "EEWWWWWWWL", "s": 2, "t": 9})
    assert [wrong.i for wrong in report.wrong_actions] == [2]
    assert not report.ok


def test_one_threshold_is_no_policy():
    assert not audit(MM1, {"t": 9}, complete=True).ok


def test_a_reported_error_fails_right_numbers(run):
    crash = CLEAN + 'Traceback (most recent call last):\n  File "a.py"\nMemoryError\n'
    ran = run(crash)
    assert (ran.code, ran.json["failures"]) == (1, ["the solver reported an error"])
    assert {"line": 12, "text": "Traceback (most recent call last):"} in ran.json["skipped"]


def test_a_data_frame_of_errors():
    pytest.importorskip("pandas")
    frame = audit(MM1, V=[0, 1.5], p=[0.25]).to_pandas()
    assert frame[["quantity", "i", "given", "true", "abs_error"]].values.tolist() == [
        ["V", 0, 0, 0, 0],
        ["V", 1, 1.5, 1, 0.5],
        ["p", 0, 0.25, 0.2, 0.05],
    ]


def test_states_too_scattered_to_list_are_counted():
    report = audit(MM1, V={i: V[i] for i in (0, 2, 4, 6, 7, 9)}, complete=True)
    assert "V covers states 0, 2, 4 and 3 more, not 1, 3, 5 and 1 more" in report.failures[0]
