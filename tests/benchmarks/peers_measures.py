"""Audit other solvers on the ordinary M/G/1 measures, and print that table of docs/solvers.md.

    pip install line-solver most-queue phph 'numpy<2.4'
    python -m tests.benchmarks.peers_measures

Only line-solver's native Python functions are called. A solver that is not installed is skipped.
phph 0.1 raises an error under NumPy 2.4.
"""

import contextlib
import math
from functools import partial

import numpy as np

from exactq import Model, audit
from tests.benchmarks.peers import header, row, short, version

ERLANG_2 = np.array([1.0, 0.0]), np.array([[-2.0, 2.0], [0.0, -2.0]])
SERVICES = {
    "deterministic": {"type": "det", "d": 1.0},
    "erlang:2": {"type": "gamma", "alpha": 2.0, "theta": 0.5},
}


def poisson(model):
    """The two matrices of a Markovian arrival process."""
    return np.array([[-float(model.rho)]]), np.array([[float(model.rho)]])


def line_finite(model):
    from line_solver.api.qsys import qsys_mapg1k

    return qsys_mapg1k(*poisson(model), SERVICES[str(model.service)], model.capacity)


def line_loss(model):
    return {"loss": line_finite(model)["lossProbability"]}


def line_length(model):
    return {"mean_length": line_finite(model)["meanQueueLength"]}


def line_density(model):
    """For Erlang 2 service."""
    from line_solver.api.qsys import qsys_mg1k_loss

    def density(t):
        return 4 * t * math.exp(-2 * t)

    return {"loss": qsys_mg1k_loss(float(model.rho), density, model.capacity)[-1]}


def line_memoryless(model):
    from line_solver.api.qsys import qsys_mm1k_loss

    return {"loss": qsys_mm1k_loss(float(model.rho), 1.0, model.capacity)[0]}


def line_wait(model, x):
    """For Erlang 2 service."""
    from line_solver.api.qsys.mapphc import qsys_mapphc

    result = qsys_mapphc(*poisson(model), *ERLANG_2, 1, w_points=[float(x)])
    return {"wait_tail": result.waitingTimeCCDF[0]}


def line_crommelin(model, **settings):
    from line_solver.api.qsys.mdc_crommelin import qsys_mdc_crommelin

    result = qsys_mdc_crommelin(float(model.rho), 1.0, 1, **settings)
    return {"mean_wait": result["mean_waiting_time"]}


def most_queue_finite(model):
    """Its r counts only the places for waiting, whatever its docstring says."""
    from most_queue.theory.fifo.mmnr import MMnrCalc

    queue = MMnrCalc(1, model.capacity - 1)
    queue.set_sources(float(model.rho))
    queue.set_servers(1.0)
    return queue


def most_queue_loss(model):
    return {"loss": most_queue_finite(model).get_busy_probability()}


def most_queue_wait(model):
    return {"mean_wait": most_queue_finite(model).get_w(1)[0]}


def most_queue_means(model):
    """For Erlang 2 service."""
    from most_queue.theory.fifo.mg1 import MG1Calc

    queue = MG1Calc()
    queue.set_sources(float(model.rho))
    queue.set_servers([1.0, 1.5, 3.0])
    return {"mean_wait": queue.get_w(1)[0]}


def phph_wait(model, x, **settings):
    """For Erlang 2 service."""
    import phph

    service = [part.tolist() for part in ERLANG_2]
    queue = phph.model([1.0], [[-float(model.rho)]], *service, 1, **settings)
    with contextlib.redirect_stdout(None):  # it calls an auxiliary queue of its own infeasible
        return {"wait_tail": float(queue.waitDist(float(x)))}


def erlangs_sum(model, x):
    rho, x = float(model.rho), float(x)
    terms = (
        (rho * (n - x)) ** n / math.factorial(n) * math.exp(rho * (x - n))
        for n in range(int(x) + 1)
    )
    return {"wait_cdf": (1 - rho) * sum(terms)}


LONGER = partial(line_crommelin, truncation=5000)
RUNS = [
    ("line-solver `qsys_mapg1k`", line_loss, "deterministic", "0.8", 10, None),
    ("line-solver `qsys_mapg1k`", line_loss, "deterministic", "0.8", 100, None),
    ("line-solver `qsys_mapg1k`", line_length, "deterministic", "0.8", 100, None),
    ("line-solver `qsys_mg1k_loss`", line_density, "erlang:2", "0.8", 10, None),
    ("line-solver `qsys_mg1k_loss`", line_density, "erlang:2", "0.8", 100, None),
    ("line-solver `qsys_mm1k_loss`", line_memoryless, "exponential", "0.8", 1000, None),
    ("line-solver `qsys_mapphc`", line_wait, "erlang:2", "0.95", None, 500),
    ("line-solver `qsys_mdc_crommelin`", line_crommelin, "deterministic", "0.8", None, None),
    ("line-solver `qsys_mdc_crommelin`", line_crommelin, "deterministic", "0.999", None, None),
    ("the same, `truncation=5000`", LONGER, "deterministic", "0.999", None, None),
    ("most-queue `MG1Calc`", most_queue_means, "erlang:2", "0.95", None, None),
    ("most-queue `MMnrCalc`", most_queue_loss, "exponential", "0.8", 100, None),
    ("most-queue `MMnrCalc`", most_queue_wait, "exponential", "0.8", 5, None),
    ("phph `waitDist`", phph_wait, "erlang:2", "0.95", None, 5),
    ("phph `waitDist`", phph_wait, "erlang:2", "0.95", None, 500),
    ("the same, `eps=1e-12`", partial(phph_wait, eps=1e-12), "erlang:2", "0.95", None, 500),
    ("Erlang's sum in doubles", erlangs_sum, "deterministic", "0.95", None, 50),
]


def main():
    print(", ".join(map(version, ["line-solver", "most-queue", "phph", "numpy", "scipy"])))
    names = "solver", "model", "measure", "returned", "truth", "error", "verdict", "hint"
    header("The ordinary measures", *names)
    for label, solver, service, rho, capacity, x in RUNS:
        model = Model(service, rho, capacity=capacity)
        with contextlib.suppress(ModuleNotFoundError):
            report = audit(model, solver(model) if x is None else solver(model, x), at=x)
            [(name, found)] = report.quantities.items()
            [given], [true] = found.given.values(), found.true.values()
            row(
                label,
                model,
                name + f" at {x}" * (x is not None),
                f"{float(given):.4g}",
                f"{float(true):.4g}",
                short(found.error),
                report.verdict,
                report.hints[0].cause if report.hints else "-",
            )


if __name__ == "__main__":
    main()
