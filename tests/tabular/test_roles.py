"""The one rule by which columns are matched to roles."""

import pytest

from exactq import InputError
from exactq.tabular.roles import Role, resolve, spelled
from exactq.tabular.table import Column, Table

STATE = Role("state", [spelled("state i")], {"number"})
COST = Role(
    "V", [spelled("V"), spelled("cost")], {"number"}, could_hold=lambda c: True, option="column"
)


def found(columns, **settings):
    table = Table("'f'", columns=[Column(name, [2], [cell]) for name, cell in columns.items()])
    match = resolve(table, [STATE, COST], **settings).get("V")
    return match and (match.column.name, match.evidence)


@pytest.mark.parametrize(
    ("columns", "settings", "expected"),
    [
        ({"V": "1", "x": "2"}, {"chosen": {"V": "x"}}, ("x", "option")),
        ({"cost": "1", " v ": "2", "x": "3"}, {}, (" v ", "name")),
        ({"V": "high", "cost": "2"}, {}, ("cost", "name")),
        ({"i": "0", "who": "Ann", "x": "2"}, {}, ("x", "elimination")),
        ({"x": "2", "copy": "2"}, {}, ("x", "elimination")),
        ({"i": "0", "x": "2"}, {"eliminate": False}, None),
        ({"i": "0", "who": "Ann"}, {}, None),
    ],
)
def test_a_column_is_taken_only_on_evidence(columns, settings, expected):
    assert found(columns, **settings) == expected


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
        found(columns)
