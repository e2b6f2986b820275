"""What the columns of a log may hold: each role, with its names and the types that it allows."""

import re
from functools import lru_cache

from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNITS, Seconds
from exactq.tabular.kinds import Kind
from exactq.tabular.logs import looks
from exactq.tabular.roles import Names, Role, role_of, spelled
from exactq.tabular.table import WANTED, Column

# Each of these is a list of words, any one of which may stand in a name.
_SERVICE = "service svc serv ser srv serving talk talking handle handling processing process "
_DURATION = (
    "duration durations dur elapsed took wallclock dauer durée duree duración duracion durata "
    "duração bedienzeit bearbeitungszeit "
)
_TIME = "time times t zeit temps tiempo tempo tijd "
_TAKEN = "taken spent run running wall exec execution "
_CALENDAR = "d day m h hour "  # which name a unit only after another word
_UNIT = " ".join(UNITS.keys() - {"std", *_CALENDAR.split()}) + " "
_TIMED = _TIME + _DURATION + _UNIT + "latency "
_FILLER = _CALENDAR + "in of the mm ss hh std observed measured actual total resources used "
_START = (
    "start started starts starting begin begins began beginning begun answer answered called "
    "pickup t0 tstart beginn anfang début debut inicio entrada checkin "
)
_END = (
    "end ended ends ending stop stopped finish finished finishes complete completed completion "
    "done departure departures departed depart departs hangup t1 t2 tend ende fin salida checkout "
)
_ARRIVAL = "arrival arrived arrive arrives arrivals enqueue enqueued ankunft "
_LEAVING = "exit exits leave leaves "
_WAIT = (
    "wait waits waiting waited queue queued queueing queuing q delay hold held idle interarrival "
    "inter sojourn turnaround system gap between ring ringing wrap wrapup acw ivr vru blocked "
    "since reply warte wartezeit attente espera "
)
_MOMENT = (
    "created opened closed resolved submit submitted received connect timestamp ts date clock "
    "epoch when datum uhrzeit "
)
_COUNT = "count counts cnt freq frequency frequencies occurrences tally "
_COUNT += "häufigkeit effectif frecuencia "
_SHARE = "probability prob share percent percentage pct proportion fraction pmf "
_PLURALS = (
    "customers calls cases jobs requests patients tickets observations people visits orders many "
    "volume users records hits instances "
)
_COUNTED = _PLURALS + (
    "the relative rel absolute abs observed total sample bin class value customer call case job "
    "request patient ticket visit order "
)
_LABEL = (
    "i row unnamed ticket agent customer client desk server counter teller window order call case "
    "job request user status zip phone year month week weekday day hour port pid priority serial "
    "seq sequence patient operator employee staff station lane branch store shift node rep "
    "replication type category class group run trial record entry item transaction kunde"
)
_OTHER = (
    "price cost amount revenue sales fee tip paid score rating satisfaction age bytes kb mb gb "
    "items temperature rate rho utilization preis betrag prix precio room seat bed floor gate "
    "memory mem rss cpu cpus cores nodes gpus distance"
)
_STATISTIC = "sum average avg mean median stddev stdev max maximum minimum aht p50 p75 p90 p95 p99 "
_PLANNED = frozenset(
    "planned scheduled estimated estimate expected predicted requested target sla level limit "
    "timelimit timeout budget threshold allowed zone offset remaining".split()
)
_RUN_TOGETHER = re.compile(
    r"(\w{2,}?)??(time|duration|dauer|elapsed|service)"
    r"(times?|length|duration|elapsed|taken|spent|start|end|raw)?"
    r"(in)?(ms|millis|secs?|seconds|mins?|minutes)?"
    r"|(ticket|agent|call|job|customer|unique|user|task|request|session)(id)"
)


