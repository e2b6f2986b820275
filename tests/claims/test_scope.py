"""A claim that is not narrowed visits every point that it states."""

from itertools import product

import pytest

from exactq import Limits, Model, verify
from exactq.claims.catalogue import built_in
from exactq.claims.subject import Instance
from exactq.numbers.arithmetic import EXACT

ERLANG = Model("erlang:2", "0.8", "0.234", 7)  # s = 3, t = 9, and a_0 f / c = 15.3
FULL = Model(rho="0.8", c="1/2", f=3, full_control=True)  # f / c = 6
GAMMA = [(s, m) for s in range(3) for m in range(3 - s, 6 - s)]


def visited(id, model, names, text="", work=20_000_000):
    """The claim's scope, and the indices of its comparisons that start with `text`."""
    with Limits(work=work), EXACT:
        items = list(built_in(id).checks(Instance(model, 4, 30).subject(EXACT)))
    checks = [x for x in items if not isinstance(x, str) and x.text.startswith(text)]
    points = {tuple(x.where.get(name) for name in names.split()) for x in checks}
    return [x for x in items if isinstance(x, str)][-1], points


def upto(*ends):
    return set(product(*(range(end + 1) for end in ends)))


@pytest.mark.parametrize(
    ("id", "model", "names", "text", "expected"),
    [
        ("theorem-1-i", ERLANG, "i", "V(0)", {(0,)}),
        ("theorem-1-ii", ERLANG, "i", "the action", upto(10)),
        ("equation-6", ERLANG, "i n", "", upto(10, 4)),
        ("theorem-2", ERLANG, "i n", "V_n(i) <= V(i) + f", upto(10, 4)),
        ("concave", ERLANG, "i", "", upto(10) - {(0,)}),
        ("arrival-closed-form", ERLANG, "i", "", upto(9) - upto(3)),
        ("monotone-failure-rate", ERLANG, "i", "D", upto(9) - {(0,)}),
        ("lemma-3-i", ERLANG, "i n", "", upto(10, 4)),
        ("lemma-4-d", ERLANG, "i n", "pi_n", {(7 + n, n) for n in range(5)}),
        ("lemma-4-e", ERLANG, "n", "", upto(4) | {(None,)}),
        ("lemma-4-f", ERLANG, "n", "", upto(3)),
        ("theorem-7-d", ERLANG, "n", "s_0", {(0,)}),
        ("theorem-7-d", ERLANG, "n", "t_n", upto(4)),
        ("theorem-7-f", ERLANG, "n", "t_1", {(1,)}),
        ("theorem-7-b", ERLANG, "n", "", {(0,)}),
        ("equation-8", ERLANG, "i", "", upto(9) - {(0,)}),
        ("equation-9", ERLANG, "i j", "", {(i, j) for i, j in upto(9, 9) if i >= 1 and i + j <= 9}),
        (
            "equation-12",
            ERLANG,
            "i s m",
            "",
            {(s + k + 1, s, m) for s, m in [(3, 5), (3, 6), (2, 8)] for k in range(m)},
        ),
        (
            "lemma-10",
            FULL,
            "m i j",
            "",
            {(m, i + 1, j + 1) for m in range(1, 6) for i, j in upto(m - 1, m - 1)},
        ),
        ("gamblers-ruin", FULL, "m i", "", {(m, i + 1) for m in range(1, 6) for i in range(m)}),
        (
            "closed-form-v",
            FULL,
            "s m i",
            "V(i,s,m) = a",
            {(s, m, s + k + 1) for s, m in GAMMA for k in range(m)},
        ),
        ("closed-form-v", FULL, "s m i", "V(i,s,m) = s", {(s, m, s + m) for s, m in GAMMA}),
        (
            "phi-unimodal",
            FULL,
            "s m",
            "phi",
            {(s, m) for s in range(3) for m in range(2 * (3 - s) + 3)},
        ),
    ],
)
def test_a_whole_scope_is_visited(id, model, names, text, expected):
    scope, points = visited(id, model, names, text)
    assert points == expected
    assert "narrowed" not in scope


def test_costs_that_no_ball_can_part_only_agree():
    model = Model("discrete:0@0.999999999,1@0.000000001", "0.8", "0.234", 7)
    (result,) = verify(model, "worst-service").claims
    assert (result.verdict, result.scope[-12:]) == ("agrees", "to 30 digits")
