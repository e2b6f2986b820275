import ast
import inspect
import runpy
from pathlib import Path

import pytest

from exactq import Model, evaluate
from exactq.solver import formulas
from proofs import kernel
from proofs.kernel.errors import UnknownError, UnprovedError
from proofs.kernel.terms import names
from proofs.record import NAMES, Proof, load
from proofs.setting import V, i

ROOT = Path(__file__).parents[2]
ON_ARRIVAL = {x for x in NAMES if "beyond." in x} - {"beyond.lambert", "beyond.wait_threshold"}
each_proof = pytest.mark.parametrize("name", NAMES)


@each_proof
def test_the_kernel_accepts_the_proof(name):
    proof = load(name)
    assumed = {hypothesis.formula for hypothesis in proof.hypotheses}
    assert proof.results
    assert not any(theorem.statement in assumed for theorem in proof.results.values())


@each_proof
def test_the_kernel_refuses_its_neighbours(name):
    neighbours = load(name).neighbours
    assert neighbours
    for neighbour in neighbours:
        with pytest.raises(UnprovedError):
            neighbour.attempt()


@pytest.mark.parametrize("name", sorted(ON_ARRIVAL))
def test_each_result_on_the_way_to_three_regions_has_a_neighbour(name):
    proof = load(name)
    challenged = {neighbour.theorem for neighbour in proof.neighbours}
    assert [label for label, x in proof.results.items() if x not in challenged] == []


@pytest.mark.parametrize("name", [*NAMES, "assumptions", "notation", "setting", "tactics"])
def test_it_uses_only_the_public_rules(name):
    for node in ast.walk(ast.parse((ROOT / "proofs" / f"{name.replace('.', '/')}.py").read_text())):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("proofs.kernel"):
            assert node.module == "proofs.kernel"
            assert {alias.name for alias in node.names} <= set(kernel.__all__)


def plus_one(function):
    """The code of a function with the same arguments, and a value that is 1 too large."""
    tree = ast.parse(inspect.getsource(function))
    last = tree.body[0].body[-1]
    last.value = ast.BinOp(last.value, ast.Add(), ast.Constant(1))
    module = compile(ast.fix_missing_locations(tree), "changed", "exec")
    return next(x for x in module.co_consts if getattr(x, "co_name", "") == function.__name__)


@pytest.mark.parametrize(
    ("formula", "name"),
    [
        ("residual_start", "paper.equation_9"),
        ("residual_term", "paper.equation_9"),
        ("arrival_step", "solver.arrival"),
        ("arrival_wait", "beyond.arrival_cost"),
        ("slope_deficit", "beyond.concave"),
        ("linear_cost", "beyond.concave"),
        ("enter_chance", "beyond.outcomes"),
        ("mean_steps", "beyond.outcomes"),
    ],
)
def test_a_changed_formula_breaks_its_proof(formula, name, monkeypatch):
    path, function = load(name).source.module.__file__, getattr(formulas, formula)
    monkeypatch.setattr(function, "__code__", plus_one(function))
    with pytest.raises((UnprovedError, UnknownError)):
        runpy.run_path(path)


@pytest.mark.parametrize("formula", [formulas.residual_start, formulas.residual_term])
def test_the_b_that_is_proved_is_the_b_that_the_solver_computes(formula, monkeypatch):
    right = evaluate(Model("erlang:2", "1/2"), "b", 2, 1).exact
    monkeypatch.setattr(formula, "__code__", plus_one(formula))
    assert evaluate(Model("erlang:2", "1/2"), "b", 2, 1).exact != right


def test_no_name_is_defined_in_two_ways():
    seen, unseen = set(), [x for name in NAMES for x in load(name).results.values()]
    while unseen:
        if (theorem := unseen.pop()) not in seen:
            seen.add(theorem)
            unseen += theorem.facts
    definitions = {x.detail for x in seen if x.rule == "definition"}
    assert len({x.defines for x in definitions}) == len(definitions) > 20


def test_nothing_is_assumed_of_v_b_or_d_but_as_a_premise():
    assumed = {h for name in NAMES for h in load(name).hypotheses if not h.defines}
    assert {h.name for h in assumed if names(h.formula) & {"V", "b", "D"}} == {"bounded residual"}


def test_the_solution_of_7_rests_on_the_model_alone():
    proof = load("solver.existence")
    assert {h.name for h in proof.hypotheses if not h.defines} == {"law", "costs"}
    assert not {"s", "t", "Vn"} & {h.defines for h in proof.hypotheses}


def test_an_open_induction_is_no_result():
    leaning = kernel.Induction(V(i) > 0, i).at(i=i - 1)
    with pytest.raises(ValueError, match="induction hypothesis"):
        Proof(__name__, {"wishful": leaning})
