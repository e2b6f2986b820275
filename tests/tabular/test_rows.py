"""Which rows of a log are kept, and what the note says of the others."""

import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from exactq import InputError, Model, Reading, Samples, audit
from exactq.service.registry import read_law
from tests.tabular import makers

CASES = Path(__file__).parent / "cases"
CALLS = "id,outcome,code,took\n1,AGENT,200,5\n2,HANG,404,0\n3,Agent 2,200.0,7\n4,,[?],9\n"


@pytest.mark.parametrize(
    ("where", "times"),
    [
        ("outcome=AGENT", [5]),
        ("Outcome = agent*", [5, 7]),
        ("2!=HANG", [5, 7, 9]),
        ("outcome=", [9]),
        ("code=200", [5, 7]),
        ("code=[?]", [9]),
        ("took!=0", [5, 7, 9]),
        (["outcome=AGENT", "outcome=HANG"], [5, 0]),
        (["outcome!=AGENT", "outcome!=HANG"], [7, 9]),
        (["outcome=A*", "id!=1"], [7]),
        ({"code": 200, "id": [1, 2]}, [5]),
    ],
    ids=str,
)
def test_where_keeps_these_rows(read, where, times):
    law = read(CALLS, where=where)
    assert law == Samples(times)
    assert read_law(str(law)) == law


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": "outcome"}, "COLUMN=VALUE"),
        ({"where": "result=AGENT"}, "no single column 'result' among 'id', 'outcome'"),
        ({"where": "outcome=BUSY"}, "no row with 'outcome=BUSY'.* 'AGENT', 'HANG'"),
        ({"skip_empty": "no"}, "True or False"),
        ({"clock": "24h"}, "hhmm, hhmmss or plain"),
    ],
    ids=str,
)
def test_a_bad_option_is_refused(read, options, words):
    with pytest.raises(InputError, match=words):
        read(CALLS, **options)


@pytest.mark.parametrize("gap", ["", "NA", "nan", "-", "Unknown", "None"])
def test_an_empty_time_is_left_out_only_on_request(read, gap):
    for text in (f"id,took\n7,3\n8,{gap}\n9,4\n", f"id,start,end\n7,1,4\n8,2,{gap}\n9,5,9\n"):
        with pytest.raises(InputError, match=r"row 3.*`skip_empty=True`"):
            read(text)
        assert read_law(str(read(text, skip_empty=True))) == Samples([3, 4])


def test_a_spoilt_time_is_not_empty(read):
    with pytest.raises(InputError, match="row 4"):
        read("id,took\n7,3\n8,\n9,4x\n", skip_empty=True)


def test_a_frame_has_the_same_options():
    frame = pd.DataFrame({"desk": [1, 1, 1, 2], "took": pd.to_timedelta([3, None, 4, 9], "s")})
    assert Samples(frame, where="desk=1", skip_empty=True) == Samples([3, 4])
    assert Samples([3, float("nan"), None, 4], skip_empty=True) == Samples([3, 4])


@pytest.mark.parametrize("kind", ["float16", "float32", "float64", "int32", "timedelta64[s]"])
def test_masked_entries_are_not_data(kind):
    times = np.ma.array(np.array([3, 99, 4]).astype(kind), mask=[0, 1, 0])
    for given in (times, times.reshape(3, 1), list(times), {"id": [7, 8, 9], "took": times}):
        assert Samples(given) == Samples([3, 4])
    assert Samples(times, weights=[1, 5, 2]) == Samples([3, 4, 4])


def test_a_masked_value_never_passes_an_audit():
    values = np.ma.array([0, 1, 2], mask=[0, 1, 0], dtype="float32")
    model = Model(rho="0.8", c="0.234", f=7)
    assert audit(model, values.data)
    assert not audit(model, values)


def said(cli, path, options=""):
    return cli(f"evaluate mean-wait --rho 0.8 {options} --service", f"samples:{path}").err


def test_the_note_counts_what_each_option_leaves_out(cli, saved):
    note = said(cli, saved(CALLS + "5,AGENT,200,\n"), "--where id!=1 --where code=2* --skip-empty")
    assert "'id!=1' leaves out 1 row" in note
    assert "'code=2*' leaves out 2 rows" in note
    assert "empty times leaves out 1 row" in note


def test_the_note_counts_hidden_rows(cli, saved):
    book = openpyxl.Workbook()
    for row in (["took"], [3], [4], [5]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = book.active.row_dimensions[9].hidden = True
    assert "1 hidden row" in said(cli, saved(makers.saved(book.save)))


def test_a_reading_from_before_these_options_has_none_of_them():
    old = Reading.__new__(Reading)
    vars(old).update(column="took")
    assert pickle.loads(pickle.dumps(old)) == Reading(column="took")


def test_a_reading_is_its_flags():
    flags = Reading(where=["a=1", "b!=2"], skip_empty=True, clock="hhmm").flags()
    assert " ".join(flags) == "--where a=1 --where b!=2 --skip-empty --clock hhmm"
