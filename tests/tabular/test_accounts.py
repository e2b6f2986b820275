"""Which rows are data, and which are set aside or refused."""

import pytest

from exactq import InputError, Mixture, Model, Samples, Uniform, audit
from tests.tabular.makers import SEVEN, log

MM1 = Model(rho="0.8", c="0.234", f=7)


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


def test_a_last_row_with_a_name_alone_lacks_its_time(read):
    assert read("who,t\nAnn,1\nBo,2\nThis is the whole day\n") == Samples([1, 2])
    with pytest.raises(InputError, match="row 4"):
        read("who,t\nAnn,1\nBo,2\nCy\n")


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


def test_the_length_that_agrees_with_its_ends_is_taken(read):
    assert read(log("start,end,time,prep_time", "{a},{b},{x},{s}")) == SEVEN
    assert read(log("start,end,x,y", "{a},{b},{x},{x}")) == SEVEN


def test_bins_may_repeat(read):
    law = Mixture([Uniform(0, 2), Uniform(2, 4)], [0.75, 0.25])
    assert read("minutes,count\n0-2,1\n2-4,1\n0-2,2\n") == law
