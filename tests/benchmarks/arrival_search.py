"""Search for unusual patterns of actions on arrival: `python -m tests.benchmarks.arrival_search`.

The laws are two to four service times with their probabilities. For one law and load, doubles
scan a grid of optimal policies and costs by the closed form of Phase I, and score how near each
comes to the pattern. Hill climbing then moves the law. The doubles only guess: each climb's best
instance is decided by `solve`.
"""

import argparse
import random
import re
import time
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactq import Model, evaluate, solve
from exactq.numbers.rational import exact_text

LAST_S, LAST_M, STEPS = 20, 12, 40
# The axes of a scan: s, m, theta/c, where c lies among those that give m, and i - s.
S, M, TAU, PLACE, N = np.ix_(
    range(LAST_S + 1),
    range(1, LAST_M + 1),
    [0.01, 0.3, 0.7, 1],
    [0.02, 0.5, 0.98],
    range(1, LAST_M + 2),
)
GRID = S.size * M.size * TAU.size * PLACE.size


class Scan(NamedTuple):
    """`gain` is positive where Wait beats Enter. `enter` and `wait` are costs less f."""

    c: np.ndarray
    f: np.ndarray
    gain: np.ndarray
    enter: np.ndarray
    wait: np.ndarray
    short: np.ndarray  # 1 less the largest D_i up to t


def scan(queue):
    rho, states = float(queue.rho), range(LAST_S + LAST_M + 3)
    p, D = (np.array([*map(float, evaluate(queue, x, states).values())]) for x in "pD")
    P = rho * p * D / (1 - rho)
    H = np.append(1, P[1:])

    def h(d):
        return (1 - TAU) * H[d] + TAU * H[d + 1]

    level = PLACE * h(M) + (1 - PLACE) * h(M + 1)  # (c - 1 + rho) / c
    c, i, t = (1 - rho) / (1 - level), S + N, S + M + 1
    rises = np.where(N <= M + 1, (h(np.maximum(M + 1 - N, 0)) - level) / (1 - level), 0)
    saved = np.cumsum(rises, axis=-1)  # i - V(i)
    f = t - saved[..., -1:]
    plus, minus = saved - rises + c * h(t) / p[i], c * level * P[i] / (rho * p[i])
    enter = np.where(i <= t, D[i] + i - 1 - f, np.nan)
    short = 1 - np.maximum.accumulate(np.append(0, D[1:]))[t]
    return Scan(c, f, (plus - minus) / (plus + minus), enter, enter - plus + minus, short)


def above(lower, upper):
    """Positive where `upper` is positive at a state above one where `lower` is."""
    return np.minimum(np.fmax.accumulate(lower, axis=-1)[..., :-1], upper[..., 1:])


def staying_above_leave(x):
    leave = np.minimum(x.enter, x.wait)
    return above(leave, -leave)


def enter_above_wait(x):
    return above(np.minimum(x.gain, -x.wait), np.minimum(-x.gain, -x.enter))


def not_three_regions(x):
    return np.fmax(staying_above_leave(x), enter_above_wait(x))


def early_leave(x):
    return np.where(N <= M, np.minimum(x.enter, x.wait), np.nan)


# Each question: its score, whether it needs D_i <= 1, and its test of the actions at 0..t.
# The first and the last are known to have answers, so they show that the search can find one.
QUESTIONS = {
    "not three regions": (not_three_regions, False, lambda x: not re.fullmatch("E*W*L*", x)),
    "Enter above a Wait": (enter_above_wait, False, lambda x: re.search("W.*E", x)),
    "not three regions, with D_i <= 1": (
        not_three_regions,
        True,
        lambda x: not re.fullmatch("E*W*L*", x),
    ),
    "Leave below t, with D_i <= 1": (early_leave, True, lambda x: "L" in x[:-1]),
}


def queue_at(point):
    """A point is the log odds of rho, and then the logs of each time and its weight."""
    rho, rest = 1 / (1 + np.exp(-np.clip(point[0], -4, 5))), np.clip(point[1:], -12, 12)
    times, weights = ([Fraction(f"{x:.3g}") for x in np.exp(rest[k::2])] for k in (0, 1))
    atoms = (f"{exact_text(x)}@{w / sum(weights)}" for x, w in zip(times, weights, strict=True))
    return Model(f"discrete:{','.join(atoms)}", rho=f"{rho:.3f}")


def best_instance(point, score, short):
    queue = queue_at(point)
    with np.errstate(all="ignore"):
        x = scan(queue)
        scores = score(x)
        if short:  # so that a law must first meet the condition, and then gains nothing by it
            scores = np.where(x.short < 0, np.minimum(scores, 0) + x.short - 1, scores)
    scores = np.nan_to_num(scores, nan=-np.inf, neginf=-np.inf)
    where = np.unravel_index(scores.argmax(), scores.shape)
    c, f = (np.broadcast_to(y, scores.shape)[where] for y in (x.c, x.f))
    return scores[where], queue, Fraction(float(c)), Fraction(float(f))


def confirmed(queue, c, f, short, pattern):
    """The model and its actions, if it has the pattern. Short costs are tried first."""
    for largest in 100, 10**4, 10**12:
        model = queue.replace(c=c.limit_denominator(largest) or c, f=f.limit_denominator(largest))
        best = solve(model)
        states = range(best.policy.t + 1)
        actions = "".join(best.arrival_action(states).values())
        if pattern(actions):
            D = evaluate(model, "D", states[1:]).values()
            if not short or all(x <= 1 for x in D):
                return f"{model}: {actions}"
    return None


def climb(generator, score, short, pattern, counts):
    point = [generator.gauss(0, 2)]
    for _ in range(generator.randint(2, 4)):
        point += [generator.gauss(0, 1.5), generator.gauss(0, 3)]
    point = np.array(point)
    best = best_instance(point, score, short)
    counts["laws"] += 1
    for _ in range(STEPS - 1):
        if best[0] > 1e-3:
            break
        stride = generator.choice([0.1, 0.4, 1.5])
        moved = point + [generator.gauss(0, stride) for _ in point]
        counts["laws"] += 1
        if (rival := best_instance(moved, score, short))[0] > best[0]:
            point, best = moved, rival
    found = confirmed(*best[1:], short, pattern)
    counts.update(decided=1, found=bool(found), unconfirmed=bool(best[0] > 0 and not found))
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--climbs", type=int, default=100, help="for each question")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    print(f"Each law is scanned at {GRID:,} pairs of c and f, with s <= {LAST_S}, m <= {LAST_M}.")
    for question, how in QUESTIONS.items():
        generator, counts, start = random.Random(given.seed), Counter(), time.process_time()
        finds = [x for _ in range(given.climbs) if (x := climb(generator, *how, counts))]
        print(
            f"{question}: {counts['laws']:,} laws and loads scanned; {counts['decided']:,} "
            f"instances decided exactly, {counts['found']:,} with the pattern; "
            f"{counts['unconfirmed']:,} guesses not confirmed; {time.process_time() - start:.0f} s",
            *sorted(finds, key=len)[:2],
            sep="\n    ",
            flush=True,
        )


if __name__ == "__main__":
    main()
