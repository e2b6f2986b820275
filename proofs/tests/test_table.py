"""docs/proofs.md says what the kernel recorded."""

import re
from pathlib import Path

import pytest

from exactq.claims.catalogue import select
from proofs.assumptions import PINNED
from proofs.record import NAMES, chosen, load

PAGE = Path(__file__).parents[2] / "docs" / "proofs.md"
STANDING = {"law", "costs"}


def rows(heading):
    table = PAGE.read_text().split(f"\n| {heading} |")[1].split("\n\n")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def quoted(heading, column):
    return [name for row in rows(heading) for name in re.findall("`(.+?)`", row[column])]


def assumed(name):
    return {h.name for h in load(name).hypotheses if not h.defines}


def proofs_of(row):
    return chosen(re.findall(r"`(\w+)`", row[2])) if "`" in row[2] else []


@pytest.mark.parametrize("row", rows("result"), ids=lambda row: row[0])
def test_a_row_lists_what_its_proofs_assume(row):
    assumes = set().union(*map(assumed, proofs_of(row))) - STANDING
    assert re.findall("`(.+?)`", row[3]) == sorted(assumes)


def test_every_claim_is_listed():
    assert set(quoted("result", 1)) == set(select())


def test_every_assumption_is_used():
    assert set(PINNED) == set().union(*map(assumed, NAMES))
