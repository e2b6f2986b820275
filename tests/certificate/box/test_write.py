"""What `prove --certificate` writes is accepted, and what it cannot write is refused early."""

import ast
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from exactq.certificate import box_checker
from tests.certificate.box.support import SMALL, at_a_point, judge, written
from tests.certificate.support import SAMPLES

STATES = {"over": "i=0..t"}
CASES = {
    "a built-in claim": SMALL | {"ids": "concave", "service": "hyperexponential:1@0.9,10@0.1"},
    "a whole f": SMALL | {"ids": "theorem-5-a"},
    "a quotient of costs": SMALL | {"ids": "theorem-6"},
    "a horizon": SMALL | {"ids": "equation-6", "horizon": 1},
    "full control": SMALL | {"ids": "theorem-1", "full_control": True},
    "on arrival": SMALL | {"ids": "phase-1-three-region", "service": "erlang:2", "f": 2},
    "bare counts": {"service": "arrivals:1/2,1/5,3/10", "c": "0.3..0.5", "f": 2, "ids": "concave"},
    "open ends": {"rho": "0..1", "c": "0.8..1", "f": "0..1", "claim": "0 < V(1) <= f"},
    "another law": {"rho": "0..1", "claim": "loss(5; service='gamma:2') < loss(5)"},
    "another cost": SMALL | STATES | {"claim": "V(i) \u2264 Vhat(i; c=c+1/100)", "f": 2},
    "derivatives": SMALL | STATES | {"claim": "diff(V(i), \u03c1) >= 0 <= diff(V(i), c) * c / c"},
    "a fixed cost moves": SMALL | STATES | {"claim": "diff(V(i), f) == leave_chance(i)", "f": 2},
    "a capacity": {"rho": "0..3", "capacity": 4, "claim": "diff(mean_wait, rho) > 0"},
    "an irrational point": {"rho": "0..1", "claim": "rho < 0.71", "assume": "tail(1) == 1/2"},
    "a corner left out": {"rho": "0.7..0.8", "c": "0.5..5/9", "f": 2, "claim": "m >= 1"}
    | {"assume": "not (c == 5/9 and rho == 0.8)"},
    "a huge f": {"rho": 0.8, "c": "0.4..0.5", "f": 10**9, "claim": "m < 9"},
}


@pytest.mark.parametrize("name", CASES)
def test_it_is_accepted_and_its_denial_is_not(name):
    file = written(**CASES[name])
    assert judge(file) == "accepted"
    file["claims"][0]["claim"] = f"not ({file['claims'][0]['claim']})"
    assert judge(file).endswith("claim 1 is not proved")


def test_the_verdict_shows_the_statement_and_no_id(cli, tmp_path):
    path, box = tmp_path / "proof.json", "--rho 0.6..0.7 --c 0.4..0.5 --f 0..2"
    assert cli(f"prove {box} concave --certificate", path).code == 0
    assert "concave" not in path.read_text()
    ran = cli("check", path)
    assert (ran.code, ran.out.split()[0]) == (0, "accepted")
    for phrase in ("V(i+1) - V(i) <= V(i) - V(i-1); for i=1..t", "f = 0..2, leaving out f = 0"):
        assert phrase in " ".join(ran.out.split())
    found, file = cli("check --json", path).json, json.loads(path.read_text())
    assert (found["verdict"], found["certificate"], found["model"]) == ("accepted", "box", None)
    assert (found["box"], found["claims"]) == (file["box"], file["claims"])
    path.write_text(path.read_text().replace("<=", ">="))
    ran = cli("check --json", path)
    assert (ran.code, ran.json["verdict"], ran.json["claims"]) == (1, "rejected", None)
    path.write_text(path.read_text()[:-9])
    assert cli("check", path).refused("not JSON", "exactq prove --certificate")


def test_a_bare_transform_is_an_assumption(cli, tmp_path):
    line = "prove --rho 0..1 --service 'laplace:(2+s)/(2+3*s)/(1+s)' --claim 'p(1) > 0'"
    path = tmp_path / "proof.json"
    assert cli(line, "--certificate", path).code == 0
    ran = cli("check --strict", path)
    assert (ran.code, ran.out.startswith("accepted, assuming that the transform")) == (3, True)


