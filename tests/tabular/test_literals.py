"""What printed brackets and calls stand for."""

import pytest

from exactq import InputError
from exactq.tabular.parse.printed.literals import Literal
from exactq.tabular.table import Table


def value_of(text):
    return Literal(text.split("\n"), 0, 0, Table("'f'")).value()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[ ...\n0 1 ...\n2 ...\n]", ["0", "1", "2"]),
        ("[0, 1,\n 2; 3, 4, 5]", [["0", "1", "2"], ["3", "4", "5"]]),
        ("[0:2]", ["0", "1", "2"]),
        ("[0:45, 1:30]", ["0:45", "1:30"]),
        ("{1:30, 2:0:03:25}", {"1": "30", "2": "0:03:25"}),
        ("{(0, 1): Fraction(1, 3)}  # b", {("0", "1"): "1/3"}),
        ("Dict(0 => 1.5)", {"0": "1.5"}),
        ("defaultdict(<class 'float'>, {0: 1.5})", {"0": "1.5"}),
        ("array([5, 7], dtype='timedelta64[ms]')", ["5 ms", "7 ms"]),
        ("list(c(1L, NA_real_), s = 2)", {"s": "2", "": [["1", "NA"]]}),
        ("matrix(c(1, 2, 3, 4), nrow = 2)", [["1", "3"], ["2", "4"]]),
        ("matrix(c(1:4), ncol = 2, byrow = TRUE)", [["1", "2"], ["3", "4"]]),
        ('structure(c(5, 7), class = "difftime", units = "mins")', ["5 mins", "7 mins"]),
        ('structure(c(5, 7), names = c("a", "b"))', {"a": "5", "b": "7"}),
        ("[tensor(0.5, dtype=torch.float64)]", ["0.5"]),
        ("factor(c(1, 0), levels = c(0, 1))", ["1", "0"]),
        ("zeros(12)", "zeros(...)"),
    ],
)
def test_a_literal_gives_its_data(text, value):
    assert value_of(text) == value


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[0. 1. 2. ...\n 7. 7. 7.]", "leaves out"),
        ("matrix(c(1, 2, 3), nrow = 2)", "declares 2"),
        ('structure(c(5, 7), names = "a")', "declares 1"),
        ("{1: 2, 1: 3}", "twice"),
    ],
)
def test_a_literal_that_hides_an_entry_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        value_of(text)
