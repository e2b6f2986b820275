"""The library speaks of keyword arguments. Here they become the command line's flags."""

import re

from exactq.errors import flag

_KEYWORD = re.compile(
    r"`(?:Limits\((?P<limit>\w+)=\.\.\.\)|(?P<name>[a-z_]+)(?:=(?P<value>[^`]+))?)`"
)
_SPECIAL = re.compile(r"[ *?!#$&;|<>()\[\]{}]")  # to a shell, so such a value keeps its quotes
_RENAMED = {"over": "for", "path": "out"}


def limit_flag(name: str) -> str:
    return flag(f"max_{name}")


def flagged(message: str) -> str:
    """The message with each keyword in backticks written as its flag.

    >>> flagged("give `service_rate`, `over='i=0..t'`, `strict=True` or `Limits(work=...)`")
    'give --service-rate, --for i=0..t, --strict or --max-work'
    """

    def typed(keyword: re.Match[str]) -> str:
        if keyword["limit"]:
            return limit_flag(keyword["limit"])
        name, value = flag(_RENAMED.get(keyword["name"], keyword["name"])), keyword["value"]
        if value in (None, "True"):
            return name
        bare = value.strip("'")
        return f"{name} {value if _SPECIAL.search(bare) else bare}"

    return _KEYWORD.sub(typed, message)
