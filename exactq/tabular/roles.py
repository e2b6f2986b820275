"""Stages 3 and 4: say what each column of a table holds, for logs and audits alike.

A caller describes its roles as data. A column is then taken for a role only on evidence: the
user's option, a known name with a fitting type, or being the only column that could hold it.
Where two columns have equal evidence the input is refused, with an option for each.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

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
    fits: Callable[[Column], object] = lambda column: True  # a further test, beside the name
    could_hold: Callable[[Column], object] = lambda column: False  # the test with no known name
    option: str = ""  # the keyword by which a user names the column

    @cached_property
    def rank(self) -> Callable[[str], int | None]:
        """How surely a name says this role, from 0 down; None if it does not."""
        ranks = list(enumerate(self.names))
        return lru_cache(4096)(lambda name: next((n for n, test in ranks if test(name)), None))

    def claims(self, column: Column) -> bool:
        """Whether the column has a name and a type of this role."""
        named = self.rank(column.name) is not None
        return named and (not self.kinds or column.kind in self.kinds) and bool(self.fits(column))


def spelled(spellings: str) -> Names:
    """The test for any of these names, whatever its case, spaces and punctuation."""
    names = frozenset(map(plain_name, spellings.split()))
    return lambda name: plain_name(name) in names


def resolve(
    table: Table, roles: Sequence[Role], among: Sequence[Column], wanted: Sequence[Role] = ()
) -> dict[str, Column]:
    """The columns that hold the `wanted` roles, or else any, by the names of their roles.

    A column belongs to the role whose option names it, or else to the first that claims it.

    >>> table = Table("'a.csv'", columns=[Column("i", [2], ["0"]), Column("mine", [2], ["1.5"])])
    >>> roles = [Role("state", [spelled("state i")]), Role("V", [spelled("V")], could_hold=bool)]
    >>> {name: column.name for name, column in resolve(table, roles, table.columns).items()}
    {'state': 'i', 'V': 'mine'}
    """
    wanted, given = wanted or roles, dict(table.reading.given())
    found = {x.name: table.pick(given[x.option], x.option) for x in wanted if x.option in given}
    free = [c for c in among if c not in found.values()]
    owners = {c: next((role for role in roles if role.claims(c)), None) for c in free}
    for role in (role for role in wanted if role.name not in found):
        ranks = {c: role.rank(c.name) or 0 for c in free if owners[c] is role}
        surest = min(ranks.values(), default=0)
        best = [c for c, rank in ranks.items() if rank == surest]
        best = best or [c for c in free if owners[c] is None and role.could_hold(c)]
        if any(c.cells != best[0].cells for c in best[1:]):  # a copy is no rival
            raise several(table, role, best)
        if best:
            found[role.name], owners[best[0]] = best[0], role
    return found


def several(table: Table, role: Role, candidates: Sequence[Column]) -> OptionNeeded:
    cause = f"several columns that may hold {role.name}: {table.listing(candidates, examples=True)}"
    cure = f"choose with {choices(table, role.option, candidates)}" if role.option else "rename one"
    return OptionNeeded(f"{table.source} has {cause}; {cure}")


def choices(table: Table, keyword: str, candidates: Sequence[Column]) -> str:
    """The option that would choose each of the first candidates."""
    return " or ".join(option(keyword, table.handle(c)) for c in candidates[:8])
