"""What a user can say about a file that does not speak for itself."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Reading:
    """Each is found from the file when left as None, and has an option of the same name."""

    column: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    start: str | None = None
    end: str | None = None
    weights: str | None = None
    time_unit: str | None = None
