"""The commands on flux and catalogues: flux show, flux export and catalogue build."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from spacerisk.commands.options import ModelFile, Out, Settings, load_model, print_warnings

flux = typer.Typer(no_args_is_help=True, help="Show or export a model's debris and meteoroid flux.")
catalogue = typer.Typer(no_args_is_help=True, help="Build the debris model's table from a current catalogue.")


@flux.command()
def show(model: ModelFile, settings: Settings = None) -> None:
    """Print each phase's flux by size, with no other analysis."""
    from rich.console import Console

    from spacerisk.analyses.environment import assess
    from spacerisk.analyses.provenance import warnings_of
    from spacerisk.analyses.registry import start_run
    from spacerisk.report.sections.environment import SIZES
    from spacerisk.report.terminal import print_table

    run = start_run(load_model(model, settings))
    with run.reporting():
        result = assess(run)
    print_warnings(warnings_of(run))
    for name, phase in result.phases.items():
        columns = (each.flux_from_size_per_m2_yr.values() for each in (phase.debris, phase.meteoroids))
        rows = list(zip(SIZES, *columns, strict=True))
        print_table(Console(), f"{name}: flux per m² per year", ("Diameter", "Debris", "Meteoroids"), rows)


@flux.command()
def export(
    model: ModelFile,
    kind: Annotated[Literal["csv", "stenvi"], typer.Option("--format", help="Our flux table, or STENVI.")] = "csv",
    out: Out = None,
    settings: Settings = None,
) -> None:
    """Write each phase's debris and meteoroid flux to files. By default, to MODEL-flux/."""
    from spacerisk.analyses.environment.export import flux_files
    from spacerisk.analyses.provenance import warnings_of
    from spacerisk.analyses.registry import start_run
    from spacerisk.files.output import write_files

    run = start_run(load_model(model, settings))
    with run.reporting():
        files = flux_files(run, kind)
    print_warnings(warnings_of(run))
    folder = out or Path(f"{model.stem}-flux")
    write_files(folder, files)
    for name in files:
        print(f"Wrote {folder / name}")


@catalogue.command()
def build(
    files: Annotated[list[Path], typer.Argument(help="The whole catalogue, as TLE, 3LE or OMM, in one file or more.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The table to write.")] = Path(
        "catalogue-table.csv"
    ),
    active: Annotated[
        Path | None, typer.Option("--active", metavar="FILE", help="Element sets of the satellites that still work.")
    ] = None,
) -> None:
    """Bin a catalogue of element sets into a table. Use it as `debris: {table: FILE}`."""
    from spacerisk.environment.census import POPULATIONS, census_text
    from spacerisk.environment.rebuild import census_of
    from spacerisk.errors import InputError
    from spacerisk.files.output import write_files
    from spacerisk.orbit.element_sets import read_element_sets

    sets = [each for path in files for each in read_element_sets(path)]
    working = read_element_sets(active) if active else []
    if out.exists() and any(path and out.samefile(path) for path in (*files, active)):
        raise InputError("the table would overwrite its own input", fix="Choose another --out.", file=out)
    census, warnings = census_of(sets + working, {each.number for each in working} if active else None)
    print_warnings(warnings)
    write_files(out.parent, {out.name: census_text(census, ["Binned counts, from `spacerisk catalogue build`."])})
    counts = ", ".join(f"{census.count(name):,} {name}" for name in POPULATIONS)
    print(f"Wrote {out}: {counts}, in {int(census.year)}, up to {census.ceiling_m / 1e3:.0f} km.")
