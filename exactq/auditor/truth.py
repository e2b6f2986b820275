"""The true value of each quantity that an audit compares."""

from exactq.auditor.given import Key
from exactq.model import Model
from exactq.numbers.real import Real
from exactq.solver.evaluate import evaluate
from exactq.solver.solution import Solution, solve


def true_values(name: str, keys: list[Key], model: Model, solution: Solution | None) -> list[Real]:
    """The quantity `name` at these states."""
    if name == "b":
        states, counts = ({key[k] for key in keys} for k in (0, 1))
        table = evaluate(model, name, states, counts)
    elif name in ("a", "p", "D"):
        table = evaluate(model, name, keys)
    else:
        solution = solution or solve(model)
        costs = map(solution.arrival_value if name.startswith("arrival") else solution.value, keys)
        return list(map(solution.in_money, costs) if name.endswith("U") else costs)
    return [table[key] for key in keys]
