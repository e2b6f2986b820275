"""Following the options that a refusal names reads the file, or reaches another refusal."""

import re
import shlex
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError
from exactq.cli.flags import flagged
from exactq.tabular.reading import OptionNeeded
from tests.tabular.makers import HMS, TIMES, log
from tests.tabular.systems import SYSTEMS

CASES = sorted((Path(__file__).parent / "cases").iterdir())
OPTION = r"`(\w+)=(?:'([^`]*)'|True)`"
MISUSE = re.compile(r"no single column|no row with|but not both|needs two columns|` is '")


def cures(message):
    """Each set of options that a message offers."""
    offers = re.findall(rf"({OPTION}(?: and {OPTION})*)", message)
    return [{name: x or True for name, x in re.findall(OPTION, offer[0])} for offer in offers]


def follow(read, content, options=None, seen=()):
    """Follow every cure to its end. Says whether any of them reads the file."""
    options = options or {}
    try:
        read(content, **options)
    except InputError as error:
        message, needed = str(error), isinstance(error, OptionNeeded)
    else:
        return True
    assert message not in seen
    assert not MISUSE.search(message)
    assert cures(message) or not needed
    reads = []
    for cure in cures(message):
        assert not set(cure) & (set(options) - {"where"})
        if "where" in cure:
            cure["where"] = [*options.get("where", ()), cure["where"]]
        reads.append(follow(read, content, options | cure, (*seen, message)))
    return any(reads)


@pytest.mark.parametrize("name", [name for name, (_, needed) in SYSTEMS.items() if needed != {}])
def test_the_cures_for_a_real_log_work(read, name):
    text, needed = SYSTEMS[name]
    assert follow(read, text) or isinstance(needed, str)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_the_cures_for_a_known_case_work(read, path):
    follow(read, path.read_bytes())


def test_a_cure_that_changes_nothing_is_noticed():
    def stubborn(content, **options):
        raise OptionNeeded("give `column='a'`")

    with pytest.raises(AssertionError):
        follow(stubborn, "")


NAMES = "x,x,,id,JobID,duration,minutes,time,wait,start,end,answer,from,to,count,n,metric,avg,it's"
CELLS = [
    "{i}",
    "{id}",
    "{k}",
    "{s}",
    "{x}",
    "{s:06}",
    "9{i}{r:02}",
    "{i}{r:02}",
    "{e}",
    "{who}",
    HMS,
]
CELLS += ["{a}", "{b}", "{q:%T}", "{a:%T}", "{b:%T}", "{i}-{s}", "{a:%H:%M}-{b:%H:%M}", "{s}ms"]
ODD = ["", "NA", "Unknown", "-1", "wait", "service", "start", "end", "4101.batch", "1,500"]


@st.composite
def logs(draw):
    names = draw(st.lists(st.sampled_from(NAMES.split(",")), min_size=1, max_size=4))
    cells = st.lists(st.sampled_from(CELLS), min_size=len(names), max_size=len(names))
    text = log("\t".join(names), "\t".join(draw(cells)), times=TIMES[: draw(st.integers(2, 7))])
    rows = [line.split("\t") for line in text.splitlines()]
    places = st.tuples(st.integers(1, len(rows) - 1), st.integers(0, len(names) - 1))
    for (n, k), cell in draw(st.dictionaries(places, st.sampled_from(ODD), max_size=3)).items():
        rows[n][k] = cell
    return "\n".join(map("\t".join, rows[draw(st.integers(0, 1)) :]))


@settings(max_examples=60)
@given(logs())
def test_every_cure_works(read, text):
    follow(read, text)


@pytest.mark.parametrize("value", ["JobID!=*.*", "Talk Time (s)", "a#b", "plain"])
def test_a_cure_can_be_pasted_into_a_shell(value):
    typed = flagged(f"`where='{value}'`")
    assert shlex.split(typed, comments=True) == ["--where", value]
    assert not re.search(r"[*!(]", re.sub("'.*'", "", typed))
