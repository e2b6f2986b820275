"""Hypothesis strategies for small models whose every value is a fraction."""

from fractions import Fraction

from hypothesis import strategies as st

from exactq import Arrivals, Model


def fractions(low, high, denominator):
    return st.fractions(Fraction(low), Fraction(high), max_denominator=denominator)


loads = fractions("1/10", "9/10", 10)
costs = fractions("1/12", "6/5", 12)
stakes = st.one_of(st.integers(1, 6), fractions("1/4", 6, 4))


@st.composite
def bare_counts(draw):
    weights = draw(st.lists(st.integers(0, 3), min_size=1, max_size=4).filter(any))
    # Enough weight on a_0 keeps rho below 1.
    weights = [sum(k * x for k, x in enumerate(weights)) + draw(st.integers(1, 4)), *weights]
    return Arrivals([Fraction(x, sum(weights)) for x in weights])


@st.composite
def rational_models(draw):
    c, f = draw(costs), draw(stakes)
    law = draw(st.sampled_from(["exponential", "erlang:2", "erlang:3", "full control", "bare"]))
    if law == "bare":
        return Model(draw(bare_counts()), c=c, f=f)
    rho = draw(loads)
    c = draw(st.sampled_from([c, c, 1 - rho]))
    if law == "full control":
        return Model(rho=rho, c=c, f=f, full_control=True)
    return Model(law, rho, c, f)
