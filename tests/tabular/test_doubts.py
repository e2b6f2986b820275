"""Logs in which another column, or another reading, could pass for the service times."""

import datetime as dt
import json

import pytest

from exactq import Discrete, InputError, Samples
from tests.tabular.makers import HMS, LONG, NIGHT, SEVEN, TIMES, log


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("id,checkout_duration,size", "{id},{s},{ref}"),
        ("id,time_to_complete,size", "{id},{s},{ref}"),
        ("id,running_time,size", "{id},{s},{ref}"),
        ("id,seconds per call,size", "{id},{s},{ref}"),
        ("name,per call", "{who},{s}"),
        ("id,planned_service_time,actual_time", "{id},{x},{s}"),
        ("src,duration,billsec", "{id},{ref},{s}"),
        ("id,service_min,sec", "{id},{m},{r}"),
        ("id,ring_start,talk_start,talk_end", "{id},{q},{a},{b}"),
        ("id,start,end,logged", "{id},{a},{b},{z}"),
        ("id,start,copy,end", "{id},{a},{a},{b}"),
        ("name,estimated_minutes", "{who},{s}"),
        ("name,samples", "{who},{s}"),
        ("duration,cpu_percent", "{s},{x}"),
        ("address,x", "10.0.0.{k},{s}"),
        ("room,x", "{k}h,{s}"),
        ("seconds,", "{s},{i}"),
        ("desk,Time (s)", "desk {k},{s}"),
        ("time,service", "{id},{s}"),
        ("id,duration", "{id},{m}\u2032{r:02}\u2033"),
    ],
)
def test_the_times_are_found_beside_their_likes(read, header, row):
    assert read(log(header, row)) == SEVEN


@pytest.mark.parametrize(
    ("header", "row", "settled"),
    [
        ("id,completed_in_s,size", "{id},{s},{ref}", {"column": "completed_in_s"}),
        ("id,service_time_in_system,size", "{id},{s},{ref}", {"column": "2"}),
        ("id,service,time", "{id},{k},{s}", {"column": "time"}),
        ("service,length", "{k}," + HMS, {"column": "length"}),
        ("minute,length", "{id},{s}", {"weights": "none", "column": "length"}),
        ("id,start,answer,end", "{id},{q},{a},{b}", {"start": "answer"}),
        ("id,t0,t1,t2", "{id},{q},{a},{b}", {"end": "t2", "start": "t1"}),
        ("id,begin,leave", "{id},{i}000,{i}{s:03}", {"end": "leave"}),
        ("duration,retry_count", "{s},{k}", {"weights": "none"}),
        ("id,estimated_minutes,size", "{id},{s},{ref}", {"column": "2"}),
        ("id,sla_seconds,actual", "{id},300,{s}", {"column": "actual"}),
        ("at,wait", "{a:%H:%M},{s}", {"column": "wait"}),
        ("box,spent", "{k},about {s}s", {}),
        ("box,a,b", "{k},day {a:%j %H:%M},day {b:%j %H:%M}", {}),
    ],
)
def test_a_second_reading_is_asked_about(read, header, row, settled):
    with pytest.raises(InputError, match=f"`{next(iter(settled or ['column']))}"):
        read(log(header, row))
    if settled:
        assert read(log(header, row), **settled) == SEVEN


@pytest.mark.parametrize("order", [1, -1])
def test_a_time_of_day_may_repeat_or_run_backwards(read, order):
    clocks = "9:05 9:05 9:12 9:30 10:01 10:15 11:40"
    rows = zip(clocks.split()[::order], TIMES, strict=True)
    assert read("time,length\n" + "".join(f"{x},{y}\n" for x, y in rows)) == SEVEN


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("real\t0m3s\nuser\t0m1s\nsys\t0m0s\n" * 3, "different things"),
        ("id,event,time\n1,start,10\n1,end,25\n2,start,40\n2,end,49\n", "moments, not"),
        ("id,metric,seconds\n7,wait,10\n7,service,25\n9,wait,4\n9,service,9\n", "different things"),
        ("2.5;1d\n0.75;2h\n3.5;3m\n", "several columns"),
        ("class,x\nbetween 0 and 2,40\nbetween 2 and 4,25\n", "plainly"),
        ("minutes,amount\n2,25\n1,40\n3,14\n", "may count"),
        ("minutes,ticket\n1,40\n2,25\n3,14\n", "may count"),
        ("minutes,cdf\n1,0.4\n2,0.7\n4,1\n", "describes a law"),
        ("quantile,seconds\n0.5,10\n0.9,40\n0.99,200\n", "describes a law"),
        ("up_to_minutes,count\n2,40\n4,25\n6,10\n", "one end of each bin"),
        ("minutes,count\n<=2,40\n<=4,65\n<=6,75\n", "row 3.*include the bins before"),
        ("id,duration (mm.ss)\n7,3.25\n9,1.30\n", "with colons"),
        (" id | duration\n----+----\n 7 | 00:03:25\n 9 | 00:01:30\n(3 rows)\n", "declares 3 rows"),
        ("count 92\nmean 2.05\nstd 1.2\nmin 1\n50% 2\nmax 6\n", "summary"),
    ],
)
def test_what_is_no_list_of_services_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "class,x\n0-2,3\n2-4,1\n",
        "minutes\n(0, 2]    3\n(2, 4]    1\nName: count, dtype: int64\n",
        "minutes,Count of ticket\n0-2,3\n2-4,1\n",
    ],
)
def test_bins_are_known_by_their_cells(read, text):
    assert read(text) == read("minutes,count\n0-2,3\n2-4,1\n")


