"""A hunt's outcome in sentences."""

from exactq.auditor.truth import counted, key_text
from exactq.hunting.search import Hunt
from exactq.numbers.real import short_text


def outcome(hunt: Hunt) -> list[str]:
    """How many models were tried and with what result. The failure's own report is apart."""
    models = counted(len(hunt.trials), "model")
    if hunt.failure is None:
        lines = [f"No failure was found in {models}. That is evidence, and no proof."]
        if worst := (trial := hunt.ranked[0]).worst:
            at = "" if trial.case.at is None else f", x = {key_text(trial.case.at)}"
            size = short_text(worst[1], 3)
            lines.append(f"The largest {worst[0]} was {size}, for {trial.case.model}{at}.")
    else:
        runs = len(hunt.shrinking)
        shrunk = f", and shrunk in {counted(runs, 'more run')}" if runs else ""
        lines = [f"A failure was found among {models}{shrunk}."]
    if count := len(hunt.not_judged):
        lines.append(f"Not judged: {count:,} more, the first because {hunt.not_judged[0]}.")
    return lines
