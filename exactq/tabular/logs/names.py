"""What the columns of a log may hold: each role, with its names and the types that it allows."""

import re
from functools import cache, lru_cache

from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNITS, Seconds
from exactq.tabular.kinds import STATISTICS, Kind
from exactq.tabular.logs import looks
from exactq.tabular.roles import Names, Role, spelled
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
ARRIVAL   arrival arrived arrive arrives arrivals enqueue enqueued arr ankunft
LEAVING   exit exits leave leaves
WAIT      wait waits waiting waited queue queued queueing queuing q delay hold held idle
          interarrival inter sojourn turnaround system gap between ring ringing wrap wrapup acw ivr
          vru blocked since reply abandon abandoned patience iat pend pending reserved
          suspended ttl deadline warte wartezeit attente espera
MOMENT    created opened closed resolved submit submitted received connect timestamp ts date clock
          epoch when eligible datum uhrzeit ARRIVAL LEAVING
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
UNLIKELY  ncpus nnodes ntasks procs nprocs processors slots threads retries attempts restarts errors
          signal exitval rc position throughput rps qps energy csat nps transfers charge balance
          servers capacity seed iteration kbytes vmem maxvmem utilisation connections concurrency
          rows pages caller callee extension src dst skill version content body payload
PLACE     id byte station lat lng lon latitude longitude line page position pos index km
PLANNED   planned scheduled estimated estimate expected predicted requested target sla level limit
          timelimit timeout budget threshold allowed zone offset remaining