@pytest.mark.parametrize(
    ("asked", "reason"),
    [
        ("concave --service deterministic", "'deterministic' has none"),
        ("worst-service", "'deterministic' has none"),
        ("--claim 'wait_tail(1) < 1'", "wait_tail is none"),
        ("--claim 'V(2) * V(3) < 99'", "not linear in the costs"),
        ("--maximize t", "take no claim, picture, certificate"),
    ],
)
def test_refused_before_the_work(cli, tmp_path, monkeypatch, asked, reason):
    monkeypatch.delattr(import_module("exactq.ranges.prove"), "Judge")
    line = f"prove --rho 0.6..0.7 --c 0.4..0.5 --f 2..3 {asked} --certificate"
    assert cli(line, tmp_path / "proof.json").refused(reason)
    assert not list(tmp_path.iterdir())


def test_a_refusal_after_the_work_gives_the_verdict(cli, tmp_path):
    """At the point that is tried first, the product is never reached."""
    line = "prove --rho 0.6..0.7 --c 0.4..0.5 --f 2 --claim 'rho < 0.69 or V(1) * V(2) < 9'"
    ran = cli(line, "--certificate", tmp_path / "proof.json")
    assert ran.refused("every claim holds, but", "not linear")


def test_only_a_proof_replaces_an_old_file(cli, tmp_path):
    (path := tmp_path / "proof.json").write_text("old")
    ran = cli("prove --rho 0..1 --claim 'p(1) > 0' --claim 'p(2) < 4/27' --certificate", path)
    assert (ran.code, "no certificate was written" in ran.err) == (1, True)
    assert cli("prove --rho 0..1 --claim 'p(1) > 0' --certificate -").refused("file")
    assert path.read_text() == "old"


def test_format_1_stays_readable_on_bare_python(cli, tmp_path):
    (copy := tmp_path / "checker.py").write_text(cli("check --source", SAMPLES / "box.json").out)
    assert copy.read_text() == Path(box_checker.__file__).read_text()
    nodes = list(ast.walk(ast.parse(copy.read_text())))
    names = [x.name for node in nodes if isinstance(node, ast.Import) for x in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names
    (false := tmp_path / "false").write_text((SAMPLES / "box.json").read_text().replace("<=", "<"))
    for path, code, word in [(SAMPLES / "box.json", 0, "accepted"), (false, 1, "rejected")]:
        bare = [sys.executable, "-I", "-S", "-O", copy, path]
        ran = subprocess.run(bare, capture_output=True, text=True)
        assert (ran.returncode, ran.stdout[:8]) == (code, word)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(cli, tmp_path, encoding):
    path = tmp_path / "proof.json"
    path.write_text((SAMPLES / "box.json").read_text(), encoding, newline="\r\n")
    assert cli("check --json", path).json["verdict"] == "accepted"


def test_a_fault_in_the_bare_checker_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["checker.py", str(SAMPLES / "exact.json")])
    assert box_checker.main() == 2
    monkeypatch.setattr(box_checker, "follow", lambda _: 1 / 0)
    assert box_checker.main() == 70
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("claim", "law", "flags", "code", "words"),
    [
        ("1 < 2", "exponential", ["--strict"], 0, "Proved at every point: 1 < 2"),
        ("1 < 2", "transform:1;1,1", [], 0, "accepted, assuming"),
        ("1 < 2", "transform:1;1,1", ["--strict"], 3, "accepted, assuming"),
        ("2 < 1", "exponential", [], 1, "rejected: "),
        ("1 < 2", "exponential", ["--max-work", "1"], 2, "error: cannot check"),
    ],
)
def test_the_script_s_exit_code_is_its_verdict(
    claim, law, flags, code, words, tmp_path, monkeypatch, capsys
):
    path = tmp_path / "proof.json"
    path.write_text(json.dumps(at_a_point(claim, law)))
    monkeypatch.setattr(sys, "argv", ["box_checker.py", str(path), *flags])
    assert box_checker.main() == code
    assert words in "".join(capsys.readouterr())
