"""Laws as users write them, rightly and wrongly."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactq import (
    Discrete,
    Erlang,
    ExactqError,
    Exponential,
    Hyperexponential,
    InputError,
    Laplace,
    Mixture,
    Model,
    PhaseType,
    Samples,
    Uniform,
    solve,
)
from exactq.service.registry import read_law
from tests.service.test_contract import IRRATIONAL, RATIONAL

x = sympy.Symbol("x")
MONEY = "--queue-cost 1 --wait-cost 0.3 --reward 10"


@pytest.fixture
def file(tmp_path):
    def write(content):
        (path := tmp_path / "law.txt").write_text(content)
        return path

    return write


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("discrete:1@0.5,2@0.4", "sum to 0.9"),
        ("discrete:1@1.5,2@-0.5", "-0.5"),
        ("discrete:-3@0.5,2@0.5", "-3"),
        ("discrete:0@1,2@0", "every service time is 0"),
        ("discrete:1,2", "TIME@PROB"),
        ("hyperexponential:0@1", "a mean is 0"),
        ("hyperexponential:1@0.33,2@0.33,3@0.33", "sum to 0.99"),
        ("uniform:-1,2", "-1"),
        ("uniform:3,2", "the longest time, 2,"),
        ("uniform:2,2", "use deterministic"),
        ("triangular:-1,1,2", "cannot be negative"),
        ("triangular:0,3,2", "the mode, 3,"),
        ("triangular:2,2,2", "use deterministic"),
        ("uniform:3", "LOW,HIGH"),
        ("lognormal:0", "sigma is 0"),
        ("weibull:-2", "shape is -2"),
        ("pareto:1", "alpha is 1"),
        ("pareto:1e-999", "above 1"),
        ("pareto", "pareto:ALPHA"),
        ("weibul:2", "did you mean weibull"),
        ("arrivals:0.5,0.25", "sum to 0.75"),
        ("arrivals:1", "a_0 is 1"),
        ("samples:nowhere.csv", "nowhere.csv"),
        ("phase-type:[0.5,0.4;-1,0;0,-1]", "sum to 0.9"),
        ("phase-type:[1,0;-1,-0.5;0,-1]", "row 1, column 2 of the matrix is -0.5"),
        ("phase-type:[1,0;-1,0;0,2]", "row 2, column 2 of the matrix is 2"),
        ("phase-type:[1,0;-1,1.25;0,-1]", "row 1 of the matrix sums to 0.25"),
        ("phase-type:[1,0,0;-2,1,0;0,-1,1;0,1,-1]", "never ends from phase 2"),
        ("phase-type:[1,0;-1,0]", "2 by 2"),
        ("mixture:(erlang:2)@0.5,(uniform:1,2)@0.5", "'erlang:2' has no time scale"),
        ("mixture:(arrivals:0.5,0.5)@1", "not a law of service times"),
        ("mixture:erlang:2@1", "(LAW)@PROB"),
        ("mixture:" + "(mixture:" * 60, "--max-depth"),
        ("laplace:2/(1+s)", "'2' at 0"),
        ("laplace:exp(-sqrt(s))", "mean time 'oo'"),
        ("laplace:exp(-s^2)", "alternate in sign"),
        ("laplace:sqrt(1-s)", "must be positive"),
        ("laplace:1/(1+1e9999*s)", "600 digits"),
        ("laplace:1/gamma(s+1e9)", "too large for gamma"),
        ("laplace:1/(1+s+s^2)", "not the transform"),
        ("laplace:(1+2*s)/(1+s)^3", "not the transform"),
        ("laplace:1/(1+s)+s^20*log(9-s)", "transform"),
        ("laplace:1/(1+\uff53*25)", "cannot read the transform"),
        ("laplace:1/(1+\n25*s)", "cannot read the transform"),
        ("laplace:9^9^9^9*s", "too large"),
        ("laplace:open('law.txt','w')", "cannot read the transform"),
        ("discrete:" + "1e999999@0," * 500 + "1@1", "--max-number-size"),
    ],
    ids=lambda text: text[:30],
)
def test_an_error_names_the_value(cli, text, words):
    assert cli("solve --rho 0.5 --c 0.3 --f 4 --service", text).refused(words)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Discrete([1, 2], [1]),
        lambda: Discrete([1, 2]),
        lambda: Discrete("1@1"),
        lambda: Samples([]),
        lambda: Samples(3),
        lambda: Samples([1, float("nan")]),
        lambda: Samples([1, 2], column="time"),
        lambda: PhaseType([1]),
        lambda: Mixture([3], [1]),
        lambda: Mixture([Erlang(2)], [1], means=[1, 2]),
        lambda: Laplace("1/(1+s)"),
        lambda: Laplace(sympy.S.One),
        lambda: Laplace(1 / (1 + x * sympy.Symbol("y"))),
        lambda: Laplace(sympy.besselj(0, x)),
        lambda: Laplace(sympy.Function("exp")(x)),
        lambda: Laplace(1 / (1 + sympy.I * x)),
    ],
)
def test_python_gets_our_own_error(make):
    with pytest.raises(InputError):
        make()


def test_lists_pairs_dicts_and_arrays_mean_the_same():
    forms = [([1, 3], [0.25, 0.75]), ({1: "1/4", 3: 0.75},), (np.array([[1, 0.25], [3, 0.75]]),)]
    assert {str(Discrete(*form)) for form in forms} == {"discrete:1@0.25,3@0.75"}
    assert {Hyperexponential(*form).mean for form in forms} == {Fraction(5, 2)}
    assert Discrete([3, 1, 3, 9], [0.5, 0.25, 0.25, 0]) == Discrete(*forms[0])
    assert Samples(np.array([0.1, 0.3])).mean == Fraction(1, 5)
    for matrix in (np.array([[-1.0, 1], [0, -2]]), sympy.Matrix([[-1, 1], [0, -2]])):
        assert PhaseType(np.array([1, 0]), matrix) == read_law("phase-type:[1 0; -1 1; 0 -2]")


@pytest.mark.parametrize(
    ("law", "plain"),
    [
        (Hyperexponential({3: 1}), Exponential()),
        (PhaseType([1, 0], [[-2, 1], [0, -1]]), Exponential()),
        (Mixture({"weibull:1": 0.5, Exponential(): 0.5}), Exponential()),
        (Laplace(1 / (1 + sympy.sqrt(2) * x)), Exponential()),
        (Laplace((1 + 0.1 * x) ** -2), Erlang(2)),
        (PhaseType([1, 0], [[-5, 5], [0, -5]]), Erlang(2)),
        (Mixture(["exponential"] * 2, [0.9, 0.1], [1, 10]), Hyperexponential({1: 0.9, 10: 0.1})),
    ],
    ids=str,
)
def test_a_law_in_disguise_gives_the_same_fractions(law, plain):
    ours, theirs = (solve(Model(service, "0.8", "0.234", 7)) for service in (law, plain))
    assert ours.value(6).exact is not None
    assert ours.value(6).exact == theirs.value(6).exact
    assert ours.arrival_value(6).exact == theirs.arrival_value(6).exact
    assert law.memoryless == plain.memoryless


def test_a_time_scale_gives_the_service_rate(cli):
    ran = cli(f"solve --service uniform:1,3 --arrival-rate 0.4 {MONEY} --json")
    assert (ran.json["model"]["rho"], ran.json["model"]["f"]) == ("4/5", "5")
    assert cli(f"solve --service uniform:1,3 --arrival-rate 0.6 {MONEY}").refused(
        "overloaded", "0.6"
    )
    assert cli(f"solve --service weibull:2 --arrival-rate 0.4 {MONEY}").refused("--service-rate")
    assert Mixture([Uniform(1, 3), Erlang(2)], [0.5, 0.5], [None, 4]).mean == 3


def test_samples_are_the_empirical_law(cli, file):
    path = file("Desk 4\nwait;service time\n9;0,5\n7;2\n8;2\n6;3,5\n")
    line = f"solve --arrival-rate 0.4 {MONEY} --json --service"
    measured = cli(line, f"samples:{path}").json
    assert measured["states"] == cli(line, "discrete:0.5@1/4,2@1/2,3.5@1/4").json["states"]
    assert (
        read_law(measured["model"]["service"])
        == Samples([2, 0.5, 3.5, 2])
        == Samples(path, column=2)
    )


def test_a_negative_sample_is_named_with_its_row(file):
    with pytest.raises(InputError, match=r"row 3: the service time -0\.25 is negative"):
        Samples(file("time\n1\n-0.25\n"))


@pytest.mark.parametrize(
    "content",
    [
        "0.25,0.75\n-2,1\n0,-0.5\n",
        "-2 1\n0 -1/2\n\n1/4 3/4\n",
        "alpha,first,second\n0.25,-2,1\n0.75,0,-0.5\n",
        "-2,1,0.25\n0,-0.5,0.75\n",
        "2\n0.25 0.75\n-2 1\n0 -0.5\n",
        "0,1\n0.25,0.75\n-2.0,1.0\n0.0,-0.5\n",
        '"","V1","V2"\n"1",0.25,0.75\n"2",-2,1\n"3",0,-0.5\n',
        "row,a,b\nalpha,0.25,0.75\n1,-2,1\n2,0,-0.5\n",
        "0.25,0.75,0\n-2,1,1\n0,-0.5,0.5\n0,0,0\n",
        ",0,1\n0,0.25,0.75\n1,-2.0,1.0\n2,0.0,-0.5\n",
        "0.25\n0.75\n-2 1\n0 -0.5\n",
        "alpha = [0.25 0.75];\nS = [-2 1; 0 -0.5];\n",
        '{"alpha": [[0.25, 0.75]], "A": [[-2, 1], [0, -0.5]], "t": [1, 0.5]}',
        '{"initial": [0.25, 0.75], "rates": [[-2, 1], [0, -0.5]]}',
    ],
)
def test_phase_type_layouts(file, content):
    law = read_law(f"phase-type:{file(content)}")
    assert law == read_law(str(law)) == PhaseType([0.25, 0.75], [[-2, 1], [0, -0.5]])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("-2,1\n0,-0.5\n", "no initial vector"),
        ("0.25,0.75\n", "one row"),
        ("0.25,0.75\n2,1\n0,-0.5\n", "law.txt': row 1, column 1 of the matrix is 2"),
    ],
)
def test_a_faulty_phase_type_file(file, content, words):
    with pytest.raises(InputError, match=words):
        PhaseType(file(content))


PIECES = [*",;:@()[]*/^-. \0\n?=s0129", "1e9", "1e-999", "1e999999999", "nan", "\u0663", "exp(", ""]


@st.composite
def damaged_laws(draw):
    text = draw(st.sampled_from(RATIONAL + IRRATIONAL))
    edits = st.tuples(st.integers(0, 80), st.integers(0, 3), st.sampled_from(PIECES))
    for back, cut, piece in draw(st.lists(edits, min_size=1, max_size=3)):
        at = len(text) - back % (len(text.partition(":")[2]) + 2)
        text = text[:at] + piece + text[at + cut :]
    return text


@settings(max_examples=200)
@given(damaged_laws())
def test_damaged_text_gives_a_law_or_one_line(text):
    try:
        law = read_law(text)
    except ExactqError as error:
        law, message = None, str(error)
    assert message.isprintable() if law is None else read_law(str(law)) == law


def test_naming_a_law_loads_no_heavy_library():
    program = (
        "import sys; from exactq.service.registry import read_law; read_law('weibull:2');"
        "read_law('samples:[1,2]'); print({'sympy', 'numpy', 'mpmath'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
