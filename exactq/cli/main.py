"""The `exactq` command: it finds subcommands, and turns errors into one line and an exit code."""

import io
import os
import sys
from contextlib import suppress
from contextvars import copy_context
from importlib import import_module
from pkgutil import iter_modules

import click

from exactq import __version__
from exactq.cli import commands
from exactq.cli.flags import flagged
from exactq.errors import InputError, UndecidedError, quoted, suggestion
from exactq.formats.text import printable

BAD_INPUT, UNDECIDED, CRASHED, INTERRUPTED, CLOSED_PIPE = 2, 3, 70, 130, 141


class _Commands(click.Group):
    """Imports a command only when it is called for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        names = self.list_commands(ctx)
        if cmd_name not in names:
            raise InputError(f"unknown command {quoted(cmd_name)}; {suggestion(cmd_name, names)}")
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="exactq")
def exactq() -> None:
    """Should a customer at an M/G/1 queue Enter, Wait outside, or Leave?

    Exact and certified answers for the model of Mandelbaum and Yechiali (1983).

    \b
    Examples:
      exactq verify
      exactq solve --service erlang:2 --rho 0.8 --c 0.234 --f 7
      exactq evaluate p --service deterministic --rho 1/2 --states 200

    \b
    Exit codes: 0 done; 1 refuted, failed or rejected; 2 bad input;
    3 undecided; 70 a fault in exactq itself.
    """


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit code."""
    try:
        return copy_context().run(_invoke, arguments)  # what a command sets ends with it
    except click.ClickException as error:
        return _fail(f"{error.format_message().rstrip('.')}; see --help", BAD_INPUT)
    except (InputError, UndecidedError) as error:
        return _fail(str(error), BAD_INPUT if isinstance(error, InputError) else UNDECIDED)
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return CLOSED_PIPE
    except OSError as error:
        _discard_output()
        return _fail(f"{error}; check the disk and the output path", BAD_INPUT)
    except MemoryError:
        return _fail("out of memory; ask for fewer states or digits", BAD_INPUT)
    except Exception as error:  # Python's own exit code for this is 1, which means "refuted"
        return _crash(error)


def _invoke(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a legacy encoding lacks most characters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with exactq.make_context("exactq", arguments or ["--help"]) as context:
            return exactq.invoke(context) or 0
    except click.exceptions.Exit as done:
        return done.exit_code
    finally:
        sys.stdout.flush()


def _crash(error: Exception) -> int:
    if os.environ.get("EXACTQ_TRACEBACK"):
        import traceback

        traceback.print_exception(error)
    return _fail(
        f"a fault in exactq, so there is no verdict ({type(error).__name__}: {quoted(error, 200)});"
        " please report it, with the traceback that EXACTQ_TRACEBACK=1 gives",
        CRASHED,
    )


def _fail(message: str, code: int) -> int:
    with suppress(OSError):  # the exit code matters even where nobody hears the message
        print("error:", printable(" ".join(flagged(message).split())), file=sys.stderr)
    return code


def _discard_output() -> None:
    """Python flushes standard output as it exits, and would complain a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    for name in "stdout", "stderr":  # a caller who wants only the exit code may have closed them
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    sys.exit(run(sys.argv[1:]))
