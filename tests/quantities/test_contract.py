"""Every quantity of the catalogue in every command: it gives one value, or it says why not."""

from fractions import Fraction

import pytest

from exactq import InputError, Model, evaluate, formula, prove, tabulate, verify
from exactq.quantities.catalogue import QUANTITIES

COSTS = {"c": "0.234", "f": 7}
MODEL = Model("erlang:2", rho="0.8", **COSTS)
POINTS = {"state": 5, "count": 2, "capacity": 3, "order": 2, "time": 1.5, "probability": 0.25}
NUMERIC = [name for name, entry in QUANTITIES.items() if entry.formula]


def spelt(name):
    """The quantity as an expression, and the keywords of `evaluate` that say the same."""
    arguments = QUANTITIES[name].arguments
    inner = ", ".join(str(POINTS[x.kind]) for x in arguments)
    return f"{name}({inner})" if inner else name, {x.keyword: POINTS[x.kind] for x in arguments}


@pytest.mark.parametrize("name", NUMERIC)
def test_each_command_gives_the_same_value(name, cli, tmp_path):
    expression, keywords = spelt(name)
    value = evaluate(MODEL, name, **keywords)
    digits, (low, high) = value.digits(30), value.bounds(6)
    options = " ".join(f"--{'states' if k == 'i' else k} {x}" for k, x in keywords.items())
    model = "--service erlang:2 --rho 0.8 --c 0.234 --f 7"
    found = cli(f"evaluate {QUANTITIES[name].label} {model} {options} --json").json["values"][0]
    assert found["value"]["decimal"] == digits
    table = tabulate(expression, service="erlang:2", rho="0.8", **COSTS)
    assert table.rows[0].values[expression]["decimal"] == digits
    true, false = f"{low} - 1/100 < {expression} < {high} + 1/100", f"{expression} > {high} + 1/100"
    for claim, verdict in (true, "holds"), (false, "refuted"):
        assert verify(MODEL, claim=claim).claims[0].verdict == verdict
        found = prove("erlang:2", rho="0.8..0.800001", **COSTS, claim=claim)
        assert found.claims[0].verdict == verdict
    for given, code in (digits, 0), (float(Fraction(digits) + 1), 1):
        (path := tmp_path / "results.csv").write_text(f'"{expression}"\n{given}\n')
        assert cli(f"audit {model}", path).code == code


@pytest.mark.parametrize("name", QUANTITIES)
def test_no_command_calls_a_known_quantity_unknown(name):
    expression = f"{name}(1)" if QUANTITIES[name].arguments else name
    attempts = [lambda: formula(name, "exponential")]
    if name not in NUMERIC:
        attempts += [
            lambda: evaluate(MODEL, name),
            lambda: verify(MODEL, claim=f"{expression} > 0"),
            lambda: prove("erlang:2", rho="0.5..0.8", claim=f"{expression} > 0"),
            lambda: tabulate(expression, rho=0.5),
        ]
    reasons = []
    for attempt in attempts:
        try:
            attempt()
        except InputError as error:
            reasons.append(str(error))
    assert not [reason for reason in reasons if "unknown" in reason]
    assert sum("closed form" in reason for reason in reasons) >= len(attempts) - 1


def test_the_list_has_every_entry_with_its_other_names(cli):
    listed = {x["name"]: x for x in cli("quantities --json").json["quantities"]}
    assert list(listed) == list(QUANTITIES)
    assert listed["b"]["arguments"] == ["i", "j"]
    assert listed["arrival_wait"]["aliases"] == ["arrival-wait", "W"]
    assert "enter_chance(i[, s, t])" in cli("quantities").out


def test_each_probability_is_marked_so_that_an_audit_sees_its_small_values():
    chances = [name for name in NUMERIC if QUANTITIES[name].meaning.startswith("the probability")]
    assert chances
    assert [name for name in chances if not QUANTITIES[name].probability] == []
