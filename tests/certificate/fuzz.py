"""Damage certificates at random. For a long run: python -m tests.certificate.fuzz SECONDS"""

import json
import random
import re
import sys
import time
from collections import Counter

from exactq import Model
from tests.certificate.support import is_true, judge, sample, written

LAWS = [
    "erlang:2",
    "gamma:1/2",
    "hyperexponential:1@0.9,10@0.1",
    "discrete:0@0.5,1@0.49,50@0.01",
    "uniform:1,3",
    "phase-type:[1,0;-2,1;1,-3]",
    "arrivals:1/2,1/5,3/10",
    "mixture:(erlang:2)*5@0.9,(uniform:1,3)@0.1",
    "laplace:1/(1+s)**2",
]
WORDS = [*'019-./,;:@*()[]{}" e\\\n\0', "", "00", "1/0", "9" * 30, "9" * 5000, "\u0663", "\ud800"]
VALUES = [
    None,
    True,
    False,
    0,
    1,
    -1,
    2.0,
    float("nan"),
    10**9,
    10**1100,
    "",
    "0",
    "1",
    "-1",
    [],
    {},
]
VALUES += ["exact", "bounds", "exponential", "other", "1e999999999", [[]], [{}], *LAWS]


def _places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def _edited(text, rng):
    start = rng.randrange(len(text) + 1)
    word = rng.choice(WORDS if rng.random() < 0.8 else re.findall(r"\W|\w+", text) or WORDS)
    return text[:start] + word + text[start + rng.choice([0, 0, 1, 1, 3, 20]) :]


def damaged(original, rng):
    file = json.loads(original)
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        places = list(_places(file))
        node, key = rng.choice(places)
        move = rng.randrange(6)
        if move == 0:
            return _edited(json.dumps(file), rng).encode("utf-8", "surrogatepass")
        if move == 1 and isinstance(model := file.get("model"), dict):
            model["service"] = _edited(str(model.get("service")), rng)
        elif move == 2:
            del node[key]
        elif move == 3 and isinstance(node[key], str):
            node[key] = _edited(node[key], rng)
        else:
            other, name = rng.choice(places)
            node[key] = json.loads(json.dumps(rng.choice([other[name], rng.choice(VALUES)])))
    return json.dumps(file).encode()


def verdicts(seed):
    """The first word of each verdict. A stray error, or a false file accepted, raises."""
    rng = random.Random(seed)
    files = [sample(name) for name in ("exact", "bounds", "assumed", "money")]
    files += [written(Model(law, "0.8", "0.3", 5)) for law in LAWS]
    originals = list(map(json.dumps, files))
    while True:
        content = damaged(rng.choice(originals), rng)
        verdict = judge(content, 2_000_000)
        assert verdict.isprintable(), content
        assert len(verdict) < 2000, content
        if verdict == "accepted":
            stated = (file := json.loads(content))["model"]
            parameters = (stated[name] for name in ("service", "rho", "c", "f"))
            assert is_true(file, Model(*parameters, full_control=stated["full_control"])), content
        yield re.split("[:,]", verdict)[0]


if __name__ == "__main__":
    end, counts = time.monotonic() + float(sys.argv[1]), Counter()
    print("seed", seed := random.randrange(10**9))
    for word in verdicts(seed):
        counts[word] += 1
        if time.monotonic() > end:
            break
    print(dict(counts))
