"""Rare forms in which a slip would change a number that is read, and no error would show it."""

from fractions import Fraction

import numpy as np
import pytest

from exactq import InputError, Model, Samples, audit

MODEL = Model(rho="0.8", c="0.234", f=7)


def test_a_day_in_iso_form(saved):
    assert Samples(saved("duration\nP1DT1S\nPT1S\n")).times == (1, 86401)


def test_numpy_durations_keep_their_unit():
    times = np.array([1500, 250], "timedelta64[ms]").astype("timedelta64[ns]")
    assert Samples(times).times == (Fraction(1, 4), Fraction(3, 2))


def test_minutes_of_60_or_more_are_no_part_of_a_duration(saved):
    assert Samples(saved("h,min\n1,59\n2,30\n")).times == (7140, 9000)
    assert Samples(saved("h,min\n1,60\n2,30\n")).times == (30, 60)


@pytest.mark.parametrize("row", ["17, 2.5", "17 ,2.5", "17,2.5 "])
def test_spaces_deep_in_a_long_file(saved, row):
    rows = [f"{n},1.5" for n in range(5000)]
    rows[2500] = row
    law = Samples(saved("id,duration\n" + "\n".join(rows) + "\n"))
    assert law.mean == Fraction(3, 2) + Fraction(1, 5000)


@pytest.mark.parametrize("rows", [['"a",1.5,9'], ['"a",1.5,9', '"a"']])
def test_a_ragged_row_deep_in_a_long_quoted_file_is_not_shifted(saved, rows):
    plain = ['"a",1.5'] * 2500
    with pytest.raises(InputError, match=r"row 250[23]"):
        Samples(saved("\n".join(["name,duration", *plain, *rows, *plain]) + "\n"))


def test_a_night_shift_may_take_twice_the_longest_other_service(saved):
    def mean(end):
        return Samples(saved(f"start,end\n08:00:00,12:00:00\n22:00:00,{end}\n")).mean

    assert mean("06:00:00") == 6 * 3600
    with pytest.raises(InputError, match="row 3"):
        mean("06:00:01")


@pytest.mark.parametrize(("last", "verdict"), [(2, "pass"), (3, "fail")])
def test_octave_lists_a_matrix_of_integers_by_columns(saved, last, verdict):
    head = "# name: V\n# type: int32 matrix\n# ndims: 2\n 3 2\n"
    text = head + "".join(f"  {x}\n" for x in (0, 1, 2, 0, 1, last))
    report = audit(MODEL, saved(text))
    assert (report.verdict, len(report.quantities["V"].given)) == (verdict, 3)


def test_a_state_may_repeat_with_the_same_value(saved):
    assert audit(MODEL, saved("state,V\n0,0\n1,1\n1,1.0\n2,2\n")).ok
    with pytest.raises(InputError, match="twice"):
        audit(MODEL, saved("state,V\n0,0\n1,1\n1,1.5\n2,2\n"))


def test_a_typed_list_is_not_suspected_of_a_total(cli):
    ran = cli("solve --rho 0.8 --c 0.234 --f 7 --service", "samples:[1,2,2,3,8]")
    assert (ran.code, ran.err) == (0, "")
