"""Every line of a log is a row, whatever its other cells look like."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, PhaseType, Samples
from tests.tabular.makers import HMS, SEVEN, TIMES, log

RULE = "+------+---------+"
ACCESS = ' - - [{a:%d/%b/%Y:%T} +0000] "GET /a?x={i};y HTTP/1.1" 200 {ref} "Mozilla/5.0 (X11; U)"'
LOGS = {
    "mysql": log(
        f"{RULE}\n| id   | billsec |\n{RULE}",
        "| {id} | {s:7} |",
        f"{RULE}\n7 rows in set (0.01 sec)",
    ),
    "sqlplus": log(
        "  ID AGENT   DURATION\n---- ------- --------",
        "{id} {who:3} Lee {s:8}",
        "\n7 rows selected.",
    ),
    "types": log('"callId","party","duration"\nINTEGER,VARCHAR(50),INTEGER', "{id},{who},{s}"),
    "tickets": log("Ticket,Handle Time", "#{i}," + HMS),
    "lambda": log(
        "", "REPORT RequestId: {who}-{i}a\tDuration: {s}000.00 ms\tMemory Size: 128 MB\t"
    ),
    "nginx": log("", "192.0.2.{k}" + ACCESS + " request_time={s}.000"),
    "paths": log("", "path=/a,{who}|{who} nodes=n1,{who} duration={s}"),
    "escapes": log("", 'msg="{who} said \\"duration=9\\"" duration={s}'),
    "sumo": log("<tripinfos>", '<tripinfo id="{who}" duration="{s}.00"/>', "</tripinfos>"),
    "banner": log("Listening on port 80", '{{"msg": "a \\"b, c", "duration": {s}}}'),
    "ping": log(
        "PING a.test (192.0.2.1) 56(84) bytes of data.", "64 bytes from a: ttl=56 time={s}000 ms"
    ),
    "order": log("", "start={a:%T} duration={s}").replace("start=09:07:00 ", ""),
    "first id": log("", "{who},{i}a7," + HMS).replace("0a7", "007"),
    "max": log("agent,duration", "{who},{s}").replace("Ed", "Max").replace("Flo", "Max"),
    "clocks": f"times = [{', '.join(f'{s // 60}:{s % 60:02}' for s in TIMES)}]",
}


@pytest.mark.parametrize("name", LOGS)
def test_no_line_of_a_log_is_lost(read, name):
    assert read(LOGS[name]) == SEVEN


ODD = "n1 n[2-5] gpu:2 cpu=4,mem=8G (null) x=3 /a?x=1&y=2 /b;j=9 2001:db8::7 ::1 0298765432".split()


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(ODD), min_size=7, max_size=7), st.sampled_from(",;\t| "), st.booleans()
)
def test_a_cell_that_looks_like_a_label_leaves_its_row_in_the_table(read, cells, gap, first):
    rows = [
        (a, b) if first else (b, a)
        for a, b in [("node", "duration"), *zip(cells, TIMES, strict=True)]
    ]
    csv.writer(text := io.StringIO(), delimiter=gap).writerows(rows)
    assert read(text.getvalue()) == SEVEN


def test_a_numbered_row_may_be_commented_out(read):
    assert read("id,duration\n1,5\n#2,7\n3,9\n") == Samples([5, 9])


def test_a_size_below_a_database_table_must_match(read):
    with pytest.raises(InputError, match="declares 8 rows"):
        read(LOGS["mysql"].replace("7 rows", "8 rows"))


def test_a_law_may_lie_inside_another_value(saved):
    text = '{"name": "two", "law": {"alpha": [1, 0], "S": [[-2, 2], [0, -2]]}}'
    assert PhaseType(saved(text)).mean == 1
