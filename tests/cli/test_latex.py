"""Tables of long text fit on a page."""

from exactq.formats import latex


def test_each_model_heads_its_rows_and_long_text_is_split_into_pages():
    models = ["exponential, rho = 0.8, c = 7/30"] * 30 + ["erlang:2, rho = 0.5"] * 2
    ids = [f"claim {k}" for k in range(32)]
    text = latex.table([["model", *models], ["id", *ids], ["scope", *["word " * 20] * 32]])
    pages = text.split("\n\n")
    first = r"\multicolumn{2}{l}{exponential, $\rho = 0.8$, $c = 7/30$}"
    assert [page.count(first) for page in pages] == [1, 1]
    assert pages[1].count(r"\multicolumn{2}{l}{erlang:2, $\rho = 0.5$}") == 1
    assert [line.partition(" & ")[0] for line in text.splitlines() if "word" in line] == ids


def test_numbers_stay_in_one_table():
    assert latex.table([["i", *map(str, range(100))]]).count(r"\begin{tabular}") == 1


def test_a_files_name_stays_text():
    typeset = latex.typeset_model("samples:a$rho.txt, rho = 0.8, f = 7")
    assert typeset == r"samples:a\$rho.txt, $\rho = 0.8$, $f = 7$"
