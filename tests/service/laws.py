"""One or more of every law, for the tests that hold them all to one contract."""

import pytest

RATIONAL = [
    "exponential",
    "erlang:3",
    "hyperexponential:1@0.9,10@0.1",
    "phase-type:[1/4,3/4;-2,1;1/3,-1/2]",
    "arrivals:0.6,0.2,0.1,0.1",
    "weibull:1",
    "mixture:(erlang:2)*3@1/3,(hyperexponential:1@0.5,2@0.5)@2/3",
    "laplace:6/((s+1)*(s+2)*(s+3))",
]
IRRATIONAL = [
    "deterministic",
    "gamma:1/2",
    "discrete:0@0.25,1@0.75",
    "discrete:0@0.1,1@0.89,50@0.01",
    "samples:[0.5,2,2,3.25]",
    "uniform:0,1",
    "triangular:0,1,3",
    "triangular:1,1,2",
    "lomax:5/2",
    "lognormal:1",
    "weibull:1/2",
    "weibull:2",
    "pareto:3/2",
    "mixture:(deterministic)*1@0.9,(uniform:20,30)@0.05,(pareto:3)*20@0.05",
    "laplace:exp(1-sqrt(1+2*s))",
]

each_law = pytest.mark.parametrize("text", RATIONAL + IRRATIONAL)
