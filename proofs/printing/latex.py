"""Blocks as a LaTeX article."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import ClassVar

from proofs.printing.layout import Block, Heading, Layout, listed
from proofs.sources import Source

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[a4paper,margin=24mm]{geometry}
\usepackage{amsmath,amssymb}
\usepackage[hidelinks]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt plus 1pt}
\setlength{\lineskip}{3pt}
\setlength{\lineskiplimit}{2pt}
\setcounter{tocdepth}{1}
\interlinepenalty=2000
\relpenalty=900
\binoppenalty=1200
\raggedright
\raggedbottom
% \entry{indent}{label}{text}
\newcommand{\entry}[3]{{\leftskip=#1\leavevmode\llap{\makebox[3.5em][l]{#2}}#3\par}}
% A section that would begin in the last lines of a page moves to the next.
\newcommand{\room}{\par\vskip9\baselineskip\penalty0\vskip-9\baselineskip\vskip0pt}
\newcommand{\formula}[1]{$\displaystyle #1$}
\newcommand{\reason}[1]{\nobreak\hfill\penalty50\hskip1.5em\null\nobreak\hfill{\footnotesize #1}}
\title{Machine-checked proofs for the smart customer, from exactq}
\author{}
\date{}
\begin{document}
\maketitle
\vspace{-5em}
"""
# On one page, so that a second run of LaTeX moves no section.
_CONTENTS = r"\clearpage{\small\setlength{\parskip}{-9.5pt}\tableofcontents}\clearpage"
_GREEK = "rho theta kappa phi Phi alpha beta gamma Gamma".split()
_LONG = 120  # with more source text than this, a fraction or a reason may need two lines

# In prose, a word is mathematics if it is a lone letter, a Greek name, a sign or a term.
_SYMBOL = rf"(?:[B-HJ-Zb-z]|{'|'.join(_GREEK)})"
_TERM = re.compile(
    rf"[(-]*\d?{_SYMBOL}['*]?\)*|.*[_^=<>].*|[-+/]|\.\.\.|[(-]*[A-Za-z]+\(.*|.*rho.*|.*\)\(.*"
)
_WORD = r"(?<![A-Za-z])([A-Za-z]+_(hat|other)|[A-Za-z]{2,})"  # a name of more than one letter
# In a typed formula, once its words are set: sums, rounding, logarithms and wide gaps.
_TYPED = {
    r"{\\operatorname{sum}}_{([^{}]+?)\.\.([^{}]+)}": r"\\sum_{\1}^{\2}",
    r"{\\operatorname{sum}}": r"\\sum",
    r"{\\operatorname{ceil}}\[(.+?)]": r"\\lceil \1\\rceil ",
    r"{\\ln}": r"\\ln ",
    r" {3,}": r"\\qquad ",
}
_PART = re.compile(r"\([a-g]\)|\d+\([a-g]\).*")  # as in Theorem 5(a)


