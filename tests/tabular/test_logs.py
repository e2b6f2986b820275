"""Service logs as people keep them. Most hold the same seven times, in seconds."""

import datetime as dt
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactq import Discrete, InputError, Mixture, Model, Samples, Uniform
from exactq.tabular.durations import seconds
from exactq.tabular.logs.lengths import quick_decimals, quick_durations
from tests.tabular.makers import HMS, HOUR, LONG, MORNING, NIGHT, SEVEN, TIMES, log, workbook

SPELLINGS = [
    HMS,
    "00:{m:02}:{r:02}.000",
    "0.00:{m:02}:{r:02}",
    "0 days 00:{m:02}:{r:02}",
    "{m}:{r:02}",
    "{s}000ms",
    "{s}000000 \xb5s",
    "{s} seconds",
    "{m}m{r}s",
    "00h{m:02}m{r:02}s",
    "{m} min {r} sec",
    "{m}'{r:02}\"",
    "PT{m}M{r}S",
    "P0Y0M0DT0H{m}M{r}.000S",
]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_duration_is_read_alone_or_beside_an_id(read, spelling):
    for header, row in [("", ""), ("ticket,len", "{id},"), ("", "{ref}\t"), ("id;Dauer", "{k};")]:
        assert read(log(header, row + spelling)) == SEVEN


LOGS = [
    ("Call ID,Agent,Wait Time,Talk Time", "{ref},{k},00:00:{r:02}," + HMS),
    ("id,status,latency", "{ref},200,{s}000ms"),
    ("id,total_time,wait_time,talk_time", "{ref},{id},{x},{s}"),
    ("order,items,amount,service_seconds", "{id},{k},{x},{s}"),
    ("ticket,time,duration", "{id},{a:%H:%M:%S},{m}:{r:02}"),
    ("ticket,foo", "{id},{s}"),
    ("name,minutes,seconds", "{who},{m},{r}"),
    ("id,h,m,s", "{id},0,{m},{r}"),
    ("ticket,value,unit", "{id},{s}000,ms"),
    ('"Ticket #","Duration"', '"#{id}","' + HMS + '"'),
    ("", "{id},{a},{b}"),
    ("", "{a} {b}"),
    ("", "{a:%H:%M:%S} - {b:%H:%M:%S}"),
    ("ticket,called_at,finished_at", "{id},{a},{b}"),
    ("ticket,arrival,start,end", "{id},{q},{a},{b}"),
    ("id,queue_start,service_start,service_end", "{id},{q},{a},{b}"),
    ("ticket,time_in,time_out", "{id},{a:%H:%M:%S},{b:%H:%M:%S}"),
    ("Ticket;Beginn;Ende", "{id};{a:%d.%m.%Y %H:%M:%S};{b:%d.%m.%Y %H:%M:%S}"),
    ("Ticket,Start Time,End Time", "{id},{a:%m/%d/%Y %I:%M:%S %p},{b:%m/%d/%Y %I:%M:%S %p}"),
    ("id,started_at,ended_at", "{ref},{a:%Y-%m-%dT%H:%M:%S}+01:00,{z:%Y-%m-%dT%H:%M:%S}+02:00"),
    ("id,start,end", "{ref},{q:%Y-%m-%dT%H:%M:%S}.000Z,{b:%Y-%m-%dT%H:%M:%S}.000+0100"),
    ("id,start,end", "{ref},{a:%d/%b/%Y:%H:%M:%S} -0500,{z:%d/%b/%Y:%H:%M:%S} -0400"),
    ("id,begin,finish", "{id},{a:%a %b %d %H:%M:%S %Y},{b:%a %b %d %H:%M:%S %Y}"),
    ("id,start,end", "{ref},{e},{f}"),
    ("id,start,end", "{ref},{e}000,{f}000"),
    ("id,start,end", "{id},{a:%Y%m%d%H%M%S},{b:%Y%m%d%H%M%S}"),
    ("id,start,end", "{id},{a:%H%M%S},{b:%H%M%S}"),
    ("ticket,start,end,duration", "{id},{a},{b},{s}"),
    ("ticket,start,end,amount", "{id},{a},{b},{x}"),
    ("ticket,start,end", "{id},{a:%H:%M:%S},{b:%H:%M:%S}", "", NIGHT),
    ("ticket,start,end", "{id},{a},{b}", "", NIGHT),
    ("start_date,start_time,end_date,end_time", "{a:%F,%T},{b:%F,%T}", "", NIGHT),
    ("", "{a} INFO request {ref} served in {s}000ms"),
    ("", "{a:%Y-%m-%dT%H:%M:%SZ} level=info id={ref} status=200 duration={s}s"),
    ("", "[{a}] job {i} took {s} s"),
    ("", "ticket {id}: {m}m{r}s"),
    ("", "{who}: {m}:{r:02}"),
    ("", '{{"id": {ref}, "status": 200, "duration_s": {s}}}'),
    ("| ticket | duration |\n|---|---|", "| {id} | " + HMS + " |"),
    (" ticket | duration\n--------+---------", " {id}   | " + HMS, "(7 rows)"),
    ("JobID   Elapsed  State\n----- --------- ------", "{ref}    " + HMS + "  COMPLETED"),
    ("Calls\nMarch 2026\n\nAgent,Handle time", "{who}," + HMS, "Total,0:17:08\nAverage,0:02:27"),
    ("ticket,seconds", "{id},{s}", "Grand Total,1028\nMean:,146.86\nMax,312"),
    ("ticket,seconds", "{id},{s}", ",1028"),
    ("who,ticket,seconds", "{who},{id},{s}", ",Total,1028"),
    ("seconds", "{s}", "Total: 1028"),
    ("seconds,who", "{s},{who}", "1028,Total\n146.86,Average"),
    ("seconds,rating", "{s},average"),
    ("id,time to complete", "{id},{s}"),
    ("who,job size", "{who},{s}"),
]


