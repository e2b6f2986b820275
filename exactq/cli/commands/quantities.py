from exactq.cli.options import output_options, subcommand
from exactq.cli.output import Output
from exactq.quantities.catalogue import QUANTITIES


@subcommand
@output_options()
def command(output: Output) -> None:
    """List the quantities that the other commands know.

    Each has the same name in evaluate, formula, tabulate, claims, prove, audit and hunt. Outside
    an expression, - may stand for _. Arguments in square brackets may be left out.

    \b
    Examples:
      exactq quantities
      exactq quantities --json
    """
    entries = QUANTITIES.values()
    if output.format != "json":
        output.table(["quantity", "meaning"], [[x.signature, x.meaning] for x in entries])
        return
    described = [
        {
            "name": entry.name,
            "arguments": [argument.name for argument in entry.arguments],
            "optional_arguments": [argument.name for argument in entry.optional],
            "meaning": entry.meaning,
            "aliases": [x for x in (entry.label, *entry.aliases) if x != entry.name],
        }
        for entry in entries
    ]
    output.json(None, quantities=described)
