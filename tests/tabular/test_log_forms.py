"""Forms that few logs take, each with the exact times that it must give."""

import datetime as dt
import io
import re
import zipfile
from fractions import Fraction

import numpy as np
import pytest

from exactq import InputError, Mixture, Samples, Uniform
from tests.tabular.makers import HMS, LONG, SEVEN, log, workbook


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


def test_a_typed_list_is_not_suspected_of_a_total(cli):
    ran = cli("solve --rho 0.8 --c 0.234 --f 7 --service", "samples:[1,2,2,3,8]")
    assert (ran.code, ran.err) == (0, "")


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


def test_printed_timedeltas_and_arrays_of_them_are_durations(saved):
    printed = "[datetime.timedelta(seconds=5), datetime.timedelta(days=1, seconds=2)]"
    assert Samples(saved(printed)) == Samples([5, 86402])
    assert Samples(np.array([5, 7], dtype="timedelta64[m]")) == Samples([300, 420])


def test_a_mapping_of_times_to_counts_is_read_with_the_option_that_is_asked_for(saved):
    assert Samples(saved('{"3": 2, "5": 1}'), weights="values") == Samples([3, 3, 5])
    assert Samples(saved('{"3": 2, "5": 1}'), column="values") == Samples([2, 1])


def test_a_time_in_a_name_is_weaker_than_a_unit_alone(saved):
    assert Samples(saved("id,prep_time,seconds\n7,1,4\n9,2,5\n")) == Samples([4, 5])


def test_a_last_row_with_a_name_alone_lacks_its_time(read):
    assert read("who,t\nAnn,1\nBo,2\nThis is the whole day\n") == Samples([1, 2])
    with pytest.raises(InputError, match="row 4"):
        read("who,t\nAnn,1\nBo,2\nCy\n")


def test_the_length_that_agrees_with_its_ends_is_taken(read):
    assert read(log("start,end,time,prep_time", "{a},{b},{x},{s}")) == SEVEN
    assert read(log("start,end,x,y", "{a},{b},{x},{x}")) == SEVEN


def test_bins_may_repeat(read):
    law = Mixture([Uniform(0, 2), Uniform(2, 4)], [0.75, 0.25])
    assert read("minutes,count\n0-2,1\n2-4,1\n0-2,2\n") == law


def test_a_value_that_touches_its_sign_is_no_part_of_the_next_name(read):
    assert read(log("", "tid=x{i} class=Job jid=a{ref} elapsed={s}.0")) == SEVEN


def test_sentences_that_a_comma_splits_ask_for_spaces(read):
    text = log("", "[{a},123: INFO/Worker-{k}] Task add[{ref}ab] succeeded in {s}.0s: 4")
    with pytest.raises(InputError, match="`delimiter='space'`"):
        read(text)
    assert read(text, delimiter="space") == SEVEN


def test_a_formula_is_known_by_its_markup(read):
    def rewritten(cell):
        content = workbook(log=[["minutes"], [1.5], ["=A2*2"], [2]])
        source, stream = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
        with zipfile.ZipFile(stream, "w") as book:
            for name in source.namelist():
                book.writestr(name, re.sub(rb'<c r="A3".*?</c>', cell, source.read(name)))
        return stream.getvalue()

    assert read(rewritten(b'<c r="A3"><f>A2*2</f><v>3</v></c>')).times == (1.5, 2, 3)
    assert read(rewritten(b'<c r="A3" t="str"><f>""</f><v></v></c>')).times == (1.5, 2)
    for cell in (b"<c><f>A2*2</f></c>", b"<c s='0' r='A3'>\n<f t='shared' si='0'/><v/></c>"):
        with pytest.raises(InputError, match="no stored value in A3"):
            read(rewritten(cell))


def test_a_row_that_lacks_a_part_of_its_time_is_empty(read):
    assert read("h,min\n1,5\nNA,7\n2,\n0,3\n", skip_empty=True) == Samples([3900, 180])


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("a,b\n1,4\n2,5\n3,\n", {"column": "b"}, [4, 5]),
        ('{"unit": "ms", "times": [1500, 250]}', {}, ["1.5", "0.25"]),
        ('{"1": 2.5, "2": 0.75}', {}, ["2.5", "0.75"]),
        ('{"count": {"3": 2, "5": 1}}', {}, [3, 3, 5]),
    ],
)
def test_a_rare_shape_gives_its_times(read, text, options, times):
    assert read(text, **options) == Samples(times)


@pytest.mark.parametrize(
    ("times", "options", "words"),
    [
        ([1, 2], {"time_unit": "week"}, "give ms, s, min or h"),
        ([1, 2], {"weights": [1]}, "one weight for each"),
        ([1, 2], {"weights": 1.5}, "a column's name, or a list"),
        ([None, None], {"skip_empty": True}, "only empty times"),
        ({"a": [1], "b": [2]}, {"column": "a", "start": "b"}, "but not both"),
        ({"a": [1], "b": [2]}, {"start": "a"}, "both `start` and `end`"),
        ({"start": [1, 2], "end": ["3 s", "4 s"]}, {}, "unit to only one"),
        ({"start": ["13/1/2026 9:00"], "end": ["1/13/2026 9:05"]}, {}, "some with the month first"),
    ],
)
def test_options_and_columns_that_do_not_fit_are_refused(times, options, words):
    with pytest.raises(InputError, match=words):
        Samples(times, **options)