@pytest.mark.parametrize("layout", LOGS, ids=range(len(LOGS)))
def test_a_log_gives_its_times(read, layout):
    assert read(log(*layout)) == SEVEN


@pytest.mark.parametrize(
    ("header", "row", "settled"),
    [
        ("ticket,arrival,departure", "{id},{a},{b}", {"start": "arrival", "end": "departure"}),
        ("ticket,x,a,b", "{id},{x},{a},{b}", {"start": 3, "end": 4}),
        ("id,wait_start,end,t2", "{id},{q},{b},{a}", {"start": "t2"}),
        ("foo,bar", "{ref},{s}", {"column": "bar"}),
        ("start,end,time", "{a},{b},{x}", {"start": "start", "end": "end"}),
        ("ticket,wait_time", "{id},{s}", {"column": 2}),
        ("seconds,customers", "{s},{k}", {"weights": "none"}),
        ("ticket,price", "{id},{x}", None),
        ("Vorgang,Zeitpunkt", "{ref},{a}", None),
        ("foo,who", "{i}0,{who}", None),
        ("ticket_id", "{ref}", None),
    ],
)
def test_a_doubt_names_its_option(read, header, row, settled):
    with pytest.raises(InputError, match=f"`{next(iter(settled or ['column']))}"):
        read(log(header, row))
    if settled:
        assert read(log(header, row), **settled) == SEVEN


