"""What the columns of a log may hold: each role, with its names and the types that it allows."""

import re
from functools import cache, lru_cache

from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNITS, Seconds
from exactq.tabular.kinds import Kind
from exactq.tabular.logs import looks
from exactq.tabular.roles import Names, Role, role_of, spelled
from exactq.tabular.table import WANTED, Column

# A word in capitals stands for any word of its list. CALENDAR names a unit only after other words.
_VOCABULARY = """
SERVICE   service svc serv ser srv serving talk talking handle handling processing process
DURATION  duration durations dur elapsed took wallclock dauer durée duree duración duracion durata
          duração bedienzeit bearbeitungszeit
TIME      time times t zeit temps tiempo tempo tijd
TAKEN     taken spent run running wall exec execution
CALENDAR  d day m h hour
TIMED     TIME DURATION UNIT latency
FILLER    CALENDAR in of the mm ss hh std observed measured actual total resources used
START     start started starts starting begin begins began beginning begun answer answered called
          pickup t0 tstart beginn anfang début debut inicio entrada checkin
END       end ended ends ending stop stopped finish finished finishes complete completed completion
          done departure departures departed depart departs hangup t1 t2 tend ende fin salida
          checkout
ARRIVAL   arrival arrived arrive arrives arrivals enqueue enqueued ankunft
LEAVING   exit exits leave leaves
WAIT      wait waits waiting waited queue queued queueing queuing q delay hold held idle
          interarrival inter sojourn turnaround system gap between ring ringing wrap wrapup acw ivr
          vru blocked since reply warte wartezeit attente espera
MOMENT    created opened closed resolved submit submitted received connect timestamp ts date clock
          epoch when datum uhrzeit ARRIVAL LEAVING
COUNT     count counts cnt freq frequency frequencies occurrences tally häufigkeit effectif
          frecuencia
SHARE     probability prob share percent percentage pct proportion fraction pmf
PLURAL    customers calls cases jobs requests patients tickets observations people visits orders
          many volume users records hits instances
COUNTED   PLURAL the relative rel absolute abs observed total sample bin class value customer call
          case job request patient ticket visit order
LABEL     i row unnamed ticket agent customer client desk server counter teller window order call
          case job request user status zip phone year month week weekday day hour port pid priority
          serial seq sequence patient operator employee staff station lane branch store shift node
          rep replication type category class group run trial record entry item transaction kunde
OTHER     price cost amount revenue sales fee tip paid score rating satisfaction age bytes kb mb gb
          items temperature rate rho utilization preis betrag prix precio room seat bed floor gate
          memory mem rss cpu cpus cores nodes gpus distance
STATISTIC sum average avg mean median stddev stdev max maximum minimum aht p50 p75 p90 p95 p99
PLANNED   planned scheduled estimated estimate expected predicted requested target sla level limit
          timelimit timeout budget threshold allowed zone offset remaining
EDGE      bin bins bucket lower upper left right edge edges bound le from to upto max under
"""
_LISTS = dict(re.findall(r"\n([A-Z]+)(.+(?:\n .+)*)", _VOCABULARY))
_LISTS["UNIT"] = " ".join(UNITS.keys() - {"std", *_LISTS["CALENDAR"].split()})
_RUN_TOGETHER = re.compile(
    r"(\w{2,}?)??(time|duration|dauer|elapsed|service)"
    r"(times?|length|duration|elapsed|taken|spent|start|end|raw)?"
    r"(in)?(ms|millis|secs?|seconds|mins?|minutes)?"
    r"|(ticket|agent|call|job|customer|unique|user|task|request|session)(id)"
)


@cache
def _any_of(text: str) -> set[str]:
    return {word for x in text.split() for word in (_any_of(_LISTS[x]) if x.isupper() else [x])}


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
    return ("planned",) if _any_of("PLANNED").intersection(found) else tuple(found)


def worded(*lists: str, unless: str = "", only: str = "", last: str = "") -> Names:
    """The test for a word from each of the `lists`, and for none from `unless`.

    With `only`, any further word must be among those. With `last`, so must the last word.
    """
    needed, barred, ends = list(map(_any_of, lists)), _any_of(unless), _any_of(last)
    allowed = _any_of(only).union(*needed)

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
    if (len(own) == 1 and own[0] in _any_of("CALENDAR")) or "of" in own[-2:-1]:
        return None
    return next((UNITS[x] for x in reversed(own) if x in UNITS and x != "std"), None)


