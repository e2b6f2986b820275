"""A simulation is a coarse check that the measures mean what their names say."""

from statistics import fmean

import ciw
import pytest

from exactq import Model, evaluate

pytestmark = pytest.mark.slow


def simulated(arrival_rate, waiting_room):
    """The records of a queue whose services take from 1 to 3 units of time."""
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(arrival_rate)],
        service_distributions=[ciw.dists.Uniform(1, 3)],
        number_of_servers=[1],
        queue_capacities=[waiting_room],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(12_000 / arrival_rate)
    return simulation.get_all_records()


def about(value):
    return pytest.approx(float(value), rel=0.08)


def test_an_overloaded_system_that_holds_three():
    records = simulated(0.75, waiting_room=2)
    served = [record for record in records if record.record_type == "service"]
    model = Model.from_rates("uniform:1,3", arrival_rate=0.75, capacity=3)
    assert 1 - len(served) / len(records) == about(evaluate(model, "loss"))
    assert fmean(r.waiting_time for r in served) == about(evaluate(model, "mean_wait"))
    sojourns = [r.exit_date - r.arrival_date for r in served]
    assert fmean(sojourns) == about(evaluate(model, "mean_sojourn"))
    assert sum(sojourns) / 16_000 == about(evaluate(model, "mean_length"))


def test_an_unlimited_queue():
    records = simulated(0.25, waiting_room=float("inf"))
    waits = sorted(record.waiting_time for record in records)
    model = Model.from_rates("uniform:1,3", arrival_rate=0.25)
    assert fmean(r.queue_size_at_arrival > 1 for r in records) == about(evaluate(model, "tail", 1))
    assert fmean(waits) == about(evaluate(model, "mean_wait"))
    assert fmean(wait > 2 for wait in waits) == about(evaluate(model, "wait_tail", at=2))
    assert waits[len(waits) * 9 // 10] == about(evaluate(model, "wait_quantile", at=0.9))
