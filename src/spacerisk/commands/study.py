"""The commands on many runs: sweep, optimise and compare."""

from __future__ import annotations

import sys
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spacerisk.commands.options import (
    AsJson,
    Cluster,
    ModelFile,
    Out,
    Seed,
    Settings,
    Threads,
    load_model,
    print_json,
    print_warnings,
    say,
    show_results,
)
from spacerisk.errors import InputError

if TYPE_CHECKING:
    from spacerisk.api import Results

Vary = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUES", help='A list "KEY=1 mm,2 mm", or a range "KEY=1 mm..3 mm:5" (or :5log).'),
]
Cases = Annotated[Path | None, typer.Option(metavar="FILE", help="A CSV or xlsx table: a key a column, a case a row.")]
Figures = Annotated[list[str] | None, typer.Option("--figure", metavar="KEY", help="Another result key to plot.")]

_ROWS_SHOWN = 30
_OPTIMISED_MARK = "# Written by spacerisk optimise, which replaces this file when it is run again.\n"


def sweep(
    model: ModelFile,
    vary: Vary = None,
    cases: Cases = None,
    figures: Figures = None,
    out: Out = None,
    as_json: AsJson = False,
    settings: Settings = None,
    seed: Seed = 0,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:
    """Run a model over many values. Writes to MODEL-sweep/, and resumes from there if interrupted."""
    from rich.console import Console

    from spacerisk import api
    from spacerisk.model.source import split_setting
    from spacerisk.report.terminal import ProgressBars, print_table
    from spacerisk.study.cases import parse_values
    from spacerisk.study.cluster import cluster_executor

    if not vary and not cases:
        raise InputError("there is nothing to vary", fix='Add --vary "KEY=V1,V2", or --cases FILE.')
    varied = {key: parse_values(text) for key, text in (split_setting(each, "--vary") for each in vary or ())}
    if len(varied) < len(vary or ()):
        raise InputError("a key is varied twice", fix="Give all its values in one --vary.", file="--vary")
    loaded = load_model(model, settings)
    folder = out or (None if as_json else Path(f"{model.stem}-sweep"))
    with cluster_executor(cluster, threads) as executor:
        runs = api.sweep(
            loaded,
            varied,
            cases=cases or ({},),
            figures=figures or (),
            resume_in=folder,
            seed=seed,
            threads=threads,
            executor=executor,
            progress=ProgressBars(),
        )
    if runs.reused:
        say(f"{runs.reused} of {len(runs)} runs were finished before, with the same inputs, and are reused.")
    print_warnings(runs.table.warning_lines())
    for number, outcome in list(runs.failed.items())[:_ROWS_SHOWN]:
        say(f"error: run {number + 1}, {runs.cases[number]}: {outcome.error}")
    report = runs.write(folder) if folder else None
    if as_json:
        sys.stdout.writelines(runs.json_pieces())
    else:
        table = runs.table.shown(runs.table.moving()[:4], _ROWS_SHOWN)
        print_table(Console(), loaded.title, table.columns, table.rows)
        print(f"{table.caption}\nReport: {report}")
    if runs.failed:
        raise typer.Exit(3 if any(outcome.ours for outcome in runs.failed.values()) else 2)
    raise typer.Exit(1 if "missed" in runs.table.verdicts else 0)


def optimise(
    model: ModelFile,
    out: Out = None,
    as_json: AsJson = False,
    settings: Settings = None,
    seed: Seed = 0,
    threads: Threads = None,
    cluster: Cluster = None,
) -> None:
    """Find the least wall mass that meets the requirements. Writes MODEL-optimised.yaml beside the model."""
    loaded = load_model(model, settings)

    from spacerisk import api
    from spacerisk.report.terminal import ProgressBars
    from spacerisk.study.cluster import cluster_executor

    with cluster_executor(cluster, threads) as executor:
        results = api.optimise(loaded, seed=seed, threads=threads, executor=executor, progress=ProgressBars())
    show_results(results, out, Path(f"{model.stem}-optimum"), as_json=as_json)
    if not as_json:
        for key, value in results["optimum.values"].items():
            print(f"{key}: {value}")
    _write_beside(model, results)
    raise typer.Exit(1 if results.missed else 0)


def _write_beside(model: Path, results: Results) -> None:
    """Beside the original, where its paths still hold, and never over a file that we did not write."""
    from spacerisk.files.output import write_files

    names = (model.with_name(f"{model.stem}-optimised{f'-{n}' if n > 1 else ''}.yaml") for n in count(1))
    mark = _OPTIMISED_MARK.encode()
    path = next(name for name in names if not name.exists() or (name.is_file() and name.read_bytes().startswith(mark)))
    try:
        write_files(path.parent, {path.name: _OPTIMISED_MARK + results.model_text().removeprefix(_OPTIMISED_MARK)})
        say(f"The model with these values: {path}")
    except InputError as error:
        say(f"warning: {path} is not written ({error.problems[0].cause}). The values are in the results.")


def compare(
    results: Annotated[list[Path], typer.Argument(metavar="A.json B.json ...", help="Results of `spacerisk run`.")],
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Set results side by side. Writes a report and a CSV table, by default to comparison-results/."""
    from rich.console import Console

    from spacerisk import api
    from spacerisk.report.studies.compare import differences, leading_tables, write_comparison
    from spacerisk.report.terminal import print_table

    comparison = api.compare(*results)
    if as_json:
        if out:
            write_comparison(comparison, out)
        print_json(asdict(comparison))
        return
    for table in leading_tables(comparison):
        print_table(Console(), table.title, table.columns, table.rows)
    if (others := differences(comparison)).rows:
        title = f"{others.title}: {min(10, len(others.rows))} of {len(others.rows)}"
        print_table(Console(), title, others.columns, others.rows[:10])
    print(f"Report: {write_comparison(comparison, out or Path('comparison-results'))}")
