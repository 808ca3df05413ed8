"""The commands on one model: run, check, new and schema."""

from pathlib import Path
from typing import Annotated

import typer

from spacerisk.commands.options import (
    AsJson,
    ModelFile,
    Out,
    Seed,
    Settings,
    Threads,
    load_model,
    print_json,
    print_warnings,
    say,
)


def run(
    model: ModelFile,
    out: Out = None,
    as_json: AsJson = False,
    settings: Settings = None,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Assess a model. Writes results.json, CSV tables and report.html, by default to MODEL-results/."""
    loaded = load_model(model, settings)

    from rich.console import Console

    from spacerisk.api import assess
    from spacerisk.report.contents import sections
    from spacerisk.report.terminal import ProgressBars, print_summary

    results = assess(loaded, seed=seed, threads=threads, progress=ProgressBars())
    print_warnings(results.warnings)
    if as_json:
        if out is not None:
            results.write(out)
        print_json(results.to_dict())
    else:
        print_summary(Console(), loaded.title, sections(results, with_blocks=False))
        print(f"\nReport: {results.write(out or Path(f'{model.stem}-results'))}")
    raise typer.Exit(1 if results.missed else 0)


def check(model: ModelFile, settings: Settings = None) -> None:
    """Give every error and warning of a model at once, with no analysis."""
    loaded = load_model(model, settings)

    from rich.console import Console

    from spacerisk.assess import assessment
    from spacerisk.assess.run import Run
    from spacerisk.report.terminal import print_table
    from spacerisk.report.words import counted

    checked = Run(loaded)
    try:
        assessment.check(checked)
    finally:
        for listing in checked.listings:
            print_table(Console(), listing.title, listing.columns, listing.rows)
        for warning in (warnings := assessment.warnings_of(checked)):
            say(f"warning: {warning}")
    print(f"{model}: no errors, {counted(len(warnings), 'warning')}.")


def new(
    example: Annotated[str, typer.Argument(help="The example to start from.")] = "earth-observer",
    folder: Annotated[Path | None, typer.Argument(metavar="DIR", help="By default, the example's name.")] = None,
    list_only: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a commented model to start from."""
    from spacerisk.examples import copy_example, list_examples

    if list_only:
        for name, summary in list_examples().items():
            print(f"{name:16}{summary}")
        return
    model = copy_example(example, folder or Path(example))
    print(f"Wrote {model}. Next: spacerisk run {model}")


def schema() -> None:
    """Print the JSON Schema of the model file, for completion in editors."""
    from spacerisk.model.schema import json_schema

    print_json(json_schema())
