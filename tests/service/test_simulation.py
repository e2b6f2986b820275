"""p_i and D_i against Ciw's simulation of the queue, which shares none of our formulas."""

import math

import ciw
import numpy as np
import pytest

from exactq import Model, evaluate

pytestmark = pytest.mark.slow

RHO, CUSTOMERS, BATCHES, STATES = 0.6, 20_000, 25, range(5)


def arrivals(service, mean):
    """For each arrival: how many are present, and the service under way's time left, in means."""
    ciw.seed(1983)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(RHO / mean)],
        service_distributions=[service],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(CUSTOMERS)
    records = sorted(simulation.get_all_records(), key=lambda record: record.arrival_date)
    came = np.array([record.arrival_date for record in records])
    left = np.array([record.service_end_date for record in records])
    present = np.array([record.queue_size_at_arrival for record in records])
    return present, (left[np.searchsorted(left, came)] - came) / mean


def worst_error(law, name, present, remaining):
    """The largest gap between the simulation and `name`, in standard errors of batch means."""
    errors = []
    for i in STATES[name == "D" :]:
        exact = float(evaluate(Model(law, RHO), name, i))
        gaps = (present == i) - exact if name == "p" else (present == i) * (remaining - exact)
        means = gaps.reshape(BATCHES, -1).mean(axis=1)
        errors.append(abs(means.mean()) / means.std(ddof=1) * math.sqrt(BATCHES))
    return max(errors)


@pytest.mark.parametrize(
    ("law", "service", "mean"),
    [
        ("weibull:3", ciw.dists.Weibull(1, 3), math.gamma(4 / 3)),
        ("discrete:1@0.9,10@0.1", ciw.dists.Pmf([1, 10], [0.9, 0.1]), 1.9),
    ],
    ids=["weibull", "discrete"],
)
def test_queue_lengths_and_residual_times(law, service, mean):
    seen = arrivals(service, mean)
    for name in ("p", "D"):
        assert worst_error(law, name, *seen) < 4
        assert worst_error("exponential", name, *seen) > 8