LOW       lower low lo left from von
HIGH      upper high hi right to bis until
EDGE      bin bins bucket lower upper left right edge edges bound le from to upto max under
"""
_LISTS = dict(re.findall(r"\n([A-Z]+)(.+(?:\n .+)*)", _VOCABULARY))
_LISTS["UNIT"] = " ".join(UNITS.keys() - {"std", *_LISTS["CALENDAR"].split()})
_LISTS["STATISTIC"] = " ".join([*STATISTICS, "sum", "max", "aht"])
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


is_planned, says_time = worded("planned"), worded("TIME")
names_time = either(worded("TIME DURATION"), unit_in)
only_service = worded("SERVICE", only="SERVICE")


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


def _fits_counts(column: Column) -> bool:
    return column.kind != "text" or looks.opens_with_digit(column)


def _fits_law(column: Column) -> bool:
    """Shares are cumulative if they rise to a whole."""
    shares = LAW.rank(column.name)
    return not shares or (looks.rises(column) and looks.sizes(column)[-1] in (1, 100))


def _end(name: str, own: str, further: str, gate: Names) -> Role:
    """A start or an end. Neither is like wait_start, end_station or `time to complete`."""
    unless, place = "DURATION WAIT to speed", worded(last="PLACE")
    ranks = [worded("SERVICE", f"{own} {further}", unless=unless), worded(own, unless=unless), gate]
    return Role(name, ranks, _ENDS, lambda column: not place(column.name), option=own.lower())


UNSURE, LOOSE = 3, 4  # the ranks from which a name may be that of a clock, or says nothing
_ENDS: set[Kind] = {"number", "duration", "moment", "blank"}
_IN, _OUT = (worded(way, only="time check clock") for way in ("in", "out"))
_BIN = "TIMED FILLER bin bound edge range interval class"
_TAKEN = worded("TIME", "TAKEN", only="UNIT FILLER")
# The terms of telephone switches, load balancers and contact centres
_TERMS = spelled("billsec target_processing_time"), worded("agent", "interaction", "DURATION")
_SERVICES = [
    either(worded("SERVICE", "TIMED length len demand requirement h m"), *_TERMS),
    either(worded("DURATION", only="TIMED TAKEN FILLER"), _TAKEN),
    either(worded("DURATION latency"), worded("TIME", "TAKEN"), worded("TIMED", "to", "END")),
    either(worded("UNIT SERVICE", only="TIME FILLER"), worded("TIME", "CALENDAR", only="FILLER")),
    lambda name: not is_planned(name),
]
_COUNTS = [
    either(worded("COUNT", only="COUNTED"), worded("COUNT", "of")),
    either(worded("SHARE", only="COUNTED"), worded("SHARE", "of")),
    either(
        worded("COUNT SHARE", unless="TIME"),
        worded("PLURAL n no num number", unless="TIMED per"),
        spelled("n f p w num number weight weights anzahl qty quantity"),
    ),
]
_IDS = [
    worded(last="id ids no nr nbr code key uuid ref index idx nummer numero número numéro"),
    worded("LABEL id", last="number num"),
    worded("LABEL", unless="TIMED COUNT SHARE PLURAL per size length"),
]
_LAWS = [worded("cumulative cum cumul cdf ecdf density percentile quantile"), worded("SHARE")]
_SUMMARIES = [
    worded("STATISTIC", "TIMED"),
    worded("STATISTIC", only="SERVICE"),
    worded("std sd", "time duration latency"),  # in German, Std is hours
]
_WAITS: list[Names] = [
    worded("WAIT"),
    worded("START", "to speed"),
    worded("flow up down core vcore memory", "TIME UNIT", only="total"),
    re.compile("CPUTime").match,  # Slurm's product of the time and the processors
]

ROLES = (
    LAW := Role("a law", _LAWS, fits=_fits_law),
    UNIT := Role("units", [spelled("unit units einheit timeunit")]),
    SUMMARY := Role("a summary", _SUMMARIES, {"number", "duration"}),
    START := _end("the starts", "START", "entry", _IN),
    END := _end("the ends", "END", "LEAVING", either(_OUT, spelled("timeout t_dep dep_time"))),
    LOW := Role("the low ends", [worded("LOW", only=_BIN)], _ENDS, option="start"),
    HIGH := Role("the high ends", [worded("HIGH", only=_BIN)], _ENDS, option="end"),
    WAIT := Role("waits, and other times that are no work", _WAITS),
    MOMENT := Role("other moments", [worded("MOMENT", unless="DURATION TAKEN"), worded(last="at")]),
    OTHER := Role("other amounts", [worded("OTHER", unless="TIMED")]),
    ID := Role("ids", _IDS, fits=lambda c: words(c.name)[-1] == "id" or looks.may_be_ids(c)),
    COUNTS := Role("counts", _COUNTS, {"number", "blank", "text"}, _fits_counts, option="weights"),
    SERVICE := Role(
        "service times",
        _SERVICES,
        {"number", "duration", "interval", "text", "blank"},
        _fits_service,
        could_hold=lambda column: column.kind in ("number", "duration", "interval"),
        option="column",
    ),
    CLOCK := Role("a clock", [lambda name: True], fits=looks.is_clock),
    INDEX := Role("the numbers of the rows", [lambda name: True], fits=looks.numbers_the_rows),
)
"""A column has the first of these that knows its name and allows its cells."""

EVENTS = (START, END, MOMENT)


def role(column: Column) -> Role | None:
    return next((x for x in ROLES if x.claims(column)), None)


def says_length(name: str) -> bool:
    """Whether a name is surely that of a length of time."""
    return SERVICE.rank(name) in range(UNSURE)


def sureness(column: Column) -> int:
    """The rank of a column's name among those of service times, or else one past the last."""
    return (SERVICE.rank(column.name) or 0) if role(column) is SERVICE else LOOSE + 1


@lru_cache(maxsize=1024)
def known(name: str) -> int:
    """How much a name says, for finding the header. A sentence says nothing."""
    if name == "in" or len(words(name)) > 5 or name[:1].isdigit() or is_blank(name):
        return 0
    found = next(x for x in ROLES if x is not SUMMARY and x.rank(name) is not None)
    says_nothing = found is SERVICE and SERVICE.rank(name) == LOOSE and not names_time(name)
    if says_nothing or found is CLOCK:
        return 0
    return WANTED if found in (SERVICE, START, END) else 1
