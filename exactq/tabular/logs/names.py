"""What the name of a log's column says that it holds."""

import re
from enum import Enum, auto
from functools import lru_cache

from exactq.tabular.cells import folded, is_blank
from exactq.tabular.durations import UNITS, Seconds
from exactq.tabular.table import WANTED


class Meaning(Enum):
    SERVICE_TIME = auto()  # service time, handling_ms
    DURATION = auto()  # duration, call duration
    UNIT_OR_SERVICE = auto()  # minutes, time (s), service
    SOME_TIME = auto()  # time, t, prep_minutes
    WAIT = auto()
    START = auto()
    END = auto()
    MOMENT = auto()  # of another event: arrival, date
    LOW = auto()  # the ends of a bin
    HIGH = auto()
    COUNT = auto()
    MAYBE_COUNT = auto()  # n, weight, customers
    SHARE = auto()
    DERIVED = auto()  # cumulative, density
    IDENTIFIER = auto()
    OTHER = auto()  # a quantity that is no time: price, score
    PLANNED = auto()  # sla_seconds, estimated time
    UNIT = auto()
    UNKNOWN = auto()


TIMES = (Meaning.SERVICE_TIME, Meaning.DURATION, Meaning.UNIT_OR_SERVICE, Meaning.SOME_TIME)
"""From the surest name for service times to the least sure."""


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_SERVICE = _set("service svc serv serving talk handle handling processing process")
_DURATION = _set(
    "duration durations dur elapsed took latency runtime aht dauer durée duree duración duracion "
    "durata duração bedienzeit bearbeitungszeit"
)
_TIME = _set("time times t zeit temps tiempo tempo tijd")
_FILLER = _set("in of the mm ss hh observed measured total taken")
_CALENDAR = _set("d day m h hour")  # which name a unit only after another word
_NUMBERING = _set("id ids no nr nbr code key uuid ref index idx nummer numero número numéro")
_OTHER = _set(
    "price amount revenue sales fee tip paid score rating satisfaction age bytes kb mb items "
    "temperature rate rho utilization preis betrag prix precio room seat bed floor gate"
)
_PLURALS = _set(
    "customers calls cases jobs requests patients tickets observations people visits orders many "
    "volume users records hits instances"
)
_PLANNED = _set(
    "planned scheduled estimated estimate expected predicted target sla level limit timelimit "
    "timeout budget threshold allowed zone offset"
)
_COUNTED = _set(
    "of the relative rel absolute abs observed total sample bin class value customer call case job "
    "request patient ticket visit order"
)
_IDENTIFIERS = _set(
    "i row unnamed ticket agent customer client desk server counter teller window order call case "
    "job request user status zip phone year month week weekday day hour port pid priority serial "
    "seq sequence patient operator employee staff station lane branch store shift "
    "type category class group run trial record entry item transaction kunde"
)
# The first meaning with a word in the name is taken.
_BY_WORD = {
    Meaning.DERIVED: _set("cumulative cum cumul cdf ecdf density percentile quantile"),
    Meaning.COUNT: _set(
        "count counts cnt freq frequency frequencies occurrences tally häufigkeit effectif "
        "frecuencia"
    ),
    Meaning.SHARE: _set("probability prob share percent percentage pct proportion fraction pmf"),
    Meaning.START: _set(
        "start started starts starting begin began beginning begun answered called pickup "
        "t0 tstart beginn anfang début debut inicio entrada checkin"
    ),
    Meaning.END: _set(
        "end ended ends ending stop stopped finish finished complete completed completion done "
        "departure departed depart hangup t1 t2 tend ende fin salida checkout"
    ),
    Meaning.WAIT: _set(
        "wait waiting waited queue queueing queuing delay hold idle interarrival inter sojourn "
        "system gap between wartezeit attente espera"
    ),
    Meaning.MOMENT: _set(
        "arrival arrived arrive arrivals created queued enqueued opened closed resolved submitted "
        "received timestamp ts date datetime clock epoch when ankunft datum uhrzeit"
    ),
    Meaning.LOW: _set("lower low lo left from von"),
    Meaning.HIGH: _set("upper high hi right to bis until"),
}
_WHOLE_NAMES = {
    Meaning.SERVICE_TIME: _set("billsec"),
    Meaning.START: _set("in timein intime"),
    Meaning.END: _set("out timeout outtime"),
    Meaning.MAYBE_COUNT: _set("n f p w num number weight weights anzahl qty quantity"),
    Meaning.UNIT: _set("unit units einheit timeunit"),
}
_JOINED = re.compile(r"(service|start|end|stop|finish|wait|arrival|handle|ticket|agent)(time|id)$")


