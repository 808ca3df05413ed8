"""The command that opens the workbench."""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from spacerisk.commands.options import say
from spacerisk.errors import missing_extra


def open_workbench(
    model: Annotated[
        Path | None, typer.Argument(metavar="[MODEL]", help="A model, a DAS or DRAMA project, or a fault tree.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    port: Annotated[int, typer.Option("--port", min=0, max=65535, metavar="N", help="By default, any free one.")] = 0,
) -> None:
    """Edit a model in the browser and watch its verdicts move. With no model, start a new one."""
    if find_spec("nicegui") is None:
        raise missing_extra("workbench", "the workbench")

    from spacerisk.workbench.bench import Bench
    from spacerisk.workbench.intake import model_to_open

    bench = Bench(Path.cwd())
    try:
        if model is not None:
            path, notes = model_to_open(model, bench.folder)
            for note in notes:
                say(note)
            bench.open(path, trusted=True)  # before the server is imported, so that the two start side by side

        from spacerisk.workbench.server import listening_socket, serve

        def announce(address: str) -> None:
            print(address, flush=True)
            say("The workbench is open at that address, to you alone. Ctrl-C stops it; unsaved edits are kept.")

        with listening_socket(port) as listener:
            serve(bench, listener, browse=not no_browser, announce=announce)
    finally:
        bench.close()
