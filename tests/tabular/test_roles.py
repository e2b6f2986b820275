"""The one rule by which columns are matched to roles."""

import pytest

from exactq import InputError
from exactq.tabular.roles import Role, resolve, spelled
from exactq.tabular.table import Column, Table

STATE = Role("state", [spelled("state i")], {"number"})
COST = Role(
    "V",
    [spelled("V"), spelled("cost")],
    {"number"},
    could_hold=lambda c: c.kind == "number",
    option="column",
)
LOAD = Role("rho", [spelled("rho")], repeats=True)


def resolved(columns, **settings):
    table = Table("'f'", columns=[Column(name, [2], [cell]) for name, cell in columns.items()])
    found = resolve(table, [STATE, COST, LOAD], table.columns, **settings)
    return [(role, column.name) for role, column in found]


@pytest.mark.parametrize(
    ("columns", "settings", "expected"),
    [
        ({"V": "1", "x": "2"}, {"chosen": {"column": "x"}}, "x"),
        ({"cost": "1", " v ": "2", "x": "3"}, {}, " v "),
        ({"V": "high", "cost": "2"}, {}, "cost"),
        ({"i": "0", "who": "Ann", "rho": "1", "x": "2"}, {}, "x"),
        ({"x": "2", "copy": "2"}, {}, "x"),
        ({"i": "0", "x": "2"}, {"wanted": [STATE]}, None),
        ({"i": "0", "who": "Ann"}, {}, None),
    ],
)
def test_a_column_is_taken_only_on_evidence(columns, settings, expected):
    assert dict(resolved(columns, **settings)).get("V") == expected


def test_a_role_that_repeats_takes_each_of_its_columns():
    assert resolved({"rho": "1", "Rho": "2"}) == [("rho", "rho"), ("rho", "Rho")]


@pytest.mark.parametrize(
    ("columns", "cure"),
    [
        ({"V": "1", "v": "2"}, "`column='V'` or `column='v'`"),
        ({"x": "1", "it's": "2"}, "`column='x'` or `column='2'`"),
        ({"state": "1", "i": "2"}, "rename one"),
    ],
)
def test_equal_evidence_is_refused_with_the_candidates(columns, cure):
    with pytest.raises(InputError, match=cure):
        resolved(columns)
