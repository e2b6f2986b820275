import click

from exactq import files, limits
from exactq.cli.options import subcommand
from exactq.cli.output import JSON_FORMAT, Output, write
from exactq.errors import InputError


@subcommand
@click.argument("certificate", required=False)
@click.option("--json", "as_json", is_flag=True, help="Give the verdict as JSON.")
@click.option("--strict", is_flag=True, help="Exit with 3 if acceptance rests on an assumption.")
@click.option("--source", is_flag=True, help="Print the checker, which runs on bare Python.")
def command(certificate: str | None, as_json: bool, strict: bool, source: bool) -> int:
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
    content = files.read_bytes(certificate)
    output = Output("text", None, False)
    try:
        found = checker.check(content, limits.current().work)
    except checker.Malformed as fault:
        cure = "" if ";" in str(fault) else "; write one with exactq solve --certificate"
        raise InputError(f"cannot check {files.shown(certificate)}: {fault}{cure}") from None
    except checker.Rejected as reason:
        if as_json:
            _json(content, "rejected", str(reason), None)
        else:
            output.say(f"rejected: {reason}", "bold red")
        return 1
    if as_json:
        caveat = [f"Not checked: that {found.assumption}."] if found.assumption else []
        _json(content, "accepted", " ".join(found.statements + caveat), found.assumption)
    else:
        output.say(found.headline, "bold yellow" if found.assumption else "bold green")
        for statement in found.statements:
            output.say(statement)
    return 3 if strict and found.assumption else 0


def _json(content: bytes, verdict: str, reason: str, assumption: str | None) -> None:
    """The model is the certificate's own text, so it does not go through `Output.json`."""
    import json

    file = json.loads(content)
    result = {"format": JSON_FORMAT, "model": file["model"], "verdict": verdict, "reason": reason}
    result |= {"certificate": file["certificate"], "assumption": assumption}
    result["policy"] = file["policy"] if verdict == "accepted" else None
    write(json.dumps(result, indent=1))
