import math
from fractions import Fraction

import pytest

from exactq import Model, audit, solve
from exactq.plots.audit import draw as plot_audit
from tests.auditor.test_command import CLEAN

Figure = pytest.importorskip("matplotlib.figure").Figure
MM1 = Model(rho="0.8", c="0.234", f=7)


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """The panels of an audit's picture, each as its axes and its points by label."""

    def draw(**results):
        figures = []
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
        plot_audit(audit(MM1, **results), tmp_path / "errors.png")
        return [
            (axes, {x.get_label(): dict(zip(*x.get_data(), strict=True)) for x in axes.lines})
            for axes in figures[0].axes
        ]

    return draw


def test_every_kind_of_error_has_its_place(drawn):
    V = [0, 1 + Fraction(1, 10**500), "1e400", math.nan, solve(MM1).value(4).exact + 1]
    [(axes, points)] = drawn(V=V, action="EEWW")
    ticks = {tick.get_text(): tick.get_position()[1] for tick in axes.get_yticklabels()}
    assert points["$V$"] == {0: ticks["0"], 1: -500, 2: 400, 3: ticks[r"NaN, $\infty$"], 4: 0}
    assert axes.get_ylim()[0] < ticks["0"] < -500
    assert points["loss of a wrong action"] == {2: pytest.approx(math.log10(0.002))}
    assert set(points["tolerance"].values()) == {-9}


def test_probabilities_have_a_panel_of_relative_errors(drawn):
    b = {(1, 0): Fraction(5, 9), (1, 1): Fraction(22, 81)}
    (left, _), (right, points) = drawn(V=[0], p=["0.202"], b=b)
    assert (left.get_ylabel(), right.get_ylabel()) == ("absolute error", "relative error")
    assert (points["$p$"], points["$b$, worst $j$"]) == ({0: -2}, {1: -1})


def test_states_far_apart_stand_side_by_side(drawn):
    [(axes, points)] = drawn(V={0: 1, 10**400: 8})
    assert points["$V$"] == {0: 0, 1: 0}
    assert axes.xaxis.get_major_formatter()(1, None) == "1.0e400"


def test_right_actions_alone(drawn):
    [(axes, points)] = drawn(action="EEEW")
    assert (points, axes.texts[0].get_text()) == ({}, "No action is wrong.")


def test_the_command(run, tmp_path):
    assert run(CLEAN, f"--plot {tmp_path}/errors.svg").code == 0
    assert "<svg" in (tmp_path / "errors.svg").read_text()
    assert run(CLEAN, f"--plot {tmp_path}/errors.gif").refused(".png")
