"""The command line, and its exit codes: 0 done, 1 a requirement is missed, 2 bad input, 3 a fault of ours."""

import io
import os
import sys
from typing import Annotated

import typer

from spacerisk.commands import environment, model, study
from spacerisk.commands.options import say
from spacerisk.errors import InputError

_ERRORS_SHOWN = 200

app = typer.Typer(
    context_settings={"max_content_width": 110},
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (model.run, model.check, model.new, model.schema, study.compare, study.sweep, study.optimise):
    app.command()(command)
app.add_typer(environment.flux, name="flux")
app.add_typer(environment.catalogue, name="catalogue")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"spacerisk {version('spacerisk')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """How likely a space mission is to survive, do its job, be disposed of and harm no one, and what to change."""


def main(arguments: list[str] | None = None) -> int:
    """Run a command and give its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal cannot show must not end the run
    try:
        app(arguments, prog_name="spacerisk")
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        for problem in error.problems[:_ERRORS_SHOWN]:
            say(f"error: {problem}")
        if len(error.problems) > _ERRORS_SHOWN:
            say(f"error: and {len(error.problems) - _ERRORS_SHOWN} more.")
        return 2
    except Exception as error:
        if os.environ.get("SPACERISK_DEBUG"):
            raise
        say(f"internal error: {type(error).__name__}: {error}")
        say("  This is a fault of ours, not of your model. Please report it; SPACERISK_DEBUG=1 shows where it arose.")
        return 3
    return 0
