"""Time `prove`, with Storm's parameter lifting beside it, and print the tables of docs/prove.md.

    python -m tests.benchmarks.ranges

Times are CPU seconds, after the imports. Ours run from the text of the claim to the verdict.
Storm's cover only its check, on a model that is already built, and it is stopped after 10 s.
"""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path
from statistics import median

from exactq import maximize, prove

PATIENCE = 10
WIDE = {"rho": "0.5..0.9", "c": "0.2..0.6", "f": "2..8"}
NARROW = {"rho": "0.7..0.8", "c": "0.22..0.25", "f": "7"}
LOADS = {"rho": "0.1..0.9"}
CONCAVE = {"claim": "V(i+1) - V(i) <= V(i) - V(i-1)", "over": "i=1..t"}
OURS_ALONE = [
    ("exponential", {"rho": "0.5..0.8", "c": "0.1..5/9", "f": "7"}, {"claim": "m >= 1"}),
    ("exponential", WIDE, CONCAVE),
    ("erlang:2", WIDE, CONCAVE),
    ("deterministic", WIDE, CONCAVE),
    ("exponential", NARROW, {"claim": "V(i) <= V(i; service=deterministic)", "over": "i=0..t"}),
]

# Lifting needs probabilities that are linear in each parameter, so q stands for rho / (1 + rho),
# and the arrivals in one service are counted one at a time. In the box, t is at most 12.
CUSTOMER = """
mdp
const double q;
const double c;
module queue
    i : [0..13] init 5;
    counting : bool init false;
    done : bool init false;
    [stop] !done & !counting -> (done'=true) & (i'=0);
    [wait] !done & !counting & i > 0 & i < 13 -> (counting'=true) & (i'=i-1);
    [] counting & i < 13 -> q : (i'=i+1) + (1-q) : (counting'=false);
    [] counting & i = 13 -> (counting'=false);
    [] done -> true;
endmodule
rewards
    [stop] i < 7 : i;
    [stop] i >= 7 : 7;
    [wait] true : c;
endrewards
"""
# Lifting has no long-run probabilities, so this chain just multiplies out rho^2 (1 - rho).
LENGTH = """
dtmc
const double rho;
module queue
    i : [0..3] init 0;
    done : bool init false;
    [] !done & i < 3 -> rho : (i'=i+1) + (1-rho) : (done'=true);
    [] done | i = 3 -> true;
endmodule
"""
COST = "V(5)", NARROW, CUSTOMER, "Rmin{} [F done]", "7/17<=q<=4/9,11/50<=c<=1/4"
SHARE = "p(2)", LOADS, LENGTH, "P{} [F done & i=2]", "1/10<=rho<=9/10"
SHARED = [
    (COST, "<= 4.9"),
    (COST, "<= 596207/123482"),
    (COST, "< 596207/123482"),
    (SHARE, "<= 0.15"),
    (SHARE, "<= 4/27"),
    (SHARE, "< 4/27"),
]


def timed(task, repeats=3):
    """The median of a few runs, or the one run that took over a second."""
    runs = []
    while len(runs) < repeats and sum(runs[:1]) < 1:
        start = time.process_time()
        answer = task()
        runs.append(time.process_time() - start)
    return answer, median(runs)


def ours(law, box, asked):
    result, seconds = timed(lambda: prove(law, **box, **asked).claims[0])
    return result, f"{result.verdict}, {seconds:.3f} s"


def _lifted(program, formula, region, engine, pipe):
    import stormpy
    from stormpy import pars

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "queue.prism")).write_text(program)
        parsed = stormpy.parse_prism_program(str(path))
    [question] = stormpy.parse_properties(formula, parsed)
    model = stormpy.build_model[stormpy.RationalFunction](parsed, [question])
    box = pars.parse_region(region, model.collect_all_parameters())
    engine = getattr(pars.RegionCheckEngine, engine)
    seconds = int(time.process_time()) + 1 + PATIENCE
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    pipe.send("started")
    pipe.send(timed(lambda: pars.verify(model, question, region=box, region_engine=engine), 1))


def storm(program, formula, region, engine, truth):
    """Storm cannot be interrupted, so it runs in a process that has a limit on its CPU time."""
    answers, pipe = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.Process(target=_lifted, args=(program, formula, region, engine, pipe))
    child.start()
    child.join()
    if not answers.poll() or child.exitcode > 0:
        return "did not run"
    answers.recv()
    if not answers.poll():
        return f"no answer in {PATIENCE} s"
    holds, seconds = answers.recv()
    verdict = "holds" if holds else "refuted"
    return f"{verdict}{' (wrong)' * (verdict != truth)}, {seconds:.3f} s"


def main():
    print("| claim | exactq | Storm, doubles | Storm, exact |\n|---|---|---|---|")
    for (name, box, program, formula, region), bound in SHARED:
        result, cell = ours("exponential", box, {"claim": f"{name} {bound}"})
        theirs = [
            storm(program, formula.format(bound), region, engine, result.verdict)
            for engine in ("PARAMETER_LIFTING", "EXACT_PARAMETER_LIFTING")
        ]
        print(f"| `{name} {bound}` | {cell} | {' | '.join(theirs)} |", flush=True)
    print("\n| law | rho, c, f | claim | exactq |\n|---|---|---|---|")
    for law, box, asked in OURS_ALONE:
        result, cell = ours(law, box, asked)
        cell += f", {result.policies} policies" * bool(result.policies)
        print(f"| {law} | {', '.join(box.values())} | `{asked['claim']}` | {cell} |", flush=True)
    saving = "min(i, f) - V(i)"
    best, seconds = timed(lambda: maximize(expression=saving, over="i=0..t", **WIDE))
    row = f"greatest `{saving}` | {best.value.digits(6)}, {seconds:.3f} s"
    print(f"| exponential | {', '.join(WIDE.values())} | {row} |")


if __name__ == "__main__":
    main()
