"""Write the samples of one release: PYTHONPATH=<its checkout> python write_samples.py <its name>

Each sample is pickled with the list of the `Real`s in it. A pickle holds no digit of those, so the
digits written beside it can only be had again by running the functions that it names.
"""

import io
import json
import lzma
import pickle
import sys
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import exactq as q
from exactq import testing

DIGITS = 40
COSTS = {"rho": "0.8", "c": "0.234", "f": 7}
MONEY = {"arrival_rate": 4, "service_rate": 5, "queue_cost": 2, "wait_cost": 1, "reward": 3}
LAWS = """exponential erlang:2 gamma:1/2 deterministic hyperexponential:1@0.9,10@0.1
phase-type:[0.25,0.75;-2,1;0,-0.5] discrete:1@0.5,3@0.5 samples:[1.5,0.5,4,2] uniform:0,2
lognormal:0.5 weibull:2 weibull:1 pareto:3 mixture:(erlang:2)*3@0.9,(uniform:20,30)@0.1
mixture:(erlang:2)*3@0.5,(exponential)*1@0.5 laplace:2/((1+s)*(2+s)) laplace:1/sqrt(1+2*s)"""


def model(law="erlang:2", **changes):
    return q.Model(law, **COSTS | changes)


def solutions():
    models = {law: model(law, f=4) for law in LAWS.split()} | {
        "arrivals": q.Model("arrivals:1/2,1/4,1/4", c="0.234", f=7),
        "full control": model("exponential", full_control=True),
        "money": q.Model.from_rates("erlang:2", **MONEY),
    }
    for name, given in models.items():
        yield f"law {name}", given.service
        best = q.solve(given)
        on_arrival = [] if name == "arrivals" else [best.arrival_value(2)]
        yield f"solution {name}", (best, best.value(best.policy.t - 1), *on_arrival)
    yield "number in money", best.in_money(best.value(3))
    best = q.solve(model("deterministic"), horizon=3)
    yield "solution horizon", (best, best.value(best.policy.t - 1))
    yield "model capacity", q.Model("deterministic", rho=2, capacity=5)
    yield "settings", (q.Policy(1, 3), q.Limits(states=50), q.Reading(column="time"))
    for law in ("exponential", "deterministic", "uniform:0,2"):
        found = q.regions(model(law), "0.2", "0.4")
        yield f"regions {law}", (found, found[0].value(found[0].policy.t - 1))


def numbers():
    unlimited = [("a", 2), ("p", range(3)), ("D", 2), ("b", 2, 1), ("tail", 3), ("mean_length",)]
    unlimited += [("mean_wait",), ("mean_sojourn",), ("least_capacity", "1e-3")]
    unlimited += [("wait_tail", [1, "2.5"]), ("wait_cdf", 2), ("wait_quantile", "0.9")]
    limited = [("p", 2), ("tail", 2), ("loss",), ("mean_length",), ("mean_wait",)]
    for law in ("erlang:2", "deterministic", "gamma:1/2"):
        yield f"number unlimited {law}", [q.evaluate(model(law), *x) for x in unlimited]
        small = q.Model(law, rho="1.5", capacity=4)
        yield f"number limited {law}", [q.evaluate(small, *x) for x in limited]
        yield f"number V {law}", q.evaluate(model(law), "V", range(2, 5), policy=(2, 6))
    yield "number loss", q.evaluate(model(), "loss", capacity=range(1, 4))
    yield "number rates", q.evaluate(q.Model.from_rates("erlang:2", **MONEY), "wait_tail", at=1)
    yield "number weibull", q.evaluate(model("weibull:3"), "mean_wait")
    yield "number bounds", q.evaluate(model("uniform:0,2"), "wait_tail", at=1)
    yield "number infinite", q.evaluate(model("pareto:2"), "mean_wait")
    x, y = q.evaluate(model("deterministic"), "p", 2), q.evaluate(model(), "p", 2)
    yield "number operators", [x + y, x - 1, x * y, 1 / x, x**3, x**y, -x, abs(-x), x % y]
    yield "number functions", [x.sqrt(), x.exp(), x.log(), round(x, 5), abs(x.exp().log() - x) + 1]
    yield "number chain", sum(x / k for k in range(1, 60))
    yield "number long", q.Real(Fraction(1, 3)) ** 10_000 + q.Real(Fraction(1, 7**1000)).exact


def reports():
    yield "report", q.verify()
    for law in ("exponential", "erlang:2", "deterministic", "hyperexponential:1@0.9,10@0.1"):
        yield f"report {law}", q.verify(model(law, f=4), horizon=3)
    yield "report full control", q.verify(model("exponential", f=4, full_control=True), horizon=3)
    yield "report cheap", q.verify(model("exponential", c="0.1", f=2), horizon=3)
    yield "report dear", q.verify(model("uniform:0,2", c="0.9", f="2.5"), horizon=3)
    ignored = q.verify(model("hyperexponential:1@0.9,10@0.1", c="0.3", f=4), ignore_hypotheses=True)
    yield "report ignoring hypotheses", ignored
    own = ["V(i) <= V(i; service=deterministic)", "p(i) <= tail(i) + mean_wait", "D(i) > 0"]
    yield "report own", q.verify(model(), claim=own, over="i=1..t", assume="i != 2")
    box = {"rho": "0.1..0.9"}
    claims = ["p(2) <= 4/27", "p(2) < 4/27", "tail(1) != 1/2"]
    yield "report prove", q.prove(**box, claim=claims)
    yield "report prove deterministic", q.prove("deterministic", **box, claim="p(1) != 1/5")
    yield "report prove built-in", q.prove(ids="theorem-5-a", rho=0.8, c="0.4..0.6", f="7..8")
    yield "extreme rational", q.maximize(expression="p(2)", **box)
    yield "extreme algebraic", q.maximize(expression="p(1) + p(3)", **box)
    yield "extreme deterministic", q.maximize("deterministic", "p(2)", **box)
    yield "extreme costs", q.minimize(expression="V(5)", rho="0.7..0.8", c="0.22..0.25", f=7)


