"""docs/proofs.md says what the kernel recorded."""

import re
from pathlib import Path

import pytest

from exactq.claims.catalogue import select
from proofs.assumptions import PINNED
from proofs.kernel.theorem import INDUCTION, LIMIT, SERIES, SUMS
from proofs.record import NAMES, load

PAGE = Path(__file__).parents[2] / "docs" / "proofs.md"
LETTERS = {SERIES: "E", INDUCTION: "I", LIMIT: "L", SUMS: "S"}


def rows(heading):
    table = PAGE.read_text().split(f"\n| {heading} |")[1].split("\n\n")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def quoted(heading, column):
    return [name for row in rows(heading) for name in re.findall("`(.+?)`", row[column])]


def assumed(name):
    return {h.name for h in load(name).hypotheses if not h.defines}


def cells(name):
    letters = sorted(LETTERS[trust] for trust in load(name).trusts)
    return [" ".join(f"`{x}`" for x in sorted(assumed(name))), " ".join(letters)]


def file(name):
    return f"{name.partition('.')[2]}.py"


@pytest.mark.parametrize("name", NAMES)
def test_each_proof_has_one_true_row(name):
    assert [row[3:] for row in rows("result") if row[2] == f"`{file(name)}`"] == [cells(name)]


def test_every_claim_is_listed_and_every_file_exists():
    assert set(quoted("result", 1)) == set(select())
    assert {x for x in quoted("result", 2) if x.endswith(".py")} == set(map(file, NAMES))


def test_every_assumption_is_used_and_explained():
    assert sorted(quoted("name", 0)) == sorted(PINNED) == sorted(set().union(*map(assumed, NAMES)))
