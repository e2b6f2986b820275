import warnings
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, Model, evaluate, export, solve

PAPER = "--rho 0.8 --c 0.234 --f 7"
RATIONAL = [
    Model(rho="0.8", c="0.234", f=7),
    Model("erlang:2", rho="0.8", c="0.1", f="9/2"),
    Model(rho="0.8", c="0.234", f=7, full_control=True),
    Model(rho="1/2", c=3, f="1/3"),
    Model("arrivals:3/4,0,1/8,1/8", c="1/3", f=5),
    Model("hyperexponential:1@0.9,10@0.1", rho="0.8", c="0.234", f=4),
    Model("gamma:1/2", rho="5/8", c="2/3", f=5),
    Model(rho=Fraction(10**40 + 1, 2 * 10**40), c=Fraction(10**40 + 3, 4 * 10**40), f=4),
]
IRRATIONAL = [Model(law, rho="0.8", c="0.234", f=7) for law in ("deterministic", "pareto:3/2")]


def optimum_of_arrays(P, R):
    """Policy iteration, without the absorbing state."""
    P, R = P[:, :-1, :-1], R[:-1]
    states, policy = np.arange(len(R)), np.zeros(len(R), int)
    while True:
        V = np.linalg.solve(np.eye(len(R)) - P[policy, states], R[states, policy])
        gains = R.T + P @ V
        if (gains.max(axis=0) <= V + 1e-12).all():
            return -V
        policy = gains.argmax(axis=0)


def true_values(model, count):
    solution = solve(model)
    return [solution.value(i) for i in range(count)]


def storm_values(path, number):
    stormpy = pytest.importorskip("stormpy")
    kind = stormpy.Rational if number is Fraction else float
    if path.suffix == ".drn":
        mdp = stormpy.build_model_from_drn[kind](str(path))
    else:
        mdp = stormpy.build_model[kind](stormpy.parse_prism_program(str(path)))
    result = stormpy.model_checking(mdp, stormpy.parse_property('Rmin=? [F "done"]'))
    return [number(str(result.get_value(i))) for i in range(mdp.nr_states - 1)]


@pytest.mark.parametrize("suffix", [".prism", ".drn"])
@pytest.mark.parametrize("model", RATIONAL, ids=str)
def test_storm_gives_our_fractions_back(model, suffix, tmp_path):
    path = tmp_path / f"queue{suffix}"
    cut = export(model, path).cut
    truth = true_values(model, cut + 1)
    assert storm_values(path, Fraction) == [value.exact for value in truth]
    assert storm_values(path, float) == pytest.approx([float(v) for v in truth], rel=1e-4)
    assert "exact." in path.read_text()


def test_storm_reads_chances_that_are_subnormal_doubles(tmp_path):
    model, path = Model(rho="1e-8", c=1, f=45), tmp_path / "queue.prism"
    truth = true_values(model, export(model, path).cut + 1)
    assert 0 < float(evaluate(model, "a", 39)) < np.finfo(float).smallest_normal
    assert storm_values(path, float) == pytest.approx([float(v) for v in truth], rel=1e-4)
    assert storm_values(path, Fraction) == [value.exact for value in truth]


@pytest.mark.parametrize("suffix", [".prism", ".drn"])
@pytest.mark.parametrize("digits", [3, None])
@pytest.mark.parametrize("model", IRRATIONAL, ids=str)
def test_rounding_raises_costs_by_no_more_than_the_stated_bound(model, digits, suffix, tmp_path):
    path = tmp_path / f"queue{suffix}"
    mdp = export(model, path, digits=digits)
    bound = Fraction(2 * mdp.cut, 10 ** (digits or 30)) * model.f**2 / model.c
    pairs = zip(storm_values(path, Fraction), true_values(model, mdp.cut + 1), strict=True)
    assert all(rounded - bound <= value <= rounded for rounded, value in pairs)
    stated = f"rounded down to {digits or 30} decimal places"
    assert stated in mdp.rounding
    assert stated in path.read_text().replace("\n// ", " ")


@settings(max_examples=25)
@given(
    law=st.sampled_from(["exponential", "erlang:3", "deterministic", "gamma:1/3", "full"]),
    rho=st.fractions("1/20", "19/20", max_denominator=20),
    c=st.fractions("1/20", "6/5", max_denominator=20),
    f=st.fractions("1/4", 9, max_denominator=4),
)
def test_arrays_have_the_same_optimum(law, rho, c, f):
    full = law == "full"
    model = Model("exponential" if full else law, rho, c, f, full_control=full)
    mdp = export(model)
    assert solve(model).policy.t <= mdp.cut
    assert mdp.P.min() >= 0
    assert abs(mdp.P.sum(axis=2) - 1).max() <= 10 * np.spacing(1.0)
    truth = [float(value) for value in true_values(model, mdp.cut + 1)]
    assert optimum_of_arrays(mdp.P, mdp.R) == pytest.approx(truth, abs=1e-9)


