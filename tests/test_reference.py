import pytest

from tests.reference import INSTANCES, close

each_instance = pytest.mark.parametrize("known", INSTANCES, ids=lambda known: known["options"])


def all_close(numbers, expected):
    return all(close(x["decimal"], y) for x, y in zip(numbers, expected, strict=True))


@each_instance
def test_solve_matches_the_reference(cli, known):
    result = cli(f"solve {known['options']} --digits 38 --exact --json").json
    states = result["states"]
    assert result["policy"] == {"s": known["s"], "t": known["t"]}
    assert all_close([row["value"] for row in states], known["V"])
    if "V_exact" in known:
        assert [row["value"]["exact"] for row in states] == known["V_exact"]
    if "arrival_V" in known:
        assert "".join(row["arrival_action"] for row in states) == known["arrival_actions"]
        assert all_close([row["arrival_value"] for row in states], known["arrival_V"])


@each_instance
def test_evaluate_matches_the_reference(cli, known):
    questions = {"a": "a", "p": "p", "D": "D", "b_2": "b --j 0..3"}
    for name in questions.keys() & known.keys():
        states = "2" if name == "b_2" else "0..3"
        line = f"evaluate {questions[name]} --states {states} {known['options']} --digits 38 --json"
        assert all_close([row["value"] for row in cli(line).json["values"]], known[name])


def test_closeness_refuses_an_error_in_the_34th_digit():
    assert not close("1." + "0" * 32 + "1", "1")
