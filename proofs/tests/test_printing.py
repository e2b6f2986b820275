"""The printed proofs: true to the record, and fit to read."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sympy import Eq, Le, Lt

from proofs.__main__ import blocks, main
from proofs.kernel import When, converges, grows, k, parameter, total, variable
from proofs.notation import V, a, b, c, i, j, p, rho, t, x
from proofs.printing.latex import Latex
from proofs.printing.layout import Item
from proofs.printing.text import Text
from proofs.record import NAMES, load
from proofs.tactics import PHRASES


@pytest.mark.parametrize(
    ("formula", "lead", "text"),
    [
        (-1 + t - i >= 0, "For all integers i:", "t - i - 1 >= 0"),
        (parameter("y") > 0, "", "y > 0"),
        (variable("y") > 0, "For all real y:", "y > 0"),
        ((c > 0) >> (c - (t - 1) * c > 0), "If c > 0:", "c - c (t - 1) > 0"),
        (
            ((i >= 1) & (i < t)) >> (V(i) > x),
            "For all integers i and real x with 1 <= i < t:",
            "V(i) > x",
        ),
        (
            Eq(b(i, j), a(j + 1) / (rho * p(i))),
            "For all integers i, j:",
            "b_{i,j} = a_{j+1} / (rho p_i)",
        ),
        (total(a(k) + 1, 0, t) * c > 0, "", "c sum_{k=0..t} (a_k + 1) > 0"),
        (When(c > 1, 1, c) < (-c) ** t, "", "[1 if c > 1, else c] < (-c)^t"),
    ],
)
def test_a_formula_has_its_quantifiers_and_the_papers_notation(formula, lead, text):
    assert Text().statement(formula) == (lead, text)


def test_a_phrase_stands_only_for_its_own_formula(capsys):
    proof = load("beyond.better_than_used")
    leaves = PHRASES["leaves on arrival"]
    assert Text().show(~leaves(t + 1)) == "t + 1 does not leave on arrival"
    assert "arrival" not in Text().show(leaves(i).replace(Le, Lt))
    proof.show()
    load("beyond.bounded_residual").show()
    text = capsys.readouterr().out
    assert "i >= t' exactly when i leaves on arrival" in text
    assert "For all integers i such that i leaves on arrival:" in text
    assert "State i leaves on arrival if, and only if,\n" in text
    assert 'from "Stochastic order", assuming "ordered laws"' in text


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (total(x * a(k), 0, t).subs(x, V(k)), "sum_{l=0..t} a_l V(k)"),
        (total(a(parameter("k")), 0, t), "sum_{l=0..t} a_k"),
        (total(x * a(variable("l")), 0, t).subs(x, k), "sum_{l_2=0..t} k a_l"),
        (grows(b(i, k), 1).xreplace({i: k}), "b_{k,l} = O(l) for large l"),
        (converges(b(i, k)).xreplace({i: k}), "sum_{l>=0} |b_{k,l}| < infinity"),
        (parameter("tn") < 30, "tn < 30"),
        (a(When(i > t, i, 0)), "a_{[i if i > t, else 0]}"),
    ],
)
def test_nothing_is_printed_as_if_it_were_something_else(term, text):
    assert Text().show(term) == text


def test_a_line_of_text_does_not_break_inside_a_short_formula():
    for width in range(85, 100):
        lines = Text().document([Item(f"{'x' * width} c > 0 (1, 2) end")]).splitlines()
        assert any("c > 0" in line for line in lines)
        assert any("(1, 2)" in line for line in lines)


def test_a_proof_opens_with_its_statement_and_ends_with_all_that_it_rests_on(capsys):
    load("paper.lemma_3_ii").show()
    text = capsys.readouterr().out
    order = [
        'Assume "law" and "costs".',
        "For all integers i with i >= 0:",
        "0 <= V(i + 1) - V(i) <= min(c / (1 - rho), 1)",
        '"law": The a_k are probabilities',
        "\nIdea\n",
        "by (F4), (F4) [i := i + j] and (S2)",
        "\n        By induction on t - i.",
        "all j, whenever 0 <= t - i' < t - i.",
        "If 0 <= i < t, then for all integers k with k >= 1:",
        "by the induction hypothesis [i := i + 1, j := k - 1]",
        "taking means over the arrivals, by (S5.1), (F4), (F5) and (F1)",
        '\n"costs": Waiting and leaving',
        "Taken on trust: Z3 and FLINT; absolutely convergent series",
    ]
    places = [text.index(piece) for piece in order]
    assert places == sorted(places)


@pytest.fixture(scope="module")
def document():
    style = Latex()
    return style.document(blocks(style, NAMES))


def test_the_document_has_every_proof_and_each_cites_only_what_came_before(document):
    sections = document.split(r"\section{")[1:]
    assert len(sections) == len(NAMES) + 3  # the notation, the assumptions and the setting
    labels = []
    for section in sections:
        assert set(re.findall(r"\\ref{(.+?)}", section)) <= set(labels)
        labels += re.findall(r"\\label{(.+?)}", section)
        steps = set()
        for line in section.rpartition(r"\subsubsection*{Facts used}")[2].splitlines():
            steps.update(re.findall(r"^\\entry{.+?}{(\([SF][\d.]+\))}", line))
            if "see (" not in line:
                assert set(re.findall(r"\([SF][\d.]+\)", line)) <= steps, line
    assert len(set(labels)) == len(sections)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_document_compiles(document, tmp_path):
    (tmp_path / "proofs.tex").write_text(document)
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=batchmode", "proofs.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_the_command_writes_the_format_that_the_name_asks_for(tmp_path, monkeypatch):
    for name, start in {"one.tex": r"\documentclass", "one.txt": "Notation"}.items():
        monkeypatch.setattr(sys, "argv", ["proofs", "lemma_3_i", "--out", str(tmp_path / name)])
        main()
        text = (tmp_path / name).read_text()
        assert text.startswith(start)
        assert "Lemma 3(ii)" not in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["lemma_99"], "there is no proof 'lemma_99'"), (["theorem_2", "--out", "."], "error: ")],
)
def test_a_bad_argument_is_named(arguments, message, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["proofs", *arguments])
    with pytest.raises(SystemExit, match="2"):
        main()
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "proofs.theorem_2"]
    run = subprocess.run(
        command, cwd=Path(__file__).parents[2], stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, run.stderr) == (0, b"")
