"""The one rule by which columns are matched to roles."""

import pytest

from exactq import InputError, Model, audit
from exactq.tabular.reading import Reading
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
LOAD = Role("rho", [spelled("rho")])


def resolved(columns, wanted=(), **options):
    given = [Column(name, [2], [cell]) for name, cell in columns.items()]
    table = Table("'f'", Reading(**options), columns=given)
    found = resolve(table, [STATE, COST, LOAD], given, wanted)
    return {role: column.name for role, column in found.items()}


@pytest.mark.parametrize(
    ("columns", "settings", "expected"),
    [
        ({"V": "1", "x": "2"}, {"column": "x"}, "x"),
        ({"cost": "1", " v ": "2", "x": "3"}, {}, " v "),
        ({"V": "high", "cost": "2"}, {}, "cost"),
        ({"i": "0", "who": "Ann", "rho": "1", "x": "2"}, {}, "x"),
        ({"x": "2", "copy": "2"}, {}, "x"),
        ({"i": "0", "x": "2"}, {"wanted": [STATE]}, None),
        ({"i": "0", "who": "Ann"}, {}, None),
    ],
)
def test_a_column_is_taken_only_on_evidence(columns, settings, expected):
    assert resolved(columns, **settings).get("V") == expected


def test_each_copy_of_a_parameter_is_checked():
    with pytest.raises(InputError, match="says that Rho is"):
        audit(Model(rho="0.8", c="0.234", f=7), b"V,rho,Rho\n0,0.8,0.5\n1,0.8,0.5\n")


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