is_planned, says_time, says_share = worded("planned"), worded("TIME"), worded("SHARE")
names_time = either(worded("TIME DURATION"), unit_in)
counts_services = either(worded("COUNT", only="COUNTED of"), worded("PLURAL", unless="TIMED"))
only_service, only_wait = worded("SERVICE", only="SERVICE"), worded("WAIT", only="TIMED FILLER")
opens_service = worded("START ARRIVAL enter", unless="answer answered called")
closes_service = worded("END LEAVING", unless="hangup")
one_end = worded("EDGE", unless="mid midpoint middle centre center")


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
_TAKEN = worded("TIME", "TAKEN", only="UNIT FILLER")
_SERVICES = [
    either(worded("SERVICE", "TIMED length len demand requirement h m"), spelled("billsec")),
    either(worded("DURATION", only="TIMED TAKEN FILLER"), _TAKEN),
    either(worded("DURATION latency"), worded("TIME", "TAKEN"), worded("TIMED", "to", "END")),
    either(worded("UNIT SERVICE", only="TIME FILLER"), worded("TIME", "CALENDAR", only="FILLER")),
    lambda name: not is_planned(name),
]
_LENGTHS: set[Kind] = {"number", "duration", "interval", "text", "blank"}
SERVICE = Role("service times", _SERVICES, _LENGTHS, _fits_service, _could_be_service, "column")


def _end(name: str, own: str, further: str, gate: Names) -> Role:
    """A start or an end. Neither is like checkout_duration, wait_start or `time to complete`."""
    unless = "DURATION WAIT to speed"
    ranks = [worded("SERVICE", f"{own} {further}", unless=unless), worded(own, unless=unless), gate]
    return Role(name, ranks, _ENDS, option=own.lower())


_ENDS: set[Kind] = {"number", "duration", "moment", "blank"}
_IN, _OUT = (worded(way, only="time check clock") for way in ("in", "out"))
START = _end("the starts", "START", "entry", _IN)
END = _end("the ends", "END", "LEAVING", either(_OUT, spelled("timeout")))
_BIN = "TIMED FILLER bin bound edge range interval class"
_LOW, _HIGH = "lower low lo left from von", "upper high hi right to bis until"
LOW = Role("the low ends", [worded(_LOW, only=_BIN)], _ENDS, option="start")
HIGH = Role("the high ends", [worded(_HIGH, only=_BIN)], _ENDS, option="end")

COUNTS = Role(
    "counts",
    [
        either(worded("COUNT", only="COUNTED"), worded("COUNT", "of")),
        either(worded("SHARE", only="COUNTED"), worded("SHARE", "of")),
        either(  # these may count something else, as retry_count does
            spelled("n f p w num number weight weights anzahl qty quantity"),
            worded("COUNT SHARE", unless="TIME"),
            worded("PLURAL n no num number", unless="TIMED per"),
        ),
    ],
    {"number", "blank", "text"},
    fits=lambda column: column.kind != "text" or looks.opens_with_digit(column),
    option="weights",
)
_STATISTICS = worded("STATISTIC", "TIMED"), worded("STATISTIC", only="SERVICE")
SUMMARY = Role("a summary", _STATISTICS, {"number", "duration"})
CUMULATIVE = Role("a law", [worded("cumulative cum cumul cdf ecdf density percentile quantile")])
UNIT = Role("units", [spelled("unit units einheit timeunit")])
ID = Role(
    "ids",
    [
        worded(last="id ids no nr nbr code key uuid ref index idx nummer numero número numéro"),
        worded("LABEL id", last="number num"),
        worded("LABEL", unless="TIMED COUNT SHARE PLURAL per size length"),
    ],
    fits=lambda column: words(column.name)[-1] == "id" or looks.may_be_ids(column),
)
WAIT = Role("waits", [worded("WAIT"), worded("START", "to speed")])
MOMENT = Role("other moments", [worded("MOMENT", unless="DURATION TAKEN"), worded(last="at")])
OTHER = Role("other amounts", [worded("OTHER", unless="TIMED")])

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
