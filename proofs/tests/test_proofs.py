import ast
import subprocess
import sys
from pathlib import Path

import pytest

from proofs import kernel
from proofs.kernel.errors import RefutedError
from proofs.record import NAMES, Proof, load
from proofs.setting import V, i

ROOT = Path(__file__).parents[2]
each_proof = pytest.mark.parametrize("name", NAMES)


@each_proof
def test_the_kernel_accepts_the_proof(name):
    proof = load(name)
    assumed = {hypothesis.formula for hypothesis in proof.hypotheses}
    assert proof.results
    assert not any(theorem.statement in assumed for theorem in proof.results.values())


@each_proof
def test_the_kernel_refutes_its_neighbours(name):
    neighbours = load(name).neighbours
    assert neighbours
    for neighbour in neighbours:
        with pytest.raises(RefutedError):
            neighbour.attempt()


@each_proof
def test_it_prints_all_that_it_rests_on(name, capsys):
    proof = load(name)
    proof.show()
    steps, rest = capsys.readouterr().out.split("\nProved\n")
    proved, assumed = rest.split("\nAssumed\n")
    assert "   1. " in steps
    assert all(f"  {result}: " in proved for result in proof.results)
    names = [hypothesis.name for hypothesis in proof.hypotheses]
    assert all(assumed.count(f"  {name}: ") == names.count(name) for name in names)
    assert all(trust in assumed for trust in proof.trusts)


@pytest.mark.parametrize("name", [*NAMES, "setting", "tactics"])
def test_it_uses_only_the_public_rules(name):
    for node in ast.walk(ast.parse((ROOT / "proofs" / f"{name}.py").read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("proofs.kernel"):
            assert node.module == "proofs.kernel"
            assert {alias.name for alias in node.names} <= set(kernel.__all__)


def test_a_proof_runs_as_a_program():
    command = [sys.executable, "-m", "proofs.theorem_2"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert printed.startswith("Theorem 2")
    assert " falling: " in printed
    assert "[setting.equation_6]" in printed
    assert "Taken on trust: Z3 and SymPy; induction; linearity" in printed


def test_an_open_induction_is_no_result():
    leaning = kernel.Induction(V(i) > 0, i).at(i=i - 1)
    with pytest.raises(ValueError, match="induction hypothesis"):
        Proof(__name__, {"wishful": leaning})
