"""Time `prove` beside Storm's parameter lifting, or beside another checkout of exactq.

    python -m tests.benchmarks.ranges
    python -m tests.benchmarks.ranges --against PATH

Beside Storm, times are CPU seconds, after the imports. Ours run from the text of the claim to the
verdict. Storm's cover only its check, on a model that is already built, and it is stopped after
10 s. Beside a checkout, each time is that of the whole command, with its workers.
"""

import argparse
import json
import multiprocessing
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from exactq import prove

PATIENCE = 10
NARROW = {"rho": "0.7..0.8", "c": "0.22..0.25", "f": "7"}
LOADS = {"rho": "0.1..0.9"}
WIDE = "--rho 0.1..0.9 --c 0.05..1 --f 1..20"
COMMANDS = [
    f"{WIDE} concave",
    f"{WIDE} --claim 't <= 5*f'",
    "--service erlang:2 --rho 0.2..0.8 --c 0.2..1 --f 1..10 "
    "--claim 'V(i; service=exponential) <= V(i)' --for i=0..t",
    "--rho 0.7..0.8 --c 0.22..0.25 --f 70 --maximize 'min(i,f)-V(i)' --for i=0..t",
    "--service deterministic --rho 0.5..0.9 --c 0.2..0.6 --f 2..8 concave",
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


def beside_storm():
    print("| claim | exactq | Storm, doubles | Storm, exact |\n|---|---|---|---|")
    for (name, box, program, formula, region), bound in SHARED:
        result, cell = ours("exponential", box, {"claim": f"{name} {bound}"})
        theirs = [
            storm(program, formula.format(bound), region, engine, result.verdict)
            for engine in ("PARAMETER_LIFTING", "EXACT_PARAMETER_LIFTING")
        ]
        print(f"| `{name} {bound}` | {cell} | {' | '.join(theirs)} |", flush=True)


def command(checkout, options):
    """The answer, the seconds on the clock, and the CPU seconds of one run."""
    line = [sys.executable, "-m", "exactq", "prove", *shlex.split(options), "--json"]
    before, start = os.times(), time.perf_counter()
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    ran = subprocess.run(line, cwd=checkout, env=environment, capture_output=True, text=True)
    seconds, after = time.perf_counter() - start, os.times()
    if ran.returncode > 1:
        sys.exit(f"{options} failed in {checkout}: {ran.stderr or ran.stdout}")
    found = json.loads(ran.stdout)
    answer = found["claims"][0]["verdict"] if "claims" in found else found["value"]["decimal"]
    return answer, seconds, sum(after[2:4]) - sum(before[2:4])


def beside_checkout(other, rows):
    print("| options | answer | other | ours | ratio | CPU ratio |\n|---|---|---|---|---|---|")
    for options in (COMMANDS[row - 1] for row in rows):
        answer, seconds, cpu = command(Path(__file__).parents[2], options)
        theirs, slow, slow_cpu = command(other, f"{options} --max-work {10**10}")
        answer = answer if answer == theirs else f"{answer}, BUT THE OTHER GIVES {theirs}"
        cells = f"{slow:.1f} s | {seconds:.1f} s | {slow / seconds:.1f} | {slow_cpu / cpu:.1f}"
        print(f"| `{options.replace(WIDE, 'WIDE')}` | {answer} | {cells} |", flush=True)


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--against", type=Path, help="another checkout")
    parser.add_argument("--rows", type=int, nargs="+", default=range(1, len(COMMANDS) + 1))
    asked = parser.parse_args()
    if asked.against:
        beside_checkout(asked.against.resolve(), asked.rows)
    else:
        beside_storm()


if __name__ == "__main__":
    main()
