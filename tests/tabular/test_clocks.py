"""Numbers that may be moments, times of day or parts of a day."""

import io

import pandas as pd
import pytest

from exactq import InputError, Mixture, Samples, Uniform
from tests.tabular.makers import LONG, log


@pytest.mark.parametrize(
    ("rows", "clock", "timed", "plain"),
    [
        ("857,903\n905,912", "hhmm", [360, 420], [46, 7]),
        ("857.0,903.0\n905.0,912.0", "hhmm", [360, 420], [46, 7]),
        ("85950,90010\n100000,100005", "hhmmss", [20, 5], [4060, 5]),
        ("000325,000410\n000500,000505", "hhmmss", [45, 5], [85, 5]),
    ],
)
def test_the_clock_is_asked_for_where_it_matters(read, rows, clock, timed, plain):
    text = f"start,end\n{rows}\n"
    with pytest.raises(InputError, match=f"`clock='{clock}'` or `clock='plain'`"):
        read(text)
    assert read(text, clock=clock) == Samples(timed)
    assert read(text, clock="plain") == Samples(plain)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("start,end\n850,856\n905,912", [6, 7]),
        ("start,end\n857,903\n905,970", [46, 65]),
        ("start,end\n857,903\n2400,2500", [46, 100]),
        ("start_s,end_s\n857,903", [46]),
        ("start,end\n0857,0903", [360]),
        ("start (hhmm),end (hhmm)\n2358,3", [300]),
        ("id,duration\n7,000325\n9,000090", [325, 90]),
        ("id,duration_s\n7,000325\n9,000130", [325, 130]),
        ("id,duration (hhmmss)\n7,325\n9,130", [205, 90]),
    ],
)
def test_it_is_not_asked_for_elsewhere(read, text, times):
    assert read(text) == Samples(times)


def test_a_time_that_is_not_on_the_clock_is_refused(read):
    with pytest.raises(InputError, match=r"row 3.*'970' is not a time as hhmm"):
        read("start,end\n857,903\n905,970\n", clock="hhmm")


def test_a_duration_may_lack_its_colons(read):
    text = "id,duration\n7,000325\n9,000130\n"
    with pytest.raises(InputError, match="`clock='hhmmss'` or `clock='plain'`"):
        read(text)
    assert read(text, clock="hhmmss") == Samples([205, 90])
    assert read(text, clock="plain") == Samples([325, 130])


@pytest.mark.parametrize("times", [[205, 90.25, 47], [205, 100_000, 86400]])
def test_pandas_writes_durations_to_excel_as_days(read, times):
    stream = io.BytesIO()
    pd.DataFrame({"duration": pd.to_timedelta(times, "s")}).to_excel(stream, index=False)
    assert read(stream.getvalue()) == Samples(times)


def test_bins_of_clocks(read):
    bins = Mixture([Uniform(0, 2), Uniform(2, 4)], [0.75, 0.25])
    rows = ",count\n00:00-00:02,3\n00:02-00:04,1\n"
    assert read("duration" + rows) == bins
    with pytest.raises(InputError, match="times of day"):
        read("slot" + rows)
    assert read("slot" + rows, column="slot") == bins
    assert read(rows.removeprefix(",count\n"), column=1) == bins
    assert read("slot\n09:00-09:02\n23:59-00:04\n") == Samples([120, 300])


@pytest.mark.parametrize("count", [3, 9, 10, 300, 2500])
def test_the_number_of_rows_changes_nothing(read, count):
    times = LONG[:count]
    assert read(log("start,end", "{e},{f}", times=times)) == Samples(times)
    assert read(log("", "{s}", times=sorted(times))) == Samples(times)
    assert read(log("id,elapsed", "{id},{s}", times=sorted(times))) == Samples(times)
    with pytest.raises(InputError, match="only rises"):
        read(log("id,time", "{id},{s}.5", times=sorted(times)))
    with pytest.raises(InputError, match="`clock="):
        read("start,end\n" + "1011,1111\n" * count)


def test_a_type_comes_from_all_the_cells(read):
    text = "x,y\n" + "no,1.5\n" * 300 + "2.5,2.5\n" * 400
    with pytest.raises(InputError, match="several columns"):
        read(text)


@pytest.mark.parametrize("count", [3, 9])
def test_counts_are_counts_however_many_rows_are_numbered(read, count):
    assert read(log("id,minutes,count", "{i},{s},2", times=LONG[:count])).size == 2 * count


def test_what_pandas_describes_is_a_summary():
    times = pd.Series([1.5, 9, 2], name="duration")
    for summary in (times.describe(), times.to_frame().describe()):
        with pytest.raises(InputError, match="summary"):
            Samples(summary)


def test_a_guess_looks_as_far_as_the_last_row(read):
    late = [1] * 300 + sorted(LONG)
    with pytest.raises(InputError, match="only rises"):
        read(log("id,time", "{id},{s}.5", times=late))
    early = [*sorted(LONG)[:200], *LONG]
    assert read(log("id,time", "{id},{s}", times=early)) == Samples(early)
    with pytest.raises(InputError, match="different things"):
        read("metric,seconds\n" + "service,5\n" * 300 + "wait,9\n" * 300)


def test_every_row_counts_for_whether_times_only_rise(read):
    """A sample holds the first 200 rows, and the last 20 of every 250."""
    rows = range(2500)
    sampled = [n < 200 or n % 250 >= 230 for n in rows]
    times = [n + 1 if seen else LONG[n] for n, seen in zip(rows, sampled, strict=True)]
    assert read(log("id,time", "{id},{s}", times=times)) == Samples(times)
    clock = [LONG[n] if n < 200 else n for n in rows]
    with pytest.raises(InputError, match="only rises"):
        read(log("id,time", "{id},{s}.5", times=clock))


def test_one_row_of_another_measure_is_seen(read):
    rows = ["service,5"] * 2500
    rows[333] = "wait,9"
    with pytest.raises(InputError, match="different things"):
        read("\n".join(["metric,seconds", *rows]))


def test_a_date_with_no_year_may_lie_in_a_leap_year(read):
    assert read("start,end\nFeb 29 23:59,Mar  1 00:01\n") == Samples([120])
    with pytest.raises(InputError, match="lack the year"):
        read("start,end\nFeb 28 23:59,Mar  1 00:01\n")


def test_the_unit_of_time_holds_for_stopwatches_too(read):
    assert read("start,end\n25:10,26:40\n", time_unit="h") == Samples([1.5])


def test_one_late_row_shows_that_minutes_are_no_part_of_an_hour(read):
    rows = ["1,30"] * 1500
    rows[333] = "1,75"
    assert read("\n".join(["h,min", *rows])).times == (30, 75)
