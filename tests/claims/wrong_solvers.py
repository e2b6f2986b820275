"""Mistakes that people make in solving the model. Each one is put in place by a monkeypatch."""

from fractions import Fraction
from functools import cached_property
from operator import mul

from flint import fmpq

from exactq import Policy, solve
from exactq.claims import subject
from exactq.claims.subject import Instance, Subject
from exactq.policy import cheapest
from exactq.service.gamma import Gamma
from exactq.solver.optimum import policy_costs
from exactq.solver.queue import Queue
from exactq.textbook import approximation, phase_one, ruin, system


def _policy(patch, choose):
    found = cached_property(lambda instance: choose(instance.model))
    found.__set_name__(Instance, "policy")
    patch.setattr(Instance, "policy", found)


def _moved(by_s, by_t):
    def choose(model):
        s, t = solve(model).policy
        return Policy(s + by_s, t + by_t)

    return lambda patch: _policy(patch, choose)


enters_one_state_too_long, leaves_one_state_too_soon = _moved(1, 0), _moved(0, -1)


def never_waits(patch):
    _policy(patch, lambda model: solve(model, horizon=0).policy)


def takes_waiting_to_be_nearly_free(patch):
    _policy(patch, lambda model: solve(model.replace(c=model.c / 20)).policy)


def takes_the_idle_chance_for_the_load(patch):
    _policy(patch, lambda model: solve(model.replace(rho=1 - model.rho)).policy)


def stops_iterating_after_30_steps(patch):
    patch.setattr(Subject, "V", lambda x, i: x.V_n(i, 30))


def has_c_low_by_a_thousandth(patch):
    def costs(x, policy):
        model = x.model.replace(c=x.model.c * Fraction(999, 1000))
        return policy_costs(model, policy, x.arithmetic)

    patch.setattr(Subject, "costs", costs)


def counts_horizons_from_one(patch):
    honest = Subject.V_n
    patch.setattr(Subject, "V_n", lambda x, i, n: honest(x, i, n + 1))


def takes_every_residual_for_a_whole_service(patch):
    patch.setattr(Queue, "D", property(lambda queue: [fmpq(1)] * (queue.last + 1)))
    patch.setattr(Queue, "b", lambda queue, i, j: queue.counts.a[j])


def forgets_the_service_under_way(patch):
    def decisions(x):
        waits = x.arrival_waits.items()
        return [("E", fmpq(0)), *(cheapest(fmpq(i - 1), wait, x.f) for i, wait in waits)]

    patch.setattr(Subject, "arrival", property(decisions))


def lets_nobody_arrive_during_the_last_service(patch):
    def decisions(x):
        waits = x.arrival_waits | {1: x.c}
        return phase_one.decide(x.step_2(x.policy.t).D, waits, x.f)

    patch.setattr(Subject, "arrival", property(decisions))


def takes_the_mean_for_the_rate(patch):
    honest = Gamma.counts
    patch.setattr(
        Gamma, "counts", lambda law, rho, *more: honest(law, rho * law.shape.numerator, *more)
    )


def _iterates(wait):
    """Successive approximation on a fixed table of states, with this cost of waiting."""

    def stages(a, c, f):
        decisions = [cheapest(fmpq(i), f, f) for i in range(len(a) - 1)]
        while True:
            yield decisions
            V = [value for _, value in decisions]
            waits = [wait(a, c, f, V, i) for i in range(1, len(V))]
            decisions = [("E", 0 * f), *(cheapest(fmpq(i), x, f) for i, x in enumerate(waits, 1))]

    return lambda patch: patch.setattr(subject, "successive_approximation", stages)


iterates_without_the_tail = _iterates(lambda a, c, f, V, i: c + sum(map(mul, a, V[i - 1 :])))


iterates_with_no_arrivals_at_state_1 = _iterates(
    lambda a, c, f, V, i: c + (i > 1) * (f - sum(map(mul, a, [f - x for x in V[i - 1 :]])))
)


def iterates_twice_a_step(patch):
    honest = approximation.bellman_step

    def twice(a, c, f, values):
        a = [*a, *[0] * 10]
        return honest(a, c, f, [value for _, value in honest(a, c, f, values)])

    patch.setattr(approximation, "bellman_step", twice)


def enters_on_a_tie_with_leave(patch):
    honest = approximation.successive_approximation

    def stages(a, c, f):
        later = honest(a, c, f)
        yield [*next(later), ("E", f)]
        yield from later

    patch.setattr(subject, "successive_approximation", stages)


def swaps_up_and_down(patch):
    honest = ruin.step_probabilities
    patch.setattr(ruin, "step_probabilities", lambda rho: honest(rho)[::-1])


def counts_m_from_one_in_phi(patch):
    honest = ruin.phi
    patch.setattr(ruin, "phi", lambda rho, c, f, s, m: honest(rho, c, f, s, m + 1))


def ignores_m_in_the_closed_form(patch):
    honest = ruin.closed_form
    patch.setattr(ruin, "closed_form", lambda *given: honest(*given[:-1], 7))


def borders_with_the_wrong_sign(patch):
    honest = system.last_entry
    patch.setattr(system, "last_entry", lambda a_1, yEz: honest(a_1, -yEz))