class Latex(Layout):
    names: ClassVar = Layout.names | {name: rf"\{name}" for name in [*_GREEK, "exp", "ln"]}
    signs: ClassVar = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge"}
    brackets: ClassVar = {
        "base": r"\left( {} \right)",
        "floor": r"\left\lfloor {} \right\rfloor",
        "ceiling": r"\left\lceil {} \right\rceil",
        "Least": r"\min\bigl\{ {} \bigr\}",
    }
    infinity = r"\infty"

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def words(self, words: str) -> str:
        return rf"\text{{{words}}}\penalty600 "

    def name(self, name: str) -> str:
        if name in self.names or len(name) == 1:
            return str(self.names.get(name, name))
        if name.endswith("'"):
            return f"{self.name(name[:-1])}'"
        stem, _, suffix = name.rpartition("_")
        if suffix == "hat":
            return rf"\widehat{{{self.name(stem)}}}"
        if suffix == "star":
            return f"{{{self.name(stem)}^*}}"
        if stem in _GREEK or len(stem) == 1 or stem.endswith("_star"):
            return rf"{{{self.name(stem)}_{{\mathrm{{{suffix}}}}}}}"
        return rf"\operatorname{{{name}}}".replace("_", r"\_")

    def script(self, base: str, mark: str, script: str) -> str:
        return f"{base}{mark}{{{script}}}"

    def quotient(self, top: str, bottom: str, several_below: bool) -> str:
        if max(len(top), len(bottom)) > _LONG:
            return super().quotient(top, bottom, several_below)
        return rf"\frac{{{_bare(top)}}}{{{_bare(bottom)}}}"

    def series(self, index: str, low: str, high: str | None) -> str:
        return rf"\sum_{{{index}={low}}}^{{{high or self.infinity}}}"

    def quoted(self, name: str) -> str:
        return f"``{self.prose(name)}''"

    def reference(self, source: Source) -> str:
        return rf"Section~\ref{{{_key(self.prose(source.title))}}}, {self.prose(source.title)}"

    def sections(self, sources: list[Source]) -> str:
        numbers = listed(rf"\ref{{{_key(self.prose(source.title))}}}" for source in sources)
        return f"Sections~{numbers}" if len(sources) > 1 else f"Section~{numbers}"

    def marked(self, text: str) -> str:
        pieces = enumerate(text.split("$"))  # every other one is a formula
        return "".join(
            self.math(self.typed(x)) if n % 2 else re.sub(r"\*(.+?)\*", r"\\emph{\1}", _escaped(x))
            for n, x in pieces
        )

    def prose(self, text: str) -> str:
        words = re.sub(r"(?<!\.)([.,:;]+)(?=\s|$)", r" \1", text.replace("...", " ... ")).split()
        kinds = [
            bool(_TERM.fullmatch(x)) and not _PART.fullmatch(x) and "`" not in x for x in words
        ]
        # A number is mathematics if it stands next to a sign.
        signs = [False, *(bool(re.fullmatch("[-+/=<>]+", x)) for x in words), False]
        for n, word in enumerate(words):
            kinds[n] |= (signs[n] or signs[n + 2]) and bool(re.fullmatch(r"[(-]*(\d+|\w)\)*", word))
        # A comma or a number inside the brackets of a formula belongs to it.
        depth = 0
        for n, word in enumerate(words):
            kinds[n] |= depth > 0 and not word.isalpha()
            depth = max(depth + word.count("(") - word.count(")"), 0) if kinds[n] else 0
        runs = []
        for is_math, run in groupby(zip(words, kinds, strict=True), key=lambda x: x[1]):
            text = " ".join(word for word, _ in run)
            runs.append(self.math(self.typed(text)) if is_math else _escaped(text))
        return re.sub(r" (?=[.,:;])", "", " ".join(runs))

    def typed(self, formula: str) -> str:
        formula = re.sub(_WORD, lambda x: f"{{{self.name(x[0])}}}", formula)
        formula = re.sub(r"(?<=_){\\operatorname{(\w\w)}}", r"{\1}", formula)
        for old, new in {"<=": r"\le ", ">=": r"\ge ", "...": r"\dots ", "*": "^*"}.items():
            formula = formula.replace(old, new)
        for pattern, new in _TYPED.items():
            formula = re.sub(pattern, new, formula)
        return formula

    def document(self, blocks: Iterable[Block]) -> str:
        """The table of contents comes before the first numbered section."""
        front, first, rest = "\n".join(map(_block, blocks)).partition(r"\room\section{")
        return f"{_PREAMBLE}{front}{_CONTENTS}\n{first}{rest}\n\\end{{document}}\n"


def _block(block: Block) -> str:
    if isinstance(block, Heading) and block.level == 1:
        plain = re.sub(r"[\\${}]", "", block.text).replace("_", "").replace("^", "")
        title = rf"\texorpdfstring{{{block.text}}}{{{plain}}}"
        return rf"\room\section{{{title}}}\label{{{_key(block.text)}}}"
    if isinstance(block, Heading):
        command = "subsubsection" if block.level else "section"
        return rf"\{command}*{{{block.text}}}"
    if not (block.lead or block.formula):  # a note in small type
        return rf"{{\footnotesize {block.reason}\par}}"
    clauses = [rf"\formula{{{clause}}}" for clause in block.formula.splitlines()]
    gap = r"\\*\hspace*{2em}" if len(clauses) > 1 else r"\hskip1em\relax"
    text = gap.join(filter(None, [block.lead, *clauses]))
    if block.reason:
        short = len(block.reason) < _LONG  # it then moves to the next line whole
        text += rf"\reason{{\mbox{{{block.reason}}}}}" if short else rf"\reason{{{block.reason}}}"
    label = r"\quad$\bullet$" if block.label == "*" else block.label
    entry = rf"\entry{{{3.5 * (block.depth + bool(label))}em}}{{{label}}}{{{text}}}"
    # A remark stays on the page of the step that it explains.
    return entry if label or block.formula else rf"{entry}\nopagebreak[3]"


def _bare(text: str) -> str:
    """Without a pair of brackets around the whole of it."""
    depth = 0
    for place, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return text[1:-1] if 0 < place == len(text) - 1 else text
    return text


def _escaped(text: str) -> str:
    text = re.sub(r"[\\&%$#_{}^~]", lambda x: rf"\symbol{{{ord(x[0])}}}", text)
    return re.sub("`(.+?)`", r"\\texttt{\1}", text)


def _key(title: str) -> str:
    return re.sub(r"\W+", "-", title)
