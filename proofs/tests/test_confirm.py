"""The second solver. `.ci/run` gives it every step; here it gets a few, and some false ones."""

import z3
from sympy import Eq, Not, Rational, ceiling, floor

from proofs.confirm import answer, confirm
from proofs.kernel import Least, When, function, k, prove, total, variable
from proofs.kernel.decide import UNSAT
from proofs.kernel.smtlib import script

i, x, g = variable("i", integer=True), variable("x"), function("g")


def test_cvc5_reads_and_confirms_steps_that_mix_integers_and_reals(tmp_path):
    claims = [
        (i > x) >> (i >= floor(x) + 1),
        Least(i, x, g(i)) <= When(i > 0, ceiling(x), x + Rational(1, 3)),
        (x > 1) >> (x ** (i + 1) > x**i),
        (i < 0) >> Eq(total(k * g(k) / 2, 0, i), 0),
    ]
    denials = [Not(prove(claim).statement, evaluate=False) for claim in claims]
    steps = {query: last for query, last in UNSAT.items() if last in denials}
    assert len(steps) == len(claims)
    assert confirm(steps, tmp_path)
    files = sorted(tmp_path.glob("*.smt2"))
    assert len(files) == len(claims)
    solver = z3.Solver()
    solver.from_file(str(files[0]))
    assert solver.check() == z3.unsat


def test_a_false_or_unreadable_step_or_none_is_not_confirmed(capsys):
    false = script([x > i], linear=True)
    assert answer(false) == "sat"
    assert answer(false.replace("to_real", "no_such")).startswith("unreadable")
    assert not confirm({script([x > i, x < i], linear=True): "true", false: "false"})
    assert "confirms 1 of 2" in capsys.readouterr().out
    assert not confirm({})
