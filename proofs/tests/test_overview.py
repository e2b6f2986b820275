"""The pages in front of the proofs cover them all, and say truly what each rests on."""

import re

from proofs.printing import overview
from proofs.printing.latex import Latex
from proofs.printing.overview import RESULTS, rests_on
from proofs.printing.text import Text
from proofs.record import NAMES, load

# Each is a step inside one result, and is not stated there.
LEMMAS = {
    "solver.comparison",
    "beyond.residual_tails",
    "beyond.stochastic_order",
    "beyond.tail_product",
}


def number(proof):
    return next(n for n, result in enumerate(RESULTS, 1) if proof in result.proofs)


def test_each_proof_belongs_to_one_result_or_is_a_lemma():
    listed = [name for result in RESULTS for name in result.proofs]
    assert sorted([*listed, *LEMMAS]) == sorted(NAMES)


def test_each_result_rests_only_on_those_before_it():
    for place, result in enumerate(RESULTS, 1):
        assert all(earlier < place for earlier in rests_on(result)), result.title


def test_what_a_result_rests_on_comes_from_the_record():
    cited = rests_on(RESULTS[number("beyond.worst_service") - 1])
    assert {number("beyond.concave"), number("paper.theorem_2")} <= set(cited)
    assert number("paper.equation_8") not in cited


def test_each_hypothesis_is_named_and_explained():
    text = " ".join(Text().document(overview.pages(Text())).split())
    assert 'Hypotheses: "law", "costs", "second law" and "heavier". Rests on R' in text
    assert re.search(r'for some parts, [^.]*"bounded residual"', text)
    for name in {name for result in RESULTS for name in result.proofs}:
        assert all(f'"{h.name}": ' in text for h in load(name).hypotheses if not h.defines)
    assert "$" not in text


def test_marked_words_are_set_as_text_and_as_latex():
    words = "*So* 5% of $ceil[c* / rho] <= sum_{k=1..n} T_hat_k$"
    assert Text().marked(words) == "So 5% of ceil[c* / rho] <= sum_{k=1..n} T_hat_k"
    assert Latex().marked(words) == (
        r"\emph{So} 5\symbol{37} of "
        r"$\lceil c^* / {\rho}\rceil  \le  \sum_{k=1}^{n} {\widehat{T}}_k$"
    )
