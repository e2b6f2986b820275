"""The pictures hold the right curves, and are written in the format asked for."""

from itertools import combinations

import pytest
from matplotlib.figure import Figure

from exactq import Model, solve
from exactq.plots import figure

PAPER = "--service erlang:2 --rho 0.8 --f 7"


@pytest.fixture
def drawn(cli, monkeypatch, tmp_path):
    """Run a command with --plot, and give its axes unrendered."""

    def draw(line):
        figures = []
        monkeypatch.setattr(Figure, "savefig", lambda self, *_, **__: figures.append(self))
        assert cli(line, "--plot", tmp_path / "picture.png").code == 0
        assert all(axes.get_xlabel() and axes.get_ylabel() for axes in figures[0].axes)
        return figures[0].axes

    return draw


def curve(axes, label):
    return next(x for x in axes.lines if x.get_label().startswith(label)).get_xydata().tolist()


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_formats(cli, tmp_path, name, start):
    assert cli(f"solve {PAPER} --c 0.234 --no-arrival --plot", tmp_path / name).code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_solve_draws_both_phases(drawn):
    second, first = drawn(f"solve {PAPER} --c 0.234")
    solution = solve(Model("erlang:2", "0.8", "0.234", 7))
    assert curve(second, "least")[5] == [5, float(solution.value(5))]
    assert curve(first, "least")[5] == [5, float(solution.arrival_value(5))]
    assert curve(first, "cost to Enter")[1] == [1, 19 / 24]


def test_exponential_service_has_one_panel(drawn):
    (axes,) = drawn("solve --rho 0.8 --c 0.234 --f 7")
    assert "on arrival" in axes.get_title()


def test_a_model_in_money_is_drawn_in_money(drawn):
    money = "--arrival-rate 8 --service-rate 10 --queue-cost 30 --wait-cost 7 --reward 20"
    (axes,) = drawn(f"solve {money} --penalty 1")
    assert "money" in axes.get_ylabel()
    assert axes.figure.get_suptitle().startswith("exponential, arrival rate 8, service rate 10")
    assert (curve(axes, "least")[1], curve(axes, "cost to Leave")[0][1]) == ([1, -17], 1)


def test_the_labels_of_a_short_logarithmic_axis_do_not_overlap(drawn):
    (axes,) = drawn("regions --rho 0.8 --f 3 --c 0.02..0.7")
    axes.figure.draw_without_rendering()
    boxes = [x.get_window_extent() for x in axes.get_xticklabels(which="both") if x.get_text()]
    assert len(boxes) > 3
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_a_horizon_draws_the_pyramid(drawn):
    _, pyramid = drawn("solve --rho 0.8 --c 0.234 --f 7 --horizon 2")
    assert [list(row.get_xdata()) for row in pyramid.lines] == [[], [5, 6, 7], [4, 5, 6, 7]]


def test_states_too_large_for_doubles_are_counted_from_an_origin(drawn):
    (axes,) = drawn("solve --service deterministic --rho 0.8 --c 0.3 --f 1e400")
    assert "999,996" in axes.get_xlabel()
    assert curve(axes, "least")[-1] == [7, 4]


def test_regions_draws_the_thresholds_under_their_bounds(drawn):
    (axes,) = drawn("regions --rho 0.8 --f 7 --c 0.1..0.7")
    assert curve(axes, "$t$")[-2:] == [[5 / 9, 7], [0.7, 7]]
    assert [curve(axes, f"Thm 5({part})")[0][0] for part in "ab"] == [5 / 9, 0.2]
    assert curve(axes, "Thm 6(b)")[0] == pytest.approx([0.1, 5 / 9 * 70 + 1])


def test_a_missing_matplotlib_gets_one_line(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(figure, "find_spec", lambda name: None)
    assert cli(f"solve {PAPER} --c 0.234 --plot", tmp_path / "a.png").refused("plot extra")


def test_a_folder_that_is_not_there(cli, tmp_path):
    assert cli(f"regions {PAPER} --c 0.4..1 --plot", tmp_path / "no" / "a.png").refused(
        "cannot write"
    )
