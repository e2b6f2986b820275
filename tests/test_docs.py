"""The manual's examples are run, in an empty folder for each page.

`python` blocks are doctests. In `console` blocks, bash runs each `$` line, and the lines under
it are its output, with `...` for anything. With no such lines it must exit 0.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import exactq
from exactq import Limits, limits
from exactq.cli.flags import limit_flag
from tests import manual

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def failures(text):
    """What goes wrong in the examples of a page."""
    names, found = {}, []
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for language, block in BLOCK.findall(text):
        if language == "python":
            test = doctest.DocTestParser().get_doctest(block, names, "the page", None, 0)
            doctest.DocTestRunner(optionflags=FLAGS).run(test, out=found.append, clear_globs=False)
            names = test.globs
            continue
        for command, expected in COMMAND.findall(block):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            ran = subprocess.run(["bash", "-c", command], env=environment, text=True, **pipes)
            matches = doctest.OutputChecker().check_output(expected, ran.stdout, FLAGS)
            if not (matches if expected.strip() else ran.returncode == 0):
                found.append(f"$ {command}\n{ran.stdout}")
    return found


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = failures(page.read_text(encoding="utf-8"))
    assert not found, "\n".join(found)


def test_wrong_examples_are_caught():
    page = "```python\n>>> 1 + 1\n3\n```\n```console\n$ echo a\nb\n$ false\n$ echo ab\na...\n```\n"
    assert len(failures(page)) == 3


def anchors(page):
    """The names that GitHub gives to the headings of a page."""
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in headings]


def dead_links(page):
    links = re.findall(r"\]\(([\w./-]+\.\w+|(?=#))(?:#([^)]*))?\)", page.read_text("utf-8"))
    targets = [(page.parent / (name or page.name), anchor) for name, anchor in links]
    return [
        f"{target.name}#{anchor}"
        for target, anchor in targets
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert dead_links(page) == []


def test_dead_links_are_caught(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# 1. A `b`\n```\n# c\n```\n[](#1-a-b) [](a.md) [](a.md#c) [](#d) [](e.md)")
    assert dead_links(page) == ["a.md#c", "a.md#d", "e.md#"]


def unmentioned(page, words):
    text = (ROOT / page).read_text(encoding="utf-8")
    return [word for word in words if not re.search(rf"{re.escape(word)}(?![\w-])", text)]


def test_the_generated_reference_is_current():
    assert manual.PAGE.read_text(encoding="utf-8") == manual.reference(), "python -m tests.manual"


def test_the_references_are_complete():
    assert unmentioned("docs/api.md", exactq.__all__) == []
    assert unmentioned("README.md", [f"docs/{page.name}" for page in PAGES[1:]]) == []
    rows = [f"`{limit_flag(x)}` | {getattr(Limits(), x):,} |" for x in limits.MEANINGS]
    assert unmentioned("docs/limits.md", rows) == []
