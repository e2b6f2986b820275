"""Nothing that a solver left out or spoilt is passed over in silence."""

import json

import pytest

from exactq import InputError, Model, Samples, audit

MODEL = Model(rho="0.8", c="0.234", f=7)


@pytest.fixture
def report(tmp_path):
    def call(text, **options):
        (tmp_path / "results").write_text(text, encoding="utf-8")
        return audit(MODEL, tmp_path / "results", **options)

    return call


@pytest.mark.parametrize(
    ("text", "quantity", "states"),
    [
        ("state,V,p\n0,,0.2\n1,,0.16\n", "V", [0, 1]),
        ("state,V,p\n0,0,NA\n1,1,NA\n", "p", [0, 1]),
        ("state,V,action\n0,0,E\n1,1,\n2,2,E\n", "action", [1]),
        ('V\n0.0\n1.0\n""\n', "V", [2]),
        ('V\n""\n1.0\n2.0\n', "V", [0]),
        ("0.0,,2.0,2.9\n", "V", [1]),
        ("i,j,b\n1,0,5/9\n1,1,\n", "b", [(1, 1)]),
        ('{"b": {"1": ["5/9", null, "80/729"]}}', "b", [(1, 1)]),
    ],
)
def test_an_empty_cell_is_nan(report, text, quantity, states):
    assert ("nan", quantity, states) in report(text).broken


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("state,V,p\n0,0,0.2\n1,,0.16\n", "V at state 1"),
        ("state,V,arrival_value\n0,0,\n1,1,\n", "arrival_value at 2 states, first at 0"),
        ("state,V,action\n0,0,\n1,1,E\n", "action at state 0"),
    ],
)
def test_padding_passes_with_a_note(report, text, note):
    found = report(text)
    assert found.ok
    assert found.notes[1:] == [f"Not compared: {note}, where it is empty."]


@pytest.mark.parametrize("error", ["#NV", "#N/D", "#¡DIV/0!", "#ЗНАЧ!", "#NOMBRE?"])
@pytest.mark.parametrize(("text", "row"), [("0\n1\n{}\n", 3), ("{}\n1\n2\n", 1)])
def test_excel_errors_in_any_language_are_not_comments(report, error, text, row):
    with pytest.raises(InputError, match=f"row {row}"):
        report(text.format(error))


@pytest.mark.parametrize("text", ["0\n0.0\n1.0\n2.0\n", "0,1\n0.0,0.0\n1.0,1.0\n2.0,2.0\n"])
def test_the_numbers_that_pandas_uses_as_headings_are_not_data(report, text):
    assert report(text).quantities["V"].given == {0: 0, 1: 1, 2: 2}


def test_a_zero_that_may_be_a_heading_is_not_taken_for_a_sample(tmp_path):
    (path := tmp_path / "times.csv").write_text("0\n" + "1.5\n" * 5)
    with pytest.raises(InputError, match=r"row 1.*pandas"):
        Samples(path)
    path.write_text("0.0\n" + "1.5\n" * 5)
    assert Samples(path).size == 6


@pytest.mark.parametrize("name", ["s", "queue", "Queue size", "n_in_system"])
def test_states_under_another_name_need_not_start_at_0(report, name):
    assert report(f"{name},V\n1,1\n2,2\n").ok
    assert [hint.cause for hint in report(f"{name},V\n1,0\n2,1\n3,2\n").hints] == [
        "numbered-from-1"
    ]


@pytest.mark.parametrize("policy", [{"s": 1, "t": 9}, "EEW"])
def test_a_nested_policy_is_judged(report, policy):
    found = report(json.dumps({"result": {"V": [0, 1, 2], "policy": policy}}))
    assert [wrong.i for wrong in found.wrong_actions] == [2]


def test_a_repeated_label_hides_no_entry():
    class Series:
        def items(self):
            return [(0, 9), (0, 0), (1, 1)]

    with pytest.raises(InputError, match="twice"):
        audit(MODEL, Series())


def test_with_no_actions_the_regret_is_a_number(run):
    found = run("state,V\n1,1\n").json
    assert (found["regret"]["upper"], found["actions_compared"]) == ("0", 0)


def test_a_list_of_errors_says_why_it_failed(run):
    ran = run("state,V\n0,NaN\n1,1\n", "--format csv")
    assert (ran.code, len(ran.out.splitlines())) == (1, 2)
    assert "V is NaN or missing at state 0" in ran.err
    assert "FAIL" in ran.err
