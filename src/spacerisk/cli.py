"""The command line, and its exit codes: 0 done, 1 a requirement is missed, 2 bad input, 3 a fault of ours."""

import errno
import gc
import io
import logging
import os
import sys
from collections.abc import Iterable
from contextlib import redirect_stderr, redirect_stdout
from typing import Annotated, Any, TextIO

import typer

from spacerisk.commands import environment, filing, model, projects, study, workbench
from spacerisk.commands.options import say
from spacerisk.errors import InputError
from spacerisk.process import tune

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
app.command("import")(projects.import_project)
app.command("open")(workbench.open_workbench)
app.add_typer(projects.export, name="export")
app.command()(filing.filing)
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


class _Output:
    """A stream whose reader may leave early, as `head` does. That costs neither the files nor the exit code."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal cannot show must not end the run

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            with open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if not isinstance(error, ConnectionError) and error.errno != errno.EINVAL:  # a closed pipe, on Windows
                raise InputError(f"the output is cut short: {error.strerror}", fix="Make room for it.") from None
        return len(text)

    def writelines(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.write(text)


class _Notices(logging.Handler):
    """What the package says as it works, such as that it is compiling."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def _invoke(arguments: list[str] | None) -> None:
    try:
        app(arguments, prog_name="spacerisk")
    except SystemExit as done:
        # Typer gives these the exit code 1, which here means a missed requirement.
        hidden = done.__context__
        hidden = hidden.__cause__ if isinstance(hidden, typer.Abort) else hidden
        if isinstance(hidden, EOFError | BrokenPipeError):
            raise hidden from None
        raise SystemExit(130 if isinstance(hidden, KeyboardInterrupt) else done.code) from None


def main(arguments: list[str] | None = None) -> int:
    """Run a command and give its exit code."""
    log, notices = logging.getLogger("spacerisk"), _Notices()
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    try:
        with (
            redirect_stdout(_Output(sys.stdout or io.StringIO())),
            redirect_stderr(_Output(sys.stderr or io.StringIO())),
        ):
            return _exit_code(arguments)
    finally:
        log.removeHandler(notices)


def program() -> int:
    """`main`, in a process that is ours to tune."""
    tune()
    try:
        return main()
    finally:
        gc.freeze()  # or the interpreter would walk them all on its way out


def _exit_code(arguments: list[str] | None) -> int:
    try:
        _invoke(arguments)
    except SystemExit as done:
        return int(done.code or 0)
    except InputError as error:
        for problem in error.problems[:_ERRORS_SHOWN]:
            say(f"error: {problem}")
        if len(error.problems) > _ERRORS_SHOWN:
            say(f"error: and {len(error.problems) - _ERRORS_SHOWN} more.")
        return 2
    except MemoryError:
        say("error: this machine has too little memory for the model\n  Ask for fewer steps, samples or --threads.")
        return 2
    except Exception as error:
        if os.environ.get("SPACERISK_DEBUG"):
            raise
        say(f"internal error: {type(error).__name__}: {error}")
        say("  This is a fault of ours, not of your model. Please report it; SPACERISK_DEBUG=1 shows where it arose.")
        return 3
    return 0
