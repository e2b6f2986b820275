"""A law that the checker can derive is not taken on trust, however it is written."""

import math
import subprocess
import sys
from fractions import Fraction
from itertools import product

import pytest

from exactq import Model, evaluate
from exactq.certificate import checker
from tests.certificate.support import SAMPLES, judge, sample, written
from tests.sweeps.support import Trap


def forged(service):
    """The a_k and the value of exponential service, under another law's name."""
    (file := sample("capital_letter"))["model"]["service"] = service
    return file


@pytest.mark.parametrize(
    "service",
    [
        *"Deterministic DETERMINISTIC deterministic. determinstic det D (deterministic)".split(),
        *"Erlang:2 erlang2 erlang(2) GAMMA:2 phase_type:[1;-1] phasetype:[1;-1] Weibull:1".split(),
        *"samples:[1] samples:times.csv weibull:1 weibull:1.0 weibull:2/2 weibull:1e0".split(),
        *"lognormal:0 pareto:1 pareto:inf lognormal Laplace:exp(-s) laplace:exp(-x)".split(),
        *["", " ", ":", " deterministic", "deterministic ", "deter ministic", "erlang :2"],
        *[
            "deterministic\n",
            "deterministic service",
            "deter, always 1",
            "weibull: 1",
            "own:\x1b[2Kdeterministic",
        ],
        "d\N{CYRILLIC SMALL LETTER IE}terministic",
        "\N{FULLWIDTH LATIN SMALL LETTER D}eterministic",
        "deterministic\N{ZERO WIDTH SPACE}",
        "erlang\N{FULLWIDTH COLON}2",
        "weibull:\N{ARABIC-INDIC DIGIT ONE}",
        "mixture:(deterministic)@1",
        "mixture: (deterministic)*1@1",
        "mixture:(Deterministic)*1@1",
        "mixture:((deterministic))*1@1",
        "mixture:(deterministic)*1@1,",
        "mixture:(mixture:(deterministic)*1@1)*1@1",
        "mixture:(deterministic)*1@1,(pareto:2)*1@0",
        "mixture:(deterministic)*1@1/2,(weibull:1)*1@1/2",
        "laplace:exp(-s)+0*log(-1)",
        "laplace:__import__('os')",
        "laplace:" + "-" * 2000 + "s",
    ],
    ids=ascii,
)
def test_another_spelling_is_refused(service):
    assert judge(forged(service)).startswith("malformed")


@pytest.mark.parametrize(
    "service",
    [
        "mixture:(deterministic)*1@0.999,(pareto:2)*1@0.001",
        "mixture:(deterministic)*1@0.999,(mine)*1@0.001",
        "mixture:(laplace:exp(-s))*1@1",
        "laplace:exp(-s)",
        "laplace:E**(-pi*s)",
        "laplace:cosh(s)-sinh(s)",
        "laplace:1/(1+s)**2",
        "laplace:1/(-1-s)**2",
        "laplace:1/sqrt(1+2*s)",
        "laplace:(1-exp(-s))/s",
        "laplace:1/(1+s)*(1-1/10**40)+exp(-s)/10**40",
    ],
)
def test_listed_counts_must_fit_what_is_known_of_the_law(service):
    assert judge(forged(service)).startswith("rejected: the law stated has an a_")


@pytest.mark.parametrize("transform", ["1/(1+s)", "1/(1+pi*s)", "exp(-log(1+s))"])
def test_true_counts_fit_their_transform(transform):
    assert judge(forged(f"laplace:{transform}")).startswith("accepted, assuming")


@pytest.mark.parametrize(
    "transform",
    [
        "exp(1-sqrt(1+2*s))",
        "1/cosh(sqrt(s))",
        "tanh(sqrt(s))/sqrt(s)",
        "log(1+s)/s",
        "atan(sqrt(s))/sqrt(s)",
    ],
)
def test_what_is_written_for_a_transform_is_accepted(transform):
    file = written(Model(f"laplace:{transform}", "0.8", "0.234", 3))
    assert judge(file).startswith("accepted, assuming")


@pytest.mark.parametrize("name", ["own", "laplace", "mixture"])
def test_released_certificates_are_still_accepted(name):
    assert judge(sample(name)).startswith("accepted, assuming")