def test_in_heavy_traffic_the_cut_follows_t():
    model = Model(rho="0.999", c="1/1000", f=5)  # Theorem 6 alone would keep 2,502 states
    mdp = export(model)
    assert solve(model).policy.t < mdp.cut < 200
    truth = [float(value) for value in true_values(model, mdp.cut + 1)]
    assert optimum_of_arrays(mdp.P, mdp.R) == pytest.approx(truth, abs=1e-9)


def test_far_tails_are_the_nearest_doubles():
    model = Model("deterministic", rho="1/2", c="1/2", f=150)
    row = export(model).P[2, 1]
    assert list(row[:170]) == [float(a) for a in evaluate(model, "a", range(170)).values()]
    assert 0 < row[140] < 1e-280


def test_the_file_holds_the_arrays(cli, tmp_path):
    ran = cli(f"export {PAPER} --json --out", tmp_path / "queue.NPZ")
    assert (ran.code, ran.json["cut"], ran.json["states"]) == (0, 17, 19)
    mdp = export(RATIONAL[0])
    with np.load(tmp_path / "queue.NPZ") as saved:
        for name in ("P", "Q", "R", "beta", "actions"):
            assert np.array_equal(saved[name], getattr(mdp, name))
        assert "nearest" in str(saved["note"])


def test_pymdptoolbox_takes_the_arrays():
    solvers = pytest.importorskip("mdptoolbox.mdp")
    mdp, solution = export(RATIONAL[0]), solve(RATIONAL[0])
    solver = solvers.ValueIteration(mdp.P, mdp.R, 1, epsilon=1e-13)
    solver.run()
    assert list(mdp.actions[list(solver.policy[:-1])]) == [*map(solution.action, range(18))]
    assert -solver.V[5] == pytest.approx(float(solution.value(5)), abs=1e-11)


def test_quantecon_takes_the_arrays():
    with warnings.catch_warnings(action="ignore"):
        markov = pytest.importorskip("quantecon.markov")
    mdp, solution = export(RATIONAL[0]), solve(RATIONAL[0])
    result = markov.DiscreteDP(mdp.R, mdp.Q, mdp.beta).solve()
    assert list(mdp.actions[result.sigma[:-1]]) == [*map(solution.action, range(18))]
    assert -result.v[5] == pytest.approx(float(solution.value(5)), abs=1e-12)


def test_the_command_says_how_it_rounded(cli, tmp_path):
    ran = cli(f"export --service deterministic {PAPER} --format drn --out", tmp_path / "queue")
    assert ran.code == 0
    assert "rounded down to 30 decimal places" in " ".join(ran.out.split())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--rho 0.8 --c 1e-12 --f 1000 --format prism", "--max-states"),
        ("--rho 0.8 --c 0.3 --f 1e9 --format npz", "--max-states"),
        ("--rho 0.8 --c 0.3 --f 1e4 --format npz", "--max-work"),
        ("--rho 0.8 --c 0.3 --f 1e5 --format prism", "--max-file-size"),
        ("--rho 0.8 --c 0.3 --f 1e5 --format drn", "--max-file-size"),
        (f"--service erlang:1000000000 {PAPER} --format drn", "--digits"),
        ("--rho 0.8 --c 1e400 --f 2 --format npz", "range of doubles"),
        ("--rho 0.8 --f 7 --format npz", "--c"),
        (f"{PAPER} --format drm", "did you mean drn"),
        (f"{PAPER} --format npz --digits 5", "--digits"),
        (PAPER, "--format"),
    ],
)
def test_a_refusal_leaves_the_old_file(line, words, cli, tmp_path):
    (path := tmp_path / "queue").write_text("old")
    assert cli(f"export {line} --out", path).refused(words)
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("queue", "old")]


def test_too_many_transitions_are_refused(tmp_path):
    with Limits(work=100), pytest.raises(LimitError, match="transitions"):
        export(RATIONAL[0], tmp_path / "queue.drn")
    assert not list(tmp_path.iterdir())


def test_a_text_format_needs_a_path():
    with pytest.raises(InputError, match="path"):
        export(RATIONAL[0], format="drn")


@pytest.mark.parametrize("form", ["npz", "drn"])
def test_a_model_that_is_too_large_is_refused_before_it_is_solved(tmp_path, form):
    with pytest.raises(LimitError, match="work"):
        export(Model("pareto:2.5", rho="0.9", c="0.1", f=10**6), tmp_path / f"queue.{form}")


def test_a_step_that_cannot_happen_is_not_written(tmp_path):
    export(Model("arrivals:3/4,0,1/8,1/8", c="1/3", f=5), path := tmp_path / "queue.drn")
    chances = [x.split(" : ")[1] for x in path.read_text().splitlines() if x.startswith("\t\t")]
    assert ("3/4" in chances, "0" in chances) == (True, False)
