from typing import Any

import click

from exactq import files, limits
from exactq.cli.options import subcommand
from exactq.cli.output import JSON_FORMAT, Output, write
from exactq.errors import InputError


@subcommand
@click.argument("certificate", required=False)
@click.option("--json", "as_json", is_flag=True, help="Give the verdict as JSON.")
@click.option("--source", is_flag=True, help="Print the checker, which runs on bare Python.")
def command(certificate: str | None, as_json: bool, source: bool) -> int:
    """Check a certificate, with none of the solver's code.

    Exits with 0 if it is accepted, 1 if it is rejected, and 2 if it is malformed.

    \b
    Examples:
      exactq solve --rho 0.8 --c 0.234 --f 7 --certificate proof.json
      exactq check proof.json
      exactq check --source > checker.py && python -I checker.py proof.json
    """
    from exactq.certificate import checker

    if source == (certificate is not None):
        raise InputError("give one certificate to check, or else --source")
    if certificate is None:
        write(files.read_bytes(checker.__file__).decode().rstrip("\n"))
        return 0
    output = Output("json" if as_json else "text", None, False)
    try:
        found = checker.check(files.read_bytes(certificate), limits.current().work)
    except checker.Malformed as fault:
        cure = "" if ";" in str(fault) else "; exactq solve --certificate writes a sound one"
        raise InputError(f"cannot check {files.shown(certificate)}: {fault}{cure}") from None
    except checker.Rejected as reason:
        if as_json:
            _json(verdict="rejected", reason=str(reason))
        output.say(f"rejected: {reason}", "bold red")
        return 1
    if as_json:
        _json(
            model=found.model,
            verdict="accepted",
            reason=" ".join(found.statements),
            policy={"s": found.s, "t": found.t},
            exact=found.exact,
            assumption=found.assumption,
        )
    headline, *statements = checker.report(found)
    output.say(headline, "bold yellow" if found.assumption else "bold green")
    for statement in statements:
        output.say(statement)
    return 0


def _json(**fields: Any) -> None:
    """The model is the certificate's own text, so it does not go through `Output.json`."""
    import json

    empty = dict.fromkeys(("model", "verdict", "reason", "policy", "exact", "assumption"))
    write(json.dumps({"format": JSON_FORMAT} | empty | fields, indent=1))