def test_a_user_s_own_law_is_known_only_by_its_counts(cli):
    ran = cli("check", SAMPLES / "own.json")
    assert "Model: any law with the a_k listed (the file calls it 'trap')" in ran.out
    assert written(Model(Trap("die"), "0.8", "0.234", 3))["model"]["service"] == "own:trap"


@pytest.mark.parametrize(("name", "code"), [("exact", 0), ("assumed", 3), ("capital_letter", 2)])
def test_strict(cli, name, code):
    path = SAMPLES / f"{name}.json"
    alone = subprocess.run([sys.executable, "-I", "-S", checker.__file__, "--strict", path])
    assert cli("check --strict", path).code == cli("check --strict --json", path).code == code
    assert (alone.returncode, cli("check", path).code) == (code, code % 3)


def test_a_part_whose_a_k_end_is_still_compared():
    file = written(Model("pareto:2.5", "0.8", "0.234", 7))
    file["model"]["service"] = "mixture:(arrivals:0.2,0.8)*1@0.9,(pareto:2)*1@0.1"
    assert judge(file) == "rejected: the law stated has an a_0 outside the enclosure listed"


@pytest.mark.parametrize(
    ("transform", "law"),
    [
        ("cosh(s)-sinh(s)", "deterministic"),
        ("1/(1+s+(pi-31415926535897932384626433832795/10**31)*s**2)", "exponential"),
    ],
)
def test_the_estimate_lets_the_true_a_k_of_a_transform_pass(transform, law):
    file = written(Model("pareto:2.5", "0.8", "0.9", 1))
    a_0, margin = evaluate(Model(law, "0.8"), "a", 0), Fraction(1, 10**20)
    (row,) = file["a"]
    row |= {"lower": (a_0 - margin).digits(30), "upper": (a_0 + margin).digits(30)}
    file["model"]["service"] = f"laplace:{transform}"
    assert judge(file).startswith("accepted, assuming")


def listing(service, a):
    """The checker's word on these enclosures of a_0, a_1, ... for a law at rho = 0.8."""
    checker.work_left.set(math.inf)
    rho, (lower, upper) = checker.Q(4, 5), zip(*a, strict=True)
    try:
        law = checker.derive(service, rho)
        checker.assumed_law(law, (list(range(len(a))), lower, upper), len(a), rho)
    except (checker.Rejected, checker.Malformed) as fault:
        return str(fault)
    return "fits"


@pytest.mark.parametrize(
    ("service", "law"),
    [
        ("laplace:(1+s)*(1+3*s)/(1+s)/(1+s)/(1+3*s)", "exponential"),
        ("laplace:-(-1-s)**(-1)", "exponential"),
        ("laplace:(-1-s)**(-2)", "erlang:2"),
        ("laplace:(1+s)/(1+s)**2/(2-1)", "exponential"),
        ("laplace:exp(-s)*exp(0)", "deterministic"),
        ("laplace:(1-exp(-s))/s", "uniform:0,1"),
    ],
)
def test_the_estimate_holds_each_a_k_from_both_sides(service, law):
    true = [x.bounds(70) for x in evaluate(Model(law, "0.8"), "a", range(6)).values()]
    assert listing(service, true) == "fits"
    for k, step in product(range(6), (Fraction(1, 10**45), -Fraction(1, 10**45))):
        moved = [(x + step, y + step) if n == k else (x, y) for n, (x, y) in enumerate(true)]
        assert f"an a_{k} outside" in listing(service, moved)


def test_the_parts_of_a_part_of_a_mixture_keep_their_weights():
    mixed = "mixture:(hyperexponential:1@1/4,5@3/4)*4@1/2,(exponential)*2@1/2"
    flat = Model("hyperexponential:1@1/8,5@3/8,2@1/2", "0.8")
    true = [x.bounds() for x in evaluate(flat, "a", range(4)).values()]
    assert listing(mixed, true) == "fits"


@pytest.mark.parametrize(
    ("service", "cause"),
    [
        ("laplace:1/cos(s)", "the function 'cos' is not known"),
        ("laplace:1/(1+s%2)", "an operation that is not known"),
        ("laplace:1/(1+s", "is not a transform"),
        ("own:\N{CYRILLIC SMALL LETTER IE}", "unknown in this spelling"),
        ("mixture:(mixture:(exponential)*1@1)*1@1", "no mixture within"),
    ],
)
def test_what_the_checker_cannot_read_is_named(service, cause):
    assert cause in listing(service, [(Fraction(0), Fraction(1))])
