import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import InputError, LimitError, Limits, PhaseType
from exactq.tabular.cells import text_value
from exactq.tabular.logs.measured import measured
from exactq.tabular.logs.source import file_table
from exactq.tabular.matrix import read_rows
from exactq.tabular.reading import Reading
from tests.tabular.makers import archive, saved, workbook

TIMES = [Fraction(1, 10), Fraction(5, 2), Fraction(3)]
LAW = [[Fraction(1, 4), Fraction(3, 4)], [-2, 1], [0, Fraction(-1, 2)]]


def read_times(path, reading):
    """The distinct times in a file, in their order."""
    found = measured(file_table(path, reading))
    return [key * found.tick for key in found.weights]


@pytest.fixture(scope="module")
def read(saved):
    def call(content, reader=read_times, **options):
        return reader(saved(content), Reading(**options))

    return call


def declaring(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


COLUMNS = [
    "0.1\n2.5\n3",
    "0.1 2.5 3",
    "customer,duration\n1.0,0.1\n2.0,2.5\n3.0,3\n",
    "service time\r0,1\r2,5\r3\r",
    "1.0D-01\n5/2\n\uff13\n",
    'id,minutes,who\n7,.1,Ann\n9,2.5,"Bo, ""B""\n2"\n12,3.,Cy\nTotal,5.6,\n',
    "sep=;\nNr;Dauer\n1;0,1\n2;2,500\n3;3\n",
    "# from 2024\nTimes\n\nid  service time\n1   0.1\n2   2.5\n3   3\n",
    "day,time\n2024-01-01,0.1\n2024-01-02,2.5\n2024-01-03,3\n",
    ",0\n0,0.1\n1,2.5\n2,3\n",
    "```csv\nt\n0.1\n2.5\n3\n```\n",
    "時間\n0.1\n2.5\n3\n".encode("cp932"),
    "t\n0.1\n2.5\n3\n".encode("utf-32"),
    '{"unit": "s", "times": [0.1, 2.5, 3]}',
    '[{"id": 1, "ms": 0.1}, {"id": 2, "ms": "2.5"}, {"id": 3, "ms": 3}]',
    saved(np.save, [0.1, 2.5, 3]),
    saved(np.save, np.array([0.1, 2.5, 3], np.float32)),
    saved(np.save, np.array([[0.1], [2.5], [3]], np.float32)),
    archive("t.npy", saved(np.save, [0.1, 2.5, 3])),
    workbook(notes=[["Read me"]], data=[["t"], [0.1], [2.5], ["3"]]),
]


@pytest.mark.parametrize("content", COLUMNS, ids=range(len(COLUMNS)))
def test_one_column(read, content):
    assert read(content) == TIMES


def test_rows_are_numbered_as_an_editor_shows_them(read):
    with pytest.raises(InputError, match="row 7"):
        read('Title\n\nt,note\n1.5,"a\nb"\n\n-2,c\n')


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.5-100", "point", Fraction(15, 10**101)),
        ("\u22121,5E+3", "comma", -1500),
        ("1\xa0234,5", "comma", Fraction(2469, 2)),
        ("1,234.5", "point", Fraction(2469, 2)),
        ("np.float64(0.1)", "point", Fraction(1, 10)),
        ("2.5*^-3", "point", Fraction(1, 400)),
        ("1//3", "point", Fraction(1, 3)),
        pytest.param("0." + "3" * 5000, "point", Fraction(10**5000 // 3, 10**5000), id="long"),
    ],
)
def test_spellings(text, mark, value):
    assert text_value(text, mark) == value


@given(st.lists(st.floats(0, allow_infinity=False), min_size=2, unique=True), st.booleans())
def test_any_double_comes_back(read, values, commas):
    text = "id;took\n" + "".join(f"{n};{x:.16e}\n" for n, x in enumerate(values))
    assert [float(x) for x in read(text.replace(".", ",") if commas else text)] == values


@pytest.mark.parametrize(
    ("content", "option", "settled", "expected"),
    [
        ("a,b\n1.5,2\n3,4\n", "column", "B", [2, 4]),
        ("1.5,2\n3,4\n", "column", "2", [2, 4]),
        ("1,5\n2,5\n", "decimal", "comma", [1.5, 2.5]),
        ("t\n1,500\n2,250\n", "decimal", "point", [1500, 2250]),
        ("t\n1.500\n2,5\n", "decimal", "comma", [1500, 2.5]),
        (workbook(one=[[1.5]], two=[[2.5]]), "sheet", "TWO", [2.5]),
        (b"\xff\xfe1", "encoding", "utf-16", None),
    ],
    ids=range(7),
)
def test_what_is_ambiguous_names_its_option(read, content, option, settled, expected):
    with pytest.raises(InputError, match=f"`{option}"):
        read(content)
    if expected:
        assert read(content, **{option: settled}) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("t\nabout 1.5\n2\n", "row 2"),
        ("n/a\n2\n", "row 1"),
        ("t\n#DIV/0!\n2\n", "row 2"),
        ("t\n*****\n2\n", "row 2"),
        ("t\n1\nNaN\n", "row 3"),
        ("id,t\n1,0.5\n2,\n3,4\n", "row 3"),
        ("id,t\n1,0.5\n2,\n", "row 3"),
        ("customer,time\n1,\n2,\n3,\n", "row 2"),
        ("t = [1]\nt = [2]", "several columns"),
        ("t\n1/0\n", "row 2"),
        ("t\n0.5\n2,5\n", "row 3"),
        ("t =\n  1.0e+03 *\n 0.5\n 0.7\n", "MATLAB"),
        ("[1,\n2,", "cut short"),
        ('{"t": [1], "t": [2]}', "twice"),
        ("[" * 100_000, "nested"),
        (pickle.dumps([1.5]), "pickle"),
        (saved(np.save, np.array([{}])), "pickle"),
        (saved(np.save, [1.5])[:-3], "not a readable"),
        (saved(np.save, ["1"])[:-1] + b"\x7f", "not a readable"),
        (archive("t.csv", "1"), "zip archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\3", "save it as CSV"),
    ],
    ids=range(21),
)
def test_nothing_is_dropped_or_guessed(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (archive("t.npy", bytes(3 << 20)), "file_size="),
        (b"1" * (2 << 20), "file_size="),
        (declaring((10**12,)), "states="),
        (declaring((10**12, 0)), "states="),
        (archive("t.npy", declaring((900, 900, 900))), "work="),
        ("1\n" * 2000, "states="),
        ("1e999999999\n", "work="),
        ("1e999999\n" * 900, "work="),
    ],
    ids=range(8),
)
def test_limits(read, content, option):
    with Limits(file_size=1, states=1000), pytest.raises(LimitError, match=option):
        read(content)