@pytest.mark.parametrize("times", [[5, 3, 8, 13, 21], [1200, 3400, 2500, 1875], [1201, 3407, 2503]])
def test_whole_times_are_not_taken_for_ids(read, times):
    for header, row in [("id,x", "{i},{s}"), ("name,x", "{who},{s}"), ("", "{a:%F},{s}")]:
        assert read(log(header, row, times=times)) == Samples(times)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("start,end\n09:00:00,09:03:00\n09:10:00,09:08:00\n", "row 3: the end .* before"),
        ("start,end\n2026-03-02 23:59:00,2026-03-02 00:01:00\n", "row 2: the end .* before"),
        ("start,end\n1.5,2\n4,3\n", "row 3: the end .* before"),
        ("start,end\n2026-03-02 09:00Z,2026-03-02 09:05\n", "row 2: .* time zones"),
        ("start,end\n09:00:00,09:03:00\n09:10:00,\n", "row 3.* empty"),
        (log("ticket,who", "{ref},{who}"), "no column holds times"),
        (log("ticket,note", "{id},about {m} minutes"), "no column holds times"),
        ("duration\n3 min\n90\n2 min\n", "row 3.* no unit"),
        ("duration\n3 min\n-2 min\n", "row 3.* negative"),
        ("duration\n0:03:25\n0:61:00\n", "row 3"),
        (log("ticket,duration", "{id},{m}m {r}sx"), "row 2"),
        ("range,n\n<2,3\n2-4,1\n4+,1\n", "row 4.* no upper end"),
        ("range,n\n0-2,3\n4-2,1\n", "row 3.* ends before"),
        ("minutes,count\n1,4\n2,x\n3,1\n", "row 3"),
        ("minutes,count\n1,4\n2,-1\n3,1\n", "row 3"),
        ("minutes,count\n1,0\n2,0\n", "only counts of 0"),
        ("Bin,Frequency\n2,3\n4,1\n", "one end"),
        ("duration,total\n1,40\n2,30\n3,10\n", "`weights='none'`"),
        ("4 1\n3 2\n5 3\n", "`weights='none'`"),
        ("1 40\n2 25\n3 14\n4 9\n", "`weights='none'`"),
        ("minutes,count\n1,4\n2,3\n2,1\n", "`weights='none'`"),
        (workbook(log=[["minutes"], [1.5], ["=A2*2"], [2]]), "no stored value in A3"),
    ],
    ids=range(22),
)
def test_a_bad_log_is_refused(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "minutes,count\n1,4\n2,3\n3,1\nTotal,8\n",
        "count,minutes\n4,1\n3,2\n1,3\n",
        "minutes,calls handled\n1,4\n2,3\n3,1\n",
        "minutes,count,cumulative\n1,4,4\n2,3,7\n3,1,8\n4,0,8\n",
        "minutes,percent\n1,50%\n2,37.5%\n3,12.5%\n",
        "minutes,1,2,3\ncount,4,3,1\n",
        "minutes\n1    4\n2    3\n3    1\nName: count, dtype: int64\n",
        '"","Var1","Freq"\n"1","1",4\n"2","2",3\n"3","3",1\n',
        "duration,n\n1s,4\n2s,3\n3s,1\n",
    ],
)
def test_counts_by_value(read, content):
    law = read(content)
    assert (law.times, law.probabilities) == ((1, 2, 3), (0.5, 0.375, 0.125))


@pytest.mark.parametrize(
    "content",
    [
        'bin,count\n"(0, 2]",3\n"(2, 4]",1\n',
        "from,to,count\n0,2,3\n2,4,1\n",
        "bin_start,bin_end,count\n0,2,3\n2,4,1\n",
        "range,n\n0\u20132 s,3\n2\u20134 s,1\n",
        "range,n\n<2,3\n2-4,1\n4+,0\n",
        "0-2,3\n2-4,1\n",
    ],
)
def test_counts_by_bin(read, content):
    assert read(content) == Mixture([Uniform(0, 2), Uniform(2, 4)], [0.75, 0.25])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("minutes,count\n1-2,3\n3-4,1\n", "leave gaps"),
        (log("start,end", "{a:%T},{b:%T}", opening=NIGHT), "past midnight: row 5"),
        (log("start,end", "{e}000,{f}000"), "ms since 1970"),
        (log("seconds", "{s}", "1028"), "sum of the rows above"),
        (
            "start,end\n46083.37986111,46083.38090278\n",
            "mean 90 s. The starts and ends are read as",
        ),
        ("start,end\n46083.37986111,46083.38090778\n", "mean 0.00104667."),
    ],
    ids=range(6),
)
def test_what_was_assumed_is_said(cli, saved, content, said):
    path = saved(content)
    assert said in cli("evaluate a --rho 0.5 --states 0 --service", f"samples:{path}").err


def test_minutes_or_hours_are_asked_for_only_beside_rates(read):
    short = "3:25\n1:35\n"
    assert Model(read(short), rho=0.5).rho == 0.5
    with pytest.raises(InputError, match="`time_unit='min'` or `time_unit='h'`"):
        Model.from_rates(read(short), arrival_rate=0.001)
    for unit in ("min", "h"):
        assert Model.from_rates(read(short, time_unit=unit), arrival_rate=0.2).rho == 0.5
    assert Model.from_rates(read("3:25\n1:00:00\n"), arrival_rate=0.0001).rho == Fraction(
        3805, 20000
    )


def test_the_time_unit_converts_durations_and_named_units(read):
    for content in ("90s\n30000ms\n", "duration_ms\n90000\n30000\n", "1.5\n0.5\n"):
        assert read(content, time_unit="min").times == (0.5, 1.5)


