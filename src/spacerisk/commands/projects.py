"""The commands that take a model from another tool's project, and to one."""

from pathlib import Path
from typing import Annotated

import typer

from spacerisk.commands.options import ModelFile, Settings, load_model, named_path, say

export = typer.Typer(help="Write a model as another tool's project.", no_args_is_help=True, rich_markup_mode=None)


def import_project(
    project: Annotated[
        Path,
        typer.Argument(
            metavar="PROJECT", callback=named_path, help="A DAS 3 folder, an oscar.inp, a SARA folder or a .dpz."
        ),
    ],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="The model to write. By default, PROJECT.yaml here.")
    ] = None,
    spacecraft: Annotated[
        str | None, typer.Option("--spacecraft", metavar="NAME", help="Of several in the project, the one to take.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
) -> None:
    """Write a DAS or DRAMA project as a commented model. Lists what could not be carried over."""
    from spacerisk.model.loading import import_project

    imported, name = import_project(project, spacecraft), f"{project.stem}.yaml"
    is_folder = out is None or out.is_dir() or not out.suffix
    path = imported.write((out or Path()) / name if is_folder or out is None else out, overwrite=force)
    for sentence in imported.not_carried:
        say(f"not carried over: {sentence}")
    if others := imported.spacecraft[1:]:
        say(f"The project also holds {', '.join(others)}: see `imported.others`, or take one with --spacecraft.")
    print(f"Wrote {path}. Next: spacerisk run {path}")


@export.command()
def das(
    model: ModelFile,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="The folder to write. By default, MODEL-das/.")
    ] = None,
    settings: Settings = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the project if there is one.")] = False,
) -> None:
    """Write a model as a project of NASA's DAS 3. Lists what DAS cannot hold."""
    loaded = load_model(model, settings)

    from spacerisk.api import export_das

    written = export_das(loaded, out or Path(f"{model.stem}-das"), overwrite=force)
    for sentence in written.not_held:
        say(f"not held: {sentence}")
    print(f"Wrote {written.path}. Open it in DAS as a project.")