def test_a_workbook_of_endless_markup_is_refused_unparsed(read):
    content = archive("[Content_Types].xml", b"<c/>" * 1000)
    with Limits(work=1000), pytest.raises(LimitError, match="markup"):
        read(content)


LAWS = [
    ",0,1\n0,0.25,0.75\n1,-2.0,1.0\n2,0.0,-0.5",
    '{"alpha": [0.25, 0.75], "T": [[-2, 1], [0, -0.5]], "t": [1, 0.5]}',
    '{"exit": [1, 0.5], "Q": [[-2, 1], [0, -0.5]], "prob": [0.25, 0.75]}',
    "% fitted\nn = 2;\nalpha = [0.25 0.75];\nS = [-2 1; 0 -0.5];\n",
    "S = [-2 1\n 0 -0.5]\nalpha = [1/4; 3/4]",
    "alpha: [0.25,\n  0.75]\nS: [[-2, 1],\n    [0, -0.5]]\n",
    "[0.25 0.75;-2 1;0 -0.5]",
    "     [,1] [,2]\n[1,] 0.25 0.75\n[2,] -2 1\n[3,] 0 -0.5\n",
    "1/4,3/4\n-2,1\n0,-1/2\n",
    "Fit of run 3\nalpha\n0.25 0.75\n\nS\n-2 1\n0 -0.5\n",
    "alpha;0,25;0,75\nS;-2;1\n;0;-0,5\n",
    "[[0.25, 0.75], [-2, 1], [0, -0.5]]",
    "[[0.25, 0.75], [[-2, 1], [0, -0.5]]]",
    '{"T": [[-2, 1], [0, "-1/2"]], "name": "x", "alpha": ["1/4", 0.75]}',
    saved(np.savez, S=np.array(LAW[1:], float), alpha=np.array(LAW[:1], float).T),
    workbook(law=[[None, *map(float, row)] for row in LAW]),
]


@pytest.mark.parametrize("content", LAWS, ids=range(len(LAWS)))
def test_a_vector_and_a_matrix(read, content):
    assert read(content, read_rows) == LAW


def test_no_row_is_lost_below_a_standing_vector(read):
    assert read("0.25\n0.75\n-2 1\n0 -0.5", read_rows) == [[0.25], [0.75], *LAW[1:]]


def test_a_frame_of_labels_alone_has_no_rows(read):
    with pytest.raises(InputError, match="no rows"):
        read(",0\n0,x", read_rows)


def test_a_phase_type_law_may_hold_other_values(saved):
    law = PhaseType(saved('{"name": "two", "alpha": [1, 0], "S": [[-2, 2], [0, -2]]}'))
    assert law.mean == 1
    assert PhaseType(saved('{"x": [-4], "y": [1]}')).mean == Fraction(1, 4)


def test_one_phase(read):
    assert read('{"S": [[-2]], "alpha": [1]}', read_rows) == [[1], [-2]]


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(COLUMNS + LAWS))
    content = bytearray(content.encode() if isinstance(content, str) else content)
    pieces = st.sampled_from([bytes([x]) for x in b'\n,;\t "[]{}#.-e/0:']) | st.binary(max_size=3)
    for at, cut, piece in draw(st.lists(st.tuples(st.integers(0), st.integers(0, 3), pieces))):
        at %= len(content) + 1
        content[at : at + cut] = piece
    return bytes(content)


@settings(max_examples=100)
@given(damaged(), st.sampled_from([read_times, read_rows]))
def test_a_damaged_file_gives_numbers_or_one_line(read, content, reader):
    try:
        outcome = read(content, reader)
    except InputError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert outcome.isprintable()
    else:
        assert all(isinstance(x[-1] if reader is read_rows else x, Fraction) for x in outcome)