def audits(folder):
    wrong = {"V": [0, 1, 2, 2.962, 9], "action": "EEWWLW", "p": [0.2, 0.3]}
    yield "audit", q.audit(model("deterministic"), **wrong, complete=True)
    yield "audit horizon", q.audit(model(), **wrong, horizon=2)
    yield "audit money", q.audit(q.Model.from_rates("erlang:2", **MONEY), action="ELLL")
    yield "audit arrival", q.audit(model(), arrival_action="ELLE", arrival_value=[0, 1.5])
    yield "audit measures", q.audit(model(), mean_wait=3.1, wait_tail=0.5, at=2, tail=[0.8])
    (file := folder / "results.csv").write_text("# mine\ni,V,seconds\n0,0,1\n1,1,2\n2,nan,3\n")
    yield "audit file", q.audit(model(), file)
    yield "export", q.export(model("deterministic"))
    yield "failure", testing.find_failure(lambda model: {"p": [0.5]}, rho="0.1..0.9")
    yield "failure exception", testing.find_failure(lambda model: 1 / 0, rho="0.1..0.9")
    yield "instances", testing.hard_instances("erlang:2", kind="tie")[:2]
    (file := folder / "times.csv").write_text("id,service_time\n1,2.5\n2,1\n3,4\n")
    yield "law file", q.Samples(file)
    grid = {"service": ["exponential", "deterministic"], "rho": "0.4..0.8:0.4", "c": 1, "f": "2..3"}
    summary = q.sweep(folder / "a.jsonl", ["lemma-4", "theorem-6"], claim="f < 3", jobs=1, **grid)
    yield "summary", (summary, summary.counterexamples["f < 3"].result)


def formulas():
    symbolic = "a p D b ruin-leave ruin-enter ruin-steps phi best-m wait-threshold mean-wait loss"
    for name in symbolic.split():
        yield f"formula {name}", q.formula(name)
    yield "formula generic", q.formula("V", "generic", i=2, s=1, m=2)
    yield "formula sums", q.formula("p", "deterministic")
    yield "formula arrival", q.formula("arrival-wait", "erlang:2", i=2, s=1, m=2)
    yield "formula capacity", q.formula("mean-length", "erlang:2", capacity=2)
    values = {"wait-threshold": {}, "ruin-leave": {"i": 1, "m": 2}, "ruin-enter": {"i": 1, "m": 2}}
    for name, at in (values | {"ruin-steps": {"i": 1, "m": 2}}).items():
        found = q.formula(name, model("deterministic", f="7.5"), **at)
        yield f"formula value {name}", (found, found.value)


def errors(folder):
    (file := folder / "two.csv").write_text("x,y\n1,2\n3,4\n")
    x = q.Real(2).log()
    attempts = {
        "input": lambda: q.Model(rho=0),
        "limit": lambda: q.solve(model(), horizon=10**9),
        "undecided": lambda: x.exp() == 2,
        "file": lambda: q.Samples(file),
        "codes": lambda: q.audit(model(), action=[0, 0, 1, 2]),
    }
    for name, attempt in attempts.items():
        try:
            with q.Limits(precision=50):
                attempt()
        except q.ExactqError as error:
            yield f"error {name}", error


def reals_in(sample):
    found = {}

    class Finder(pickle.Pickler):
        def reducer_override(self, part):
            if isinstance(part, q.Real):
                found[id(part)] = part
            return NotImplemented

    Finder(io.BytesIO()).dump(sample)
    return list(found.values())


def digits_of(real):
    """None for a number that is known only by bounds, or is a zero that nothing can prove."""
    try:
        with q.Limits(precision=300):
            return real.digits(DIGITS)
    except q.UndecidedError:
        return None


def described(sample):
    """What the main object of a sample says of itself in JSON, if it does."""
    main = sample[0] if type(sample) is tuple else sample
    return json.loads(json.dumps(main.to_json())) if hasattr(main, "to_json") else None


def write(release):
    stored = {}
    with TemporaryDirectory() as name:
        folder = Path(name)
        for kind in (solutions(), numbers(), reports(), audits(folder), formulas(), errors(folder)):
            for title, sample in kind:
                reals = reals_in(sample)
                content = pickle.dumps((sample, reals))
                again, _ = pickle.loads(content)  # SymPy may rewrite an expression as it opens it
                stored[title] = content, list(map(digits_of, reals)), described(again)
    file = Path(__file__).with_name(f"pickles-{release}.xz")
    file.write_bytes(lzma.compress(pickle.dumps(stored)))


if __name__ == "__main__":
    write(sys.argv[1])
