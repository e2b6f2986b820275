"""Forms that few solvers print: which rows are data, and at which states."""

import json

import pandas as pd
import pytest

from exactq import InputError, audit
from tests.tabular.test_outputs import LISTED, MM1, A, V, judged, rows


@pytest.mark.parametrize(("last", "verdict"), [(2, "pass"), (3, "fail")])
def test_octave_lists_a_matrix_of_integers_by_columns(saved, last, verdict):
    head = "# name: V\n# type: int32 matrix\n# ndims: 2\n 3 2\n"
    text = head + "".join(f"  {x}\n" for x in (0, 1, 2, 0, 1, last))
    report = audit(MM1, saved(text))
    assert (report.verdict, len(report.quantities["V"].given)) == (verdict, 3)


def test_a_state_may_repeat_with_the_same_value(saved):
    assert audit(MM1, saved("state,V\n0,0\n1,1\n1,1.0\n2,2\n")).ok
    with pytest.raises(InputError, match="twice"):
        audit(MM1, saved("state,V\n0,0\n1,1\n1,1.5\n2,2\n"))


OCTAVE_V = f"# name: V\n# type: matrix\n# rows: 1\n# columns: 6\n{' '.join(map(str, V[::2]))}\n"


@pytest.mark.parametrize(
    "text",
    [
        "# name: i\n# type: double_range\n# base, limit, increment\n0 10 2\n" + OCTAVE_V,
        "# name: V\n# type: matrix\n# ndims: 2\n 12 1\n" + rows("{v}"),
        f"structure(c(0:11, {LISTED}), dim = c(12L, 2L))\n",
        f"V = [{', '.join(map(str, V[:5]))}, ...\n{', '.join(map(str, V[5:]))}];\n",
        f"V\n[{LISTED}]\ns = 2\nt = 9\n",
        f"policy:\n{' '.join(A)}\nV = [{LISTED}]\n",
        rows("V({i}) = {v}."),
        rows("[{i}, {v}]") + "s = 2, t = 9\n",
        f"{{'i': 4, 'V': {V[4]}}}\n{{'i': 5, 'V': {V[5]}}}\n",
        "i V\n"
        + rows("{i} {v}")
        + "\ni action\n"
        + "".join(rows("{i} {a}").splitlines(True)[::-1]),
        "state,V,s,t\n" + rows("{i},{v},2,9"),
        "run,quantity,i,value\n" + rows("7,V,{i},{v}"),
    ],
    ids=range(12),
)
def test_an_output_is_read_at_its_states(text):
    assert judged(text)
    assert not judged(text.replace("3.872", "3.972"))


def test_what_stands_beside_printed_rows_is_judged_too():
    assert "the regret is too large" in judged(rows("[{i}, {v}]") + "s = 1, t = 9\n").failures
    assert "the regret is too large" in judged("state,V,s,t\n" + rows("{i},{v},1,9")).failures
    assert judged(f"policy:\n{' '.join(A)}\nV = [{LISTED}]\n").coverage["V"].covered == [(0, 11)]


def test_a_lone_value_that_is_not_compared_keeps_an_audit_from_being_complete():
    assert not judged(json.dumps({"action": list(A), "V": 2.5}), complete=True)


def test_two_columns_may_hold_names_and_values():
    assert judged("measure,value\nmean_length,4\nmean_wait,4\n")
    assert judged("measure,value\nmean_length,4\nmean_wait,5\n").verdict == "fail"
    assert audit(MM1, pd.Series({"mean_length": 4, "mean_wait": 4}))


def test_a_printed_list_of_two_is_no_bin():
    assert len(judged("V = [0, 1]\n").quantities["V"].given) == 2


def test_a_name_above_a_list_leaves_the_next_line_alone():
    assert "the regret is too large" in judged(f"V\n[{LISTED}]\ns = 1, t = 9\n").failures


def test_a_lone_v_is_a_number_that_was_not_compared():
    report = judged(json.dumps({"action": list(A), "V": 2.5}))
    assert report.not_compared == ["V"]
    assert "in part" in str(report)


def test_a_true_flag_is_good_or_bad_news_by_its_name():
    assert judged(json.dumps({"V": V, "converged": True}))
    assert not judged(json.dumps({"V": V, "failed": True}))


def test_an_unused_column_with_any_number_keeps_an_audit_from_being_complete():
    text = "i,V,bound\n" + rows("{i},{v},-").replace(",-", ",2.5", 1)
    assert judged(text)
    assert not judged(text, complete=True)


def test_a_column_of_states_under_a_loose_name_gives_the_states():
    backwards = "".join(rows("{i},{v}").splitlines(keepends=True)[::-1])
    assert judged("n,V\n" + backwards, complete=True)
    assert judged("n,V\n" + rows("50,{v}")).coverage["V"].covered == [(0, 11)]


def test_a_measure_stands_beside_its_unnamed_index():
    model = MM1.replace(rho="1/2")
    assert audit(model, b"1 1/3\n3 1/15\n", quantity="loss")
    assert not audit(model, b"1 1/3\n2 1/15\n", quantity="loss")


def test_octave_saves_a_matrix_of_letters_row_by_row():
    letters = "# length: 1\nE\n# length: 1\nL\n"
    report = judged("# name: action\n# type: string\n# elements: 2\n" + letters)
    assert [x.i for x in report.wrong_actions] == [1]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("i,V\n0,0\nhalf of the way\n1,1\n", 3),
        ("i,V\n0,0\n1,1\nDone\n", 4),
        ("V\n0\n1\nthat is all\n", 4),
    ],
)
def test_a_remark_is_skipped_with_its_line(text, line):
    report = audit(MM1, text.encode())
    assert report.ok
    assert [x.line for x in report.skipped] == [line]


@pytest.mark.parametrize(
    "text",
    [
        "i,V\n0,0\nstate one of many,5\n2,2\n",
        "i,V\n0,0\noops\n2,2\n",
        "i,V\n0,0\n1,1\n,5\n",
        "i,V\n0,0\n1,1\n2\n",
        "i,V\n0,0\n1,1\n2,no value was found\n",
        "i,V,p,D\n0,0,0.2,\ni,1,oops,x\n",
        "V\n0\n1\noops\n",
    ],
)
def test_a_spoilt_row_is_no_remark(text):
    try:
        passed = audit(MM1, text.encode()).ok
    except InputError:
        passed = False
    assert not passed


def test_a_named_value_may_close_a_table():
    assert audit(MM1, b"i,V\n0,0\n1,1\nmean_wait,4\n").quantities.keys() == {"V", "mean_wait"}


def test_a_failure_in_a_column_has_its_line():
    text = b"i,V,status\n0,0,ok\n1,1,diverged\n"
    assert [x.line for x in audit(MM1, text).reported_failures] == [3]
    printed = b"V = [0, 1]\nstatus = ['ok', 'diverged']\n"
    assert [x.line for x in audit(MM1, printed).reported_failures] == [2]


def test_thresholds_may_fill_one_row_of_their_columns():
    assert audit(MM1, b"i,V,s,t\n0,0,2,9\n1,1,,\n").ok
    assert not audit(MM1, b"i,V,s,t\n0,0,3,9\n1,1,,\n").ok


def test_actions_may_end_before_the_states_do():
    assert audit(MM1, b"i,action\n0,E\n1,E\n2,\n").ok
