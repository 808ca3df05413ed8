"""The commands on one model: run, check, new and schema."""

from pathlib import Path
from typing import Annotated

import typer

from spacerisk.commands.options import (
    AsJson,
    Cluster,
    ModelFile,
    Out,
    Seed,
    Settings,
    Threads,
    early_helper,
    load_model,
    print_json,
    say,
    show_results,
)


def run(
    model: ModelFile,
    out: Out = None,
    as_json: AsJson = False,
    settings: Settings = None,
    seed: Seed = 0,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:
    """Assess a model. Writes results.json, CSV tables and report.html, by default to MODEL-results/."""
    with early_helper(model, threads):
        loaded = load_model(model, settings)

        from spacerisk.api import assess
        from spacerisk.report.terminal import ProgressBars
        from spacerisk.study.cluster import cluster_executor

        with cluster_executor(cluster, threads) as executor:
            results = assess(loaded, seed=seed, threads=threads, executor=executor, progress=ProgressBars())
    show_results(results, out, Path(f"{model.stem}-results"), as_json=as_json)
    raise typer.Exit(1 if results.missed else 0)


def check(model: ModelFile, settings: Settings = None) -> None:
    """Give every error and warning at once, with no analysis."""
    loaded = load_model(model, settings)

    from rich.console import Console

    from spacerisk.analyses.provenance import warnings_of
    from spacerisk.analyses.registry import start_run
    from spacerisk.report.terminal import print_table
    from spacerisk.report.words import counted
    from spacerisk.study.full_run import check_model

    # Into a file or a pipe, a part's name stays on one line, to be searched for and copied.
    console = Console() if Console().is_terminal else Console(width=1000)
    checked = start_run(loaded)
    try:
        check_model(checked)
    finally:
        for listing in checked.listings:
            print_table(console, listing.title, listing.columns, listing.rows)
        for warning in (warnings := warnings_of(checked)):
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
    """Print the model file's JSON Schema. Editors use it for completion."""
    from spacerisk.model.schema import json_schema

    print_json(json_schema())
