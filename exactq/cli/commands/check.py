import json
import re

import click

from exactq import files, limits
from exactq.cli.options import subcommand
from exactq.cli.output import Output, write
from exactq.errors import InputError


@subcommand
@click.argument("certificate", required=False)
@click.option("--json", "as_json", is_flag=True, help="Give the verdict as JSON.")
@click.option("--strict", is_flag=True, help="Exit with 3 if acceptance rests on an assumption.")
@click.option("--source", is_flag=True, help="Print the checker, which runs on bare Python.")
def command(certificate: str | None, as_json: bool, strict: bool, source: bool) -> int:
    """Check a certificate of solve or prove, with none of their code.

    Exits with 0 if it is accepted, 1 if it is rejected, and 2 if it is malformed.
    Each kind has its own checker. --source prints the one for the certificate given,
    or else the one for solve.

    \b
    Examples:
      exactq solve --rho 0.8 --c 0.234 --f 7 --certificate proof.json
      exactq prove --rho 0..1 --claim 'p(2) <= 4/27' --certificate proof.json
      exactq check proof.json
      exactq check --source proof.json > checker.py
      python -I checker.py proof.json
    """
    from exactq.certificate import box_checker, checker

    if certificate is None and not source:
        raise InputError("give one certificate to check, or else --source")
    content = b"" if certificate is None else files.read_bytes(certificate)
    # Only a checker may parse the file, since it limits that work. Each refuses the other's kind.
    narrow = content.replace(b"\0", b"")  # it may have been saved as UTF-16
    chosen = box_checker if re.search(rb'"certificate"\s*:\s*"box"', narrow) else checker
    if source or certificate is None:
        write(files.read_bytes(str(chosen.__file__)).decode().rstrip("\n"))
        return 0
    output = Output("text", None, False)
    try:
        headline, statements, assumption = chosen.check(content, limits.current().work)
    except (checker.Malformed, box_checker.Malformed) as fault:
        writer = "prove" if chosen is box_checker else "solve"
        cure = "" if ";" in str(fault) else f"; write one with exactq {writer} --certificate"
        raise InputError(f"cannot check {files.shown(certificate)}: {fault}{cure}") from None
    except (checker.Rejected, box_checker.Rejected) as reason:
        if as_json:
            _json(content, "rejected", str(reason), None)
        else:
            output.say(f"rejected: {reason}", "bold red")
        return 1
    if as_json:
        caveat = [f"Not checked: that {assumption}."] if assumption else []
        _json(content, "accepted", " ".join(statements + caveat), assumption)
    else:
        output.say(headline, "bold yellow" if assumption else "bold green")
        for statement in statements:
            output.say(statement)
    return 3 if strict and assumption else 0


def _json(content: bytes, verdict: str, reason: str, assumption: str | None) -> None:
    file, accepted = json.loads(content), verdict == "accepted"
    result = {"verdict": verdict, "reason": reason, "certificate": file["certificate"]}
    result |= {"assumption": assumption, "policy": file.get("policy") if accepted else None}
    if file["certificate"] == "box":
        result |= {"box": file["box"], "claims": file["claims"] if accepted else None}
    Output("json", None, False).json(None, model=file.get("model"), **result)
