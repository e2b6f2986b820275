"""Hunt in other solvers, and print the simplest failing inputs for docs/solvers.md.

    pip install pymdptoolbox quantecon line-solver most-queue phph 'numpy<2.4'
    python -m tests.benchmarks.hunts [WORD]

WORD picks the solvers that have it in their name. One that is not installed is skipped.
"""

import sys
from importlib.util import find_spec

from exactq import export
from exactq.testing import find_failure
from tests.benchmarks import peers_measures as queues
from tests.benchmarks.peers import header, row, short, solved_by_quantecon, solved_by_toolbox

DECISION = {"rho": "0.1..0.95", "c": "0.05..1", "f": "1..20"}
FINITE = {"rho": "0.1..2", "capacity": "2..60"}
FIXED, ERLANG = FINITE | {"service": "deterministic"}, FINITE | {"service": "erlang:2"}
WAIT = {"service": "erlang:2", "rho": "0.1..0.9", "at": "0..100"}


def general(solve, method, **settings):
    """The solver's own result object goes to the audit untouched."""
    return lambda model: solve(export(model), method, **settings)


HUNTS = {
    "mdptoolbox": [
        ("pymdptoolbox VI", general(solved_by_toolbox, "ValueIteration"), DECISION, "1e-2"),
        ("pymdptoolbox PI", general(solved_by_toolbox, "PolicyIteration"), DECISION, "1e-9"),
    ],
    "quantecon": [
        ("QuantEcon VI", general(solved_by_quantecon, "vi"), DECISION, "5e-4"),
        ("QuantEcon PI", general(solved_by_quantecon, "pi"), DECISION, "1e-9"),
    ],
    "line_solver": [
        ("line-solver `qsys_mapg1k`", queues.line_loss, FIXED, "1e-9"),
        ("line-solver `qsys_mapg1k`", queues.line_loss, FIXED, "0.5"),
        ("line-solver `qsys_mg1k_loss`", queues.line_density, ERLANG, "0.5"),
        ("line-solver `qsys_mm1k_loss`", queues.line_memoryless, FINITE, "1e-9"),
        ("line-solver `qsys_mapphc`", queues.line_wait, WAIT, "1e-9"),
    ],
    "most_queue": [
        ("most-queue `MMnrCalc`, loss", queues.most_queue_loss, FINITE, "1e-9"),
        ("most-queue `MMnrCalc`, wait", queues.most_queue_wait, FINITE, "1e-9"),
    ],
    "phph": [("phph `waitDist`", queues.phph_wait, WAIT, "0.5")],
}


def described(found):
    if found is None:
        return "none in 200 models", "-"
    model = str(found.model) + ("" if found.at is None else f", x = {found.at}")
    errors = [
        f"{x.judged_by} error {short(x.error)} in {name}"
        for name, x in found.report.quantities.items()
        if x.past_tolerance
    ]
    causes = [f"hint `{hint.cause}`" for hint in found.report.hints]
    return model, "; ".join((errors or found.report.failures) + causes)


def main(word=""):
    header("Hunts", "solver", "tolerance", "simplest failure", "what happens")
    for package, hunts in HUNTS.items():
        for label, solver, ranges, tolerance in hunts if find_spec(package) else ():
            if word in label:
                found = find_failure(solver, tolerance=tolerance, **ranges)
                row(label, tolerance, *described(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
