"""Check every Z3 step again with cvc5: `python -m proofs.confirm [--out FOLDER] [PROOF ...]`.

The exit status is 0 only if cvc5 reads each step as strict SMT-LIB and also answers `unsat`.
"""

import argparse
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import cvc5

from proofs.kernel.decide import UNSAT
from proofs.record import chosen, load

# cvc5's own count of work, so the verdict does not depend on the machine or its load. The larger
# is only for what both strategies leave open, since the wrong one can run very long with it.
BUDGETS = (50_000, 200_000)
# Two ways to treat products: tangent planes, and cylindrical algebraic coverings.
STRATEGIES = ({"nl-cov": "false", "nl-ext-tplanes": "true"}, {"nl-cov": "true", "nl-ext": "none"})


def answer(script: str) -> str:
    """`unsat`, `sat`, `unknown`, or why the script could not be read."""
    for budget, options in product(BUDGETS, STRATEGIES):
        solver = cvc5.Solver(cvc5.TermManager())
        for name, value in {"strict-parsing": "true", "rlimit-per": str(budget), **options}.items():
            solver.setOption(name, value)
        parser = cvc5.InputParser(solver)
        parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "step")
        try:
            while not (command := parser.nextCommand()).isNull():
                if complaint := command.invoke(solver, parser.getSymbolManager()).strip():
                    return f"unreadable ({complaint})"
        except RuntimeError as error:
            return f"unreadable ({error})"
        result = solver.checkSat()
        if not result.isUnknown():
            return str(result)
    return "unknown"


def confirm(steps: dict[str, object], out: Path | None = None) -> bool:
    """Whether there are steps and cvc5 agrees on all. `steps` has a description of each script."""
    answers: Counter[str] = Counter()
    for number, (script, description) in enumerate(steps.items(), 1):
        if out:
            text = f"{script}(set-info :status unsat)\n(check-sat)\n"
            (out / f"{number:04}.smt2").write_text(text)
        found = answer(script)
        answers[found] += 1
        if found != "unsat":
            print(f"step {number}: cvc5 says {found} where Z3 says unsat: {description}")
    print(f"cvc5 confirms {answers['unsat']} of {len(steps)} Z3 steps.")
    return set(answers) == {"unsat"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m proofs.confirm", description=__doc__)
    parser.add_argument("proofs", nargs="*", metavar="PROOF", help="all of them by default")
    parser.add_argument("--out", type=Path, help="write each step to a file in this folder")
    arguments = parser.parse_args()
    try:
        for name in chosen(arguments.proofs):
            load(name)
        if arguments.out:
            arguments.out.mkdir(parents=True, exist_ok=True)
        sys.exit(not confirm(dict(UNSAT), arguments.out))
    except (LookupError, OSError) as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
