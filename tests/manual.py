"""Write docs/reference.md from the catalogues: python -m tests.manual"""

from collections import defaultdict
from pathlib import Path

import click

from exactq.claims.catalogue import GROUPS, parts, select
from exactq.cli.main import exactq as program
from exactq.quantities.catalogue import QUANTITIES
from exactq.quantities.entry import Need
from exactq.service.registry import LAWS

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
TEXT = """\
# Reference: quantities, laws, claims and options

`python -m tests.manual` writes this page from the program's own catalogues.
[The model](model.md) defines the symbols.

## Quantities

Each has one name in every command. Arguments in square brackets may be left out. *Capacity* means
that the queue may have one; the times are then those of admitted customers. *Costs* means that it
needs c and f, unless a policy (s, t) is given. *Times* means that it needs more than bare a_k.

{quantities}

## Service laws

[Service laws](laws.md) says how to give one.

{laws}

## Built-in claims

`exactq verify --list` states each, with its hypotheses and its lettered parts.

{claims}

## Options

Each heading names the commands that take its options.

{options}
"""


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("|" + "|".join(x.replace("|", r"\|") for x in line) + "|" for line in lines)


def quantities():
    for entry in QUANTITIES.values():
        marks = {
            "closed form only": entry.formula is None,
            "capacity": Need.UNLIMITED not in entry.needs,
            "costs": Need.COSTS in entry.needs,
            "times": Need.SERVICE_TIME in entry.needs,
        }
        yield f"`{entry.signature}`", entry.meaning, ", ".join(k for k, x in marks.items() if x)


def options():
    """Tables of options, each under the commands that share them."""
    commands = defaultdict(list)
    for name in program.list_commands(None):
        for option in program.get_command(None, name).params:
            if isinstance(option, click.Option) and not option.hidden:
                commands[f"`{option.opts[0]}`", option.help.partition(" One of ")[0]].append(name)
    groups = defaultdict(list)
    for row, names in commands.items():
        groups[tuple(names)].append(row)
    for names in sorted(groups, key=lambda names: (-len(names), names)):
        yield f"**{', '.join(names)}**\n\n" + "\n".join(f"- {a}: {b}" for a, b in groups[names])


def reference():
    laws = ((f"`{usage}`", f"`{x.class_name}`", x.meaning) for usage, x in LAWS.items())
    claims = ((f"`{id}`", GROUPS.get(id) or parts(id)[0].statement) for id in select())
    return TEXT.format(
        quantities=table(["quantity", "meaning", "notes"], quantities()),
        laws=table(["`--service`", "class", "meaning"], laws),
        claims=table(["id", "statement"], ((id, f"`{text}`") for id, text in claims)),
        options="\n\n".join(options()),
    )


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