@pytest.mark.parametrize("name", ["call_count", "relative frequency", "hits", "frecuencia"])
def test_a_count_of_services_needs_no_option(read, name):
    assert read(f"minutes,{name}\n1,3\n2,1\n").mean == Discrete({1: 0.75, 2: 0.25}).mean


@pytest.mark.parametrize(
    ("row", "footer"),
    [
        ("{who},{s}", "Sum of seconds,1028"),
        ("{who},{s}", "Gesamtergebnis,1028"),
        ("{who},{s}", "\u03a3,1028"),
        ("{id},{s}", "Alles,1028"),
        ("{id},{s}", f",1028\n,{1028 / 7}"),
        ("{a:%F},{s}", "2026-03-02 Total,1028\n2026-03-03 Total,0"),
    ],
)
def test_summaries_in_other_words_are_left_out(read, row, footer):
    assert read(log("key,seconds", row, footer)) == SEVEN


def test_a_subtotal_may_stand_in_any_column_and_a_customer_may_be_called_total(read):
    lines = log("date,agent,seconds", "{a:%F},{who},{s}").split("\n")
    assert read("\n".join([*lines[:3], "2026-03-02,Total,295", *lines[3:]])) == SEVEN
    assert read(log("customer,seconds", "{who},{s}").replace("Cy", "Total Energies")) == SEVEN
    assert read("who,seconds\nA,1\nA,2\nTotal A,3\nB,5\n") == Samples([1, 2, 5])


def test_a_name_like_a_unit_does_not_turn_a_log_on_its_side(read):
    assert read(log("who,seconds,size", "{who},{s},{ref}").replace("Cy", "Min")) == SEVEN


def test_calls_in_and_out_are_all_services(read):
    assert read("way,time\nin,9\nout,4\nin,2\nout,7\n") == Samples([9, 4, 2, 7])


@pytest.mark.parametrize(("header", "row"), [(",x", "{i},{s}"), ("at,x", "{a:%H:%M},{s}")])
def test_times_with_one_peak_are_no_counts_of_an_index_or_a_clock(read, header, row):
    assert read(log(header, row, times=[12, 34, 25, 18])) == Samples([12, 34, 25, 18])


def test_the_times_of_a_lone_run_are_its_list(read):
    assert read(json.dumps({"results": [{"min": 47, "max": 312, "times": TIMES}]})) == SEVEN


def test_a_long_log_of_local_dates_is_read_across_midnight(read):
    form = "{a:%m/%d/%Y %H:%M:%S},{b:%m/%d/%Y %H:%M:%S}"
    text = log("start,end", form, opening=NIGHT + dt.timedelta(days=12), times=LONG)
    assert read(text) == Samples(LONG)
    with pytest.raises(InputError, match="03/32/2026"):
        read(text.replace("03/20/2026", "03/32/2026"))


@pytest.mark.parametrize("row", ["{i} 0:{m:02}:{r:02}", "{i} {s} s", "{i:5}  {a}  {b}"])
def test_a_long_aligned_log_may_hold_clocks_and_units(read, row):
    header = "id  start  end" if "{a}" in row else "id took"
    assert read(log(header, row, times=LONG)) == Samples(LONG)


def test_distinct_times_are_in_order_where_doubles_would_tie():
    times = [2**60 + 1, 2**60 + 2, 2**60]
    assert Samples(times).times == tuple(sorted(times))


@pytest.mark.parametrize("label", ["Overall", "All agents", "Moy."])
def test_a_closing_summary_among_names_is_left_out(read, label):
    rows = zip("Ann Bob Max Dee Eve Flo Gus".split(), TIMES, strict=True)
    text = "name,seconds\n" + "".join(f"{x},{y}\n" for x, y in rows)
    assert read(f"{text}{label},1028\n") == SEVEN
