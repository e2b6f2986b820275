"""Stages 3 and 4: say what each column of a table holds, for logs and audits alike.

A caller describes its roles as data. A column is then taken for a role only on evidence: the
user's option, a known name with a fitting type, or being the only column that could hold it.
Where two columns have equal evidence the input is refused, with an option for each.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from exactq.tabular.kinds import Kind
from exactq.tabular.reading import OptionNeeded, option
from exactq.tabular.table import Column, Table, plain_name

Names = Callable[[str], object]
"""A test of a column's name."""


@dataclass(frozen=True, eq=False)
class Role:
    """Something that a column may hold."""

    name: str  # as messages give it
    names: Sequence[Names]  # from the surest to the least sure
    kinds: Collection[Kind] | None = None  # the types that it allows, if not all
    fits: Callable[[Column], bool] | None = None  # a further test of a column with such a name
    could_hold: Callable[[Column], bool] | None = None  # the test of one with no known name
    option: str | None = None  # the keyword by which a user names the column

    @cached_property
    def rank(self) -> Callable[[str], int | None]:
        """How surely a name says this role, from 0 down; None if it does not."""
        ranks = list(enumerate(self.names))
        return lru_cache(4096)(lambda name: next((n for n, test in ranks if test(name)), None))

    def allows(self, column: Column) -> bool:
        return self.kinds is None or column.kind in self.kinds


class Match(NamedTuple):
    """`rank` is that of the column's name, or else one past the role's least sure names."""

    column: Column
    evidence: Literal["option", "name", "elimination"]
    rank: int


def spelled(spellings: str) -> Names:
    """The test for any of these names, whatever its case, spaces and punctuation."""
    names = frozenset(map(plain_name, spellings.split()))
    return lambda name: plain_name(name) in names


def role_of(column: Column, roles: Sequence[Role]) -> Role | None:
    """The first role that knows the column's name and allows its cells."""
    named = (role for role in roles if role.rank(column.name) is not None and role.allows(column))
    return next((role for role in named if role.fits is None or role.fits(column)), None)


def resolve(
    table: Table,
    roles: Sequence[Role],
    wanted: Sequence[Role] | None = None,
    chosen: Mapping[str, str | None] | None = None,
    among: Sequence[Column] | None = None,
    eliminate: bool = True,
) -> dict[str, Match]:
    """The column of each `wanted` role that has one, by the role's name.

    The other `roles` only keep the columns with their names out of the search. `chosen` maps a
    role's name to the column that the user named for it. The rest are sought `among` some of the
    columns or all: by name, and then by elimination in the order of `wanted`.

    >>> table = Table("'a.csv'", columns=[Column("i", [2], ["0"]), Column("mine", [2], ["1.5"])])
    >>> state = Role("state", [spelled("state i")], {"number"})
    >>> cost = Role("V", [spelled("V")], {"number"}, could_hold=lambda c: True, option="column")
    >>> {name: x.column.name for name, x in resolve(table, [state, cost]).items()}
    {'state': 'i', 'V': 'mine'}
    """
    wanted = roles if wanted is None else wanted
    found = {
        role.name: Match(table.pick(given, role.option or "column"), "option", 0)
        for role in wanted
        if (given := (chosen or {}).get(role.name)) is not None
    }

    def free(columns: Sequence[Column]) -> list[Column]:
        return [c for c in columns if all(c is not x.column for x in found.values())]

    claims = [(c, role_of(c, roles)) for c in free(table.columns if among is None else among)]
    for role in (role for role in wanted if role.name not in found):
        if named := [(role.rank(c.name) or 0, c) for c, own in claims if own is role]:
            surest = min(rank for rank, _ in named)
            best = [c for rank, c in named if rank == surest]
            found[role.name] = Match(_only(table, role, best), "name", surest)
    for role in (role for role in wanted if eliminate and role.name not in found):
        spare = free([c for c, own in claims if own is None])
        if left := [c for c in spare if role.could_hold and role.allows(c) and role.could_hold(c)]:
            found[role.name] = Match(_only(table, role, left), "elimination", len(role.names))
    return found


def _only(table: Table, role: Role, candidates: list[Column]) -> Column:
    """The one candidate. A copy of it is no rival."""
    if any(c.cells != candidates[0].cells for c in candidates[1:]):
        raise several(table, role, candidates)
    return candidates[0]


def several(table: Table, role: Role, candidates: Sequence[Column]) -> OptionNeeded:
    cause = f"several columns that may hold {role.name}: {table.listing(candidates, examples=True)}"
    cure = f"choose with {choices(table, role.option, candidates)}" if role.option else "rename one"
    return OptionNeeded(f"{table.source} has {cause}; {cure}")


def choices(table: Table, keyword: str, candidates: Sequence[Column]) -> str:
    """The option that would choose each of the first candidates."""
    return " or ".join(option(keyword, table.handle(c)) for c in candidates[:8])