def test_excel_cells_of_time(read):
    lengths = [dt.timedelta(seconds=s) for s in TIMES]
    for cells in (lengths, [(dt.datetime.min + x).time() for x in lengths]):
        assert read(workbook(log=[["agent", "took"], *([11, x] for x in cells)])) == SEVEN
    rows = [[MORNING + n * HOUR, MORNING + n * HOUR + x] for n, x in enumerate(lengths)]
    assert read(workbook(log=[["start", "end"], *rows])) == SEVEN
    assert read(workbook(log=[["took"], [26 * HOUR], [HOUR / 8]])).times == (450, 93600)


def test_python_objects():
    pd = pytest.importorskip("pandas")
    lengths = [dt.timedelta(seconds=s) for s in TIMES]
    starts = pd.date_range(NIGHT, periods=7, freq="7min", tz="Europe/Berlin")
    frame = pd.DataFrame({"ticket": range(4101, 4108), "start": starts})
    frame["end"] = frame["start"] + pd.Series(lengths)
    for times in (lengths, np.array(TIMES, "m8[s]"), pd.Series(lengths), frame, Counter(TIMES)):
        assert Samples(times) == SEVEN
    assert Samples({"start": [1, 5], "end": [2, 8]}).times == (1, 3)
    assert Samples([pd.Timedelta(1, "ns")]).times == (Fraction(1, 10**9),)
    assert Samples([1, 2], weights=[3, 1]).mean == Discrete({1: 0.75, 2: 0.25}).mean


def test_a_capital_m_is_minutes_only_under_a_name_that_says_time(read):
    assert read("id,duration\n7,5M\n9,3M\n") == Samples([300, 180])
    with pytest.raises(InputError, match="no column holds times"):
        read("id,size\n7,5M\n9,3M\n")


def test_a_list_is_taken_whatever_it_looks_like():
    assert Samples([1772442000, 1772442001, 1772442005]).mean == 1772442002
    assert Samples(["09:00:00", "10:00:00", "11:00:00"]).mean == 36000


@pytest.mark.parametrize(
    "layout",
    [("", "{s}"), ("id,took", "{i},{s}"), ("id took", "{i:5} {s}"), ("who,took", '"{who}, X",{s}')],
)
def test_the_middle_of_a_long_log_is_read_like_its_ends(read, layout):
    lines = log(*layout, times=LONG).split("\n")
    assert read("\n".join(lines)) == Samples(LONG)
    assert read("\n".join([*lines[:1200], "# lunch", *lines[1200:]])) == Samples(LONG)
    with pytest.raises(InputError, match="row 1201"):
        read("\n".join([*lines[:1200], lines[1200] + "x", *lines[1201:]]))


def test_a_long_list_in_lines_of_five(read):
    times = [*LONG * 4, 7, 8]
    lines = (" ".join(f"{x}.5" for x in times[n : n + 5]) for n in range(0, len(times), 5))
    assert read("\n".join(lines)) == Samples([x + 0.5 for x in times])


def test_a_long_log_of_distinct_durations():
    cells = [f"{n % 9}m{n / 250}s" if n % 2 else f"{n} ms" for n in range(1, 12_000)]
    assert Samples(cells) == Samples([seconds(cell, Fraction) for cell in cells])


DIGITS = st.text("0123456789", max_size=9)
EXPONENTS = st.sampled_from(["", "", "e0", "e7", "e+12", "e-03", "e-99"])
DECIMALS = st.builds("0{}{}{}{}".format, DIGITS, st.sampled_from(["", "."]), DIGITS, EXPONENTS)


@given(st.lists(DECIMALS, min_size=1, max_size=6))
def test_quick_decimals_are_exact(cells):
    ticks, tick, *_ = quick_decimals("\n".join([*cells, ""]), len(cells))
    assert [x * tick for x in ticks] == list(map(Fraction, cells))


PIECES = [
    "1",
    "07",
    "75",
    "2.5",
    ".",
    ":",
    "0:03:",
    "0 days ",
    "pt",
    "m",
    "min ",
    "s",
    "ms",
    "e",
    "-",
]


@given(
    st.lists(st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join), max_size=60)
)
def test_quick_durations_agree_with_the_slow_ones(cells):
    for cell in [cell.strip() for cell in cells]:
        if found := quick_durations([cell], cell + "\n"):
            assert found[0][0] * found[1] == seconds(cell, Fraction)
