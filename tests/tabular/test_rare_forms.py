"""Forms that few files take, each with the exact value that it must give."""

import datetime as dt
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from exactq import InputError, PhaseType, Samples, audit
from tests.tabular.makers import HMS, LONG, SEVEN, log, workbook
from tests.tabular.test_outputs import LISTED, MM1, A, V, judged, rows


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("start,end\n2026-03-02 09:00 CET,2026-03-02 08:05 UTC\n", [300]),
        ("start,end\n5,5\n7,9\n", [0, 2]),
        (
            "start,end\n03/02/2026 23:59,04/02/2026 00:01\n03/02/2026 09:00,03/02/2026 09:01",
            [120, 60],
        ),
        ("start,end\n01/02/2026 23:59,01/03/2026 00:01\n", [120]),
        ("took\n1m30\n2h05\n", [90, 7500]),
        ("duration_s\n5\n7\n1 min\n", [5, 7, 60]),
        ("id;took\n7;1,5\n9;2,25\n", ["1.5", "2.25"]),
        ('who,took\n"Ann,"3"\nBo,"4"\n', [3, 4]),
        ("id,took,retry_count\n71,3,2\n94,4,0\n", [3, 4]),
        ("start,end,duration\n0,9,4\n10,19,5\n", [4, 5]),
        ("start,end,x,y\n0,9,4,1\n10,17,5,1\n", [9, 7]),
        ("id,prep_time,minutes\n7,1,4\n9,2,5\n", [4, 5]),
        ("id,took\n7,1\n9,2\n11,4\n13,8\n,3\n", [1, 2, 4, 8, 3]),
        ("5 2 3\n4 1 6\n7\n", range(1, 8)),
        ("who,took\nAnn,1\nBo,2\nCy,4\nMax,3\nTotal,10\n", [1, 2, 4, 3]),
        ("[1, 2; 3, 4; 5, 9]\n", None),
    ],
)
def test_a_log_gives_these_times(saved, text, times):
    options = {} if times else {"column": 2}
    assert Samples(saved(text), **options) == Samples(list(times or [2, 4, 9]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("start,end\n5,5\n9,7\n", "row 3"),
        (
            "start,end\n02/01/2026 09:00,01/02/2026 09:00\n03/01/2026 09:00,04/01/2026 09:00",
            "first",
        ),
        ("took\n1\n2\0\n" + "3\n" * 3000, "not text"),
        ("took\n\x01\x02\n", "not text"),
        ('{"3": 40, "5": 25}', "may map times to counts"),
        ("     [,1] [,2]\n[1,] 1 2\n     [,3]\n[1,] 3\n", "folded"),
    ],
    ids=range(6),
)
def test_a_log_is_refused(saved, text, words):
    with pytest.raises(InputError, match=words):
        Samples(saved(text))


def test_weights_that_are_not_all_whole_count_the_rows(saved):
    assert Samples(saved("minutes,count\n1,4\n2,0.5\n")).size == 2


def test_times_of_day_that_go_up_and_down_are_durations(saved):
    assert Samples(saved(log("ticket,len", "{id},1:{m:02}:{r:02}"))).mean == SEVEN.mean + 3600
    assert Samples(saved(log("at,len", "{a:%H:%M:%S}," + HMS))) == SEVEN


def test_a_quoted_cell_may_span_lines_in_a_long_log(saved):
    lines = log("who,took", '"{who}",{s}', times=LONG).split("\n")
    lines[1200] = lines[1200].replace('",', '\nJr",')
    assert Samples(saved("\n".join(lines))) == Samples(LONG)


def test_a_duration_past_a_day_is_stored_by_excel_as_a_date(saved):
    book = workbook(log=[["took"], [dt.datetime(1900, 1, 1, 2)], [dt.time(1)]])
    assert Samples(saved(book)) == Samples([26 * 3600, 3600])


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


def test_a_phase_type_law_may_hold_other_values(saved):
    law = PhaseType(saved('{"name": "two", "alpha": [1, 0], "S": [[-2, 2], [0, -2]]}'))
    assert law.mean == 1
    assert PhaseType(saved('{"x": [-4], "y": [1]}')).mean == Fraction(1, 4)


def test_a_point_beside_decimal_commas_is_asked_about(saved):
    path = saved("id;took\n7;1.500\n9;2,25\n8;3,5\n")
    with pytest.raises(InputError, match="`decimal"):
        Samples(path)
    assert Samples(path, decimal="comma") == Samples([1500, "2.25", "3.5"])


def test_points_between_semicolons_may_part_thousands(saved):
    path = saved("id;took\n7;1.500\n9;2.250\n")
    with pytest.raises(InputError, match="`decimal"):
        Samples(path)
    assert Samples(path, decimal="point") == Samples([1.5, 2.25])


@pytest.mark.parametrize("gap", [", ", "  ", "|"])
def test_a_cell_like_a_label_leaves_its_line_a_row(saved, gap):
    cells = ["law", "took"], ["plain", "3"], ["erlang:2", "5"], ["mixed:1@0.9", "4"]
    assert Samples(saved("\n".join(map(gap.join, cells)))) == Samples([3, 5, 4])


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


def test_printed_timedeltas_and_arrays_of_them_are_durations(saved):
    printed = "[datetime.timedelta(seconds=5), datetime.timedelta(days=1, seconds=2)]"
    assert Samples(saved(printed)) == Samples([5, 86402])
    assert Samples(np.array([5, 7], dtype="timedelta64[m]")) == Samples([300, 420])


def test_a_mapping_of_times_to_counts_is_read_with_the_option_that_is_asked_for(saved):
    assert Samples(saved('{"3": 2, "5": 1}'), weights="values") == Samples([3, 3, 5])
    assert Samples(saved('{"3": 2, "5": 1}'), column="values") == Samples([2, 1])


def test_a_time_in_a_name_is_weaker_than_a_unit_alone(saved):
    assert Samples(saved("id,prep_time,seconds\n7,1,4\n9,2,5\n")) == Samples([4, 5])
