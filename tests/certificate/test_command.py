"""`exactq check`, the checker on its own, and the stored samples of format 1."""

import ast
import json
import subprocess
import sys
from pathlib import Path

import pytest

from exactq import Model
from exactq.certificate import checker
from tests.certificate.support import SAMPLES, judge, sample, written

REASON = "state 3: the value may be below the cost of waiting"


@pytest.fixture
def saved(tmp_path):
    def save(file, name="proof.json"):
        (tmp_path / name).write_text(json.dumps(file))
        return tmp_path / name

    return save


@pytest.fixture
def false():
    file = sample("exact")
    file["model"]["c"] = "0.235"
    return file


@pytest.mark.parametrize(
    ("name", "headline", "phrases"),
    [
        ("exact", "accepted", ["exponential, rho = 4/5, c = 117/500, f = 7;", "s = 2, t = 9"]),
        ("exact", "accepted", ["is exactly the value listed", "derived a_k from the law"]),
        ("bounds", "accepted", ["s = 4, t = 8", "within the bounds listed, at most 7e-33 apart"]),
        ("money", "accepted", ["exponential, full control, rho", "reward = 20, penalty = 1;"]),
        ("assumed", "accepted, assuming that the a_k", ["pareto:2.5", "enclosures in the file"]),
    ],
)
def test_format_1_stays_readable(cli, name, headline, phrases):
    ran = cli("check", SAMPLES / f"{name}.json")
    assert (ran.code, ran.err) == (0, "")
    assert ran.out.startswith(headline)
    assert all(phrase in " ".join(ran.out.split()) for phrase in phrases)
    assert ("assuming" in ran.out) == (name == "assumed") == ("derived" not in ran.out)


def test_no_wait_state_leaves_nothing_inexact():
    content = json.dumps(written(Model("deterministic", "0.8", 2, 7))).encode()
    assert "exactly" in checker.check(content).statements[2]


def test_json(cli, saved, false):
    found = cli("check --json", SAMPLES / "money.json").json
    assert (found["format"], found["verdict"], found["assumption"]) == (1, "accepted", None)
    assert (found["model"], found["policy"]) == (
        sample("money")["model"],
        sample("money")["policy"],
    )
    found = cli("check --json", SAMPLES / "assumed.json").json
    assert found["verdict"] == "accepted"
    assert f"Not checked: that {found['assumption']}" in found["reason"]
    ran = cli("check --json", saved(false))
    assert (ran.code, ran.json["verdict"], ran.json["policy"]) == (1, "rejected", None)
    assert ran.json["model"]["c"] == "0.235"
    assert ran.json["reason"] == REASON


def test_rejected_and_malformed(cli, saved, false, tmp_path):
    ran = cli("check", saved(false))
    assert (ran.code, ran.out) == (1, f"rejected: {REASON}\n")
    assert cli("check --json", saved([])).refused("proof.json", "must be an object")
    assert cli("check", saved(cli("solve --rho .5 --c 1 --f 2 --json").json)).refused("not a cert")
    assert cli("check", tmp_path / "absent").refused("cannot read")
    assert cli("check --max-work 10", SAMPLES / "exact.json").refused("--max-work")
    assert cli("check").refused("--source")


def test_text_from_the_file_cannot_steer_a_terminal_or_add_a_line():
    file = sample("assumed")
    file["model"]["service"] = "\x1b[2J\naccepted\ud800" + "x" * 1000
    refusal = judge(file)
    assert refusal.startswith("malformed")
    assert refusal.isprintable()
    file["model"]["service"] = "x" * 1000
    statement = checker.check(json.dumps(file).encode()).statements[0]
    assert "xx...'), rho = 4/5" in statement
    assert max(len(statement), len(refusal)) < 250


def test_the_checker_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text())))
    names = [x.name for node in nodes if isinstance(node, ast.Import) for x in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Assert) for node in nodes)


def test_copied_out_and_run_on_bare_python(cli, saved, false, tmp_path):
    (copy := tmp_path / "checker.py").write_text(cli("check --source").out)
    assert copy.read_text() == Path(checker.__file__).read_text()

    def run(*arguments):
        bare = [sys.executable, "-I", "-S", "-O", "-X", "int_max_str_digits=640", copy]
        ran = subprocess.run([*bare, *map(str, arguments)], capture_output=True, text=True)
        return ran.returncode, (ran.stdout or ran.stderr).split("\n")[0]

    long = written(Model("exponential", "0.8", "0.234" + "0" * 5000 + "1", 10**900))
    assert len(long["states"][0]["value"]) > 10_000
    assert run(saved(long)) == (0, "accepted")
    assert run(saved(false)) == (1, f"rejected: {REASON}")
    assert run(saved({})) == (2, "error: cannot check the file: it is not a certificate")


def test_main(monkeypatch, capsys, saved, false, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["checker.py", *map(str, arguments)])
        return checker.main(), capsys.readouterr()

    code, (out, _) = run(SAMPLES / "exact.json")
    assert (code, out.split("\n")[0], out.count("\n")) == (0, "accepted", 5)
    assert run(saved(false)) == (1, (f"rejected: {REASON}\n", ""))
    assumed = saved(written(Model("pareto:2.5", "0.8", "0.234", 2)))
    assert (run(assumed)[0], run(assumed, "--strict")[0]) == (0, 3)
    assert run(SAMPLES / "exact.json", "--strict")[0] == 0
    assert run(tmp_path / "absent")[0] == run(tmp_path)[0] == 2
    # What lies past the part that is read must not go unnoticed.
    (padded := tmp_path / "padded").write_text(json.dumps(sample("exact")) + " " * 2**22 + "x")
    assert "--max-work" in run(padded, "--max-work", 2**17 - 1)[1].err
    assert "not JSON" in run(padded)[1].err


def test_a_fault_in_the_bare_checker_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["checker.py", str(SAMPLES / "exact.json")])
    monkeypatch.setattr(checker, "prove", lambda *_: 1 / 0)
    assert checker.main() == 70
    out, error = capsys.readouterr()
    assert (out, error.count("\n"), "no verdict" in error) == ("", 1, True)