def _words(name: str) -> list[str]:
    spaced = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])).replace("%", " percent")
    return re.findall(r"[^\W_]+", _JOINED.sub(r"\1 \2", spaced.replace("#", " no ")))


@lru_cache(maxsize=256)
def meaning(name: str) -> Meaning:
    """
    >>> [meaning(x).name for x in ("Service Time (s)", "ticket_no", "endTime", "wait_ms")]
    ['SERVICE_TIME', 'IDENTIFIER', 'END', 'WAIT']
    """
    words = _words(name)
    if not words:
        return Meaning.UNKNOWN
    if words[-1] in _NUMBERING or (words[1:] and words[-1] in ("number", "num")):
        return Meaning.IDENTIFIER
    if whole := next((m for m, names in _WHOLE_NAMES.items() if "".join(words) in names), None):
        return whole
    if _PLANNED.intersection(words):
        return Meaning.PLANNED
    found = next((m for m, known in _BY_WORD.items() if known.intersection(words)), None)
    if found in (Meaning.COUNT, Meaning.SHARE) and not _counts_services(words, _BY_WORD[found]):
        return Meaning.SOME_TIME if words[-1] == "time" else Meaning.MAYBE_COUNT  # retry_count
    if found in (Meaning.START, Meaning.END) and (_DURATION | {"to"}).intersection(words):
        return Meaning.DURATION  # checkout_duration, time to complete
    if found in (Meaning.START, Meaning.END) and _BY_WORD[Meaning.WAIT].intersection(words):
        return Meaning.MOMENT  # wait_start
    if found in (None, Meaning.LOW, Meaning.HIGH) and (timed := _as_time(words, name)):
        return found if found and timed is not Meaning.SERVICE_TIME and len(words) < 3 else timed
    return found or _as_other(words)


def _counts_services(words: list[str], counting: frozenset[str]) -> bool:
    """Whether a name says that it counts, and names nothing else that it could count."""
    return "of" in words or all(x in counting | _COUNTED | _PLURALS for x in words)


def names_only_service(name: str) -> bool:
    """Whether a name like `service` or `process` says nothing of time."""
    return bool(words := _words(name)) and _SERVICE.issuperset(words)


def _as_other(words: list[str]) -> Meaning:
    if words[0] == "per":
        return Meaning.UNKNOWN
    if words[0] in ("n", "no", "num", "number") or _PLURALS.intersection(words):
        return Meaning.MAYBE_COUNT
    if _OTHER.intersection(words):
        return Meaning.OTHER
    named = _IDENTIFIERS.intersection(words) and words[-1] not in ("size", "length")  # job size
    return Meaning.IDENTIFIER if named else Meaning.UNKNOWN


def _as_time(words: list[str], name: str) -> Meaning | None:
    unit, service = unit_in(name) is not None, _SERVICE.intersection(words)
    timed = unit or _TIME.intersection(words) or _DURATION.intersection(words)
    if service and timed:
        return Meaning.SERVICE_TIME
    if _DURATION.intersection(words):
        return Meaning.DURATION
    only = all(x in UNITS or x in _TIME | _FILLER | _SERVICE for x in words)
    if only and (unit or service):
        return Meaning.UNIT_OR_SERVICE
    return Meaning.SOME_TIME if timed else None


def unit_in(name: str) -> Seconds | None:
    """The unit that a name gives, as `duration_ms` does. For `mm:ss` it is that of the mm."""
    if clock := re.search(r"\b(h|m)[a-z]{0,2}:[ms]", folded(name).replace("_", " ")):
        return UNITS[clock[1]]
    words = _words(name)
    words = words[: words.index("per")] if "per" in words else words
    if (len(words) == 1 and words[0] in _CALENDAR) or "of" in words[-2:-1]:
        return None
    return next((UNITS[x] for x in reversed(words) if x in UNITS and x != "std"), None)


def known(name: str) -> int:
    """How much a name says, for finding the header. A sentence says nothing."""
    found = meaning(name)
    prose = name == "in" or len(_words(name)) > 5
    if found is Meaning.UNKNOWN or prose or name[:1].isdigit() or is_blank(name):
        return 0
    return WANTED if found in (*TIMES, Meaning.START, Meaning.END) else 1