@lru_cache(maxsize=8192)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, however they are joined. A planned time is no time that was measured.

    >>> words("TALKTIME"), words("timeTaken (ms)"), words("planned_duration")
    (('talk', 'time'), ('time', 'taken', 'ms'), ('planned',))
    """
    spaced = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]))
    found: list[str] = []
    for word in re.findall(r"[^\W_]+", spaced.replace("%", " percent ").replace("#", " no ")):
        joined = _RUN_TOGETHER.fullmatch(word)
        found += filter(None, joined.groups()) if joined else [word]
    return ("planned",) if _PLANNED.intersection(found) else tuple(found)


def worded(*lists: str, unless: str = "", only: str = "", last: str = "") -> Names:
    """The test for a word from each of the `lists`, and for none from `unless`.

    With `only`, any further word must be among those. With `last`, so must the last word.
    """
    needed = [frozenset(x.split()) for x in lists]
    barred, ends = frozenset(unless.split()), frozenset(last.split())
    allowed = frozenset(only.split()).union(*needed)

    def test(name: str) -> bool:
        if not (own := words(name)) or any(x.isdisjoint(own) for x in needed):
            return False
        ending = not ends or own[-1] in ends
        return barred.isdisjoint(own) and ending and (not only or allowed.issuperset(own))

    return test


def either(*tests: Names) -> Names:
    return lambda name: any(test(name) for test in tests)


def unit_in(name: str) -> Seconds | None:
    """The unit that a name gives, as `duration_ms` does. For `mm:ss` it is that of the mm."""
    if clock := re.search(r"\b(h|m)[a-z]{0,2}:[ms]", folded(name).replace("_", " ")):
        return UNITS[clock[1]]
    own = re.findall(r"[^\W_]+", folded(name)) if is_planned(name) else words(name)
    own = own[: own.index("per")] if "per" in own else own
    if (len(own) == 1 and own[0] in _CALENDAR.split()) or "of" in own[-2:-1]:
        return None
    return next((UNITS[x] for x in reversed(own) if x in UNITS and x != "std"), None)


is_planned, says_time, says_share = worded("planned"), worded(_TIME), worded(_SHARE)
names_time = either(worded(_TIME + _DURATION), unit_in)
counts_services = either(worded(_COUNT, only=_COUNTED + "of"), worded(_PLURALS, unless=_TIMED))
only_service = worded(_SERVICE, only=_SERVICE)
only_wait = worded(_WAIT, only=_TIMED + _FILLER)
opens_service = worded(_START + _ARRIVAL + "enter", unless="answer answered called")
closes_service = worded(_END + _LEAVING, unless="hangup")


def _fits_service(column: Column) -> bool:
    """A bad cell under a good name still fits, and is then refused with its row."""
    rank = SERVICE.rank(column.name) or 0
    if rank == LOOSE and not names_time(column.name):
        return column.kind in ("duration", "interval") and not looks.is_time_of_day(column)
    if column.kind == "text":
        return looks.opens_with_digit(column)
    if column.kind == "blank":
        return not only_service(column.name)
    return rank < UNSURE or not looks.is_clock(column)


def _could_be_service(column: Column) -> bool:
    data = column.kind in ("number", "duration", "interval")
    return data and not (looks.is_clock(column) or looks.numbers_the_rows(column))


UNSURE, LOOSE = 3, 4  # the ranks from which a name may be that of a clock, or says nothing
SERVICE = Role(
    "service times",
    [
        either(worded(_SERVICE, _TIMED + "length len demand requirement h m"), spelled("billsec")),
        either(
            worded(_DURATION, only=_TIMED + _TAKEN + _FILLER),
            worded(_TIME, _TAKEN, only=_UNIT + _FILLER),
        ),
        either(worded(_DURATION + "latency"), worded(_TIME, _TAKEN), worded(_TIMED, "to", _END)),
        either(
            worded(_UNIT + _SERVICE, only=_TIME + _FILLER),
            worded(_TIME, _CALENDAR, only=_FILLER),
        ),
        lambda name: not is_planned(name),
    ],
    kinds={"number", "duration", "interval", "text", "blank"},
    fits=_fits_service,
    could_hold=_could_be_service,
    option="column",
)

_ENDS: set[Kind] = {"number", "duration", "moment", "blank"}
_NO_END = _DURATION + _WAIT + "to speed"  # checkout_duration, wait_start, time to complete
START = Role(
    "the starts",
    [
        worded(_SERVICE, _START + "entry", unless=_NO_END),
        worded(_START, unless=_NO_END),
        worded("in", only="time check clock"),
    ],
    _ENDS,
    option="start",
)
END = Role(
    "the ends",
    [
        worded(_SERVICE, _END + _LEAVING, unless=_NO_END),
        worded(_END, unless=_NO_END),
        either(worded("out", only="time check clock"), spelled("timeout")),
    ],
    _ENDS,
    option="end",
)
_EDGE = _TIMED + _FILLER + "bin bound edge range interval class"
_LOW, _HIGH = "lower low lo left from von", "upper high hi right to bis until"
LOW = Role("the low ends", [worded(_LOW, only=_EDGE)], _ENDS, option="start")
HIGH = Role("the high ends", [worded(_HIGH, only=_EDGE)], _ENDS, option="end")

COUNTS = Role(
    "counts",
    [
        either(worded(_COUNT, only=_COUNTED), worded(_COUNT, "of")),
        either(worded(_SHARE, only=_COUNTED), worded(_SHARE, "of")),
        either(  # these may count something else, as retry_count does
            spelled("n f p w num number weight weights anzahl qty quantity"),
            worded(_COUNT + _SHARE, unless=_TIME),
            worded(_PLURALS + "n no num number", unless=_TIMED + "per"),
        ),
    ],
    {"number", "blank", "text"},
    fits=lambda column: column.kind != "text" or looks.opens_with_digit(column),
    option="weights",
)
SUMMARY = Role(
    "a summary",
    [either(worded(_STATISTIC, _TIMED), worded(_STATISTIC, only=_STATISTIC + _SERVICE))],
    {"number", "duration"},
)
CUMULATIVE = Role("a law", [worded("cumulative cum cumul cdf ecdf density percentile quantile")])
UNIT = Role("units", [spelled("unit units einheit timeunit")])
ID = Role(
    "ids",
    [
        worded(last="id ids no nr nbr code key uuid ref index idx nummer numero número numéro"),
        worded(_LABEL + " id", last="number num"),
        worded(_LABEL, unless=_TIMED + _COUNT + _SHARE + _PLURALS + "per size length"),
    ],
    fits=lambda column: words(column.name)[-1] == "id" or looks.may_be_ids(column),
)
WAIT = Role("waits", [worded(_WAIT), worded(_START, "to speed")])
MOMENT = Role(
    "other moments",
    [worded(_MOMENT + _ARRIVAL + _LEAVING, unless=_DURATION + _TAKEN), worded(last="at")],
)
OTHER = Role("other amounts", [worded(_OTHER, unless=_TIMED)])

ROLES = (CUMULATIVE, UNIT, SUMMARY, START, END, LOW, HIGH, WAIT, MOMENT, OTHER, ID, COUNTS, SERVICE)
"""A column has the first of these that knows its name and allows its cells."""


def role(column: Column) -> Role | None:
    return role_of(column, ROLES)


@lru_cache(maxsize=1024)
def known(name: str) -> int:
    """How much a name says, for finding the header. A sentence says nothing."""
    if name == "in" or len(words(name)) > 5 or name[:1].isdigit() or is_blank(name):
        return 0
    found = next((x for x in ROLES if x is not SUMMARY and x.rank(name) is not None), None)
    if found is SERVICE and SERVICE.rank(name) == LOOSE and not names_time(name):
        return 0
    return WANTED if found in (SERVICE, START, END) else 1
