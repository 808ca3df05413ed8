"""The command that writes a filing."""

from pathlib import Path
from typing import Annotated

import typer

from spacerisk.commands.options import ModelFile, Seed, Settings, Threads, load_model, print_warnings

Kind = Annotated[
    str,
    typer.Argument(
        metavar="odar|fcc|esa",
        help="NASA's Orbital Debris Assessment Report, the FCC's statement, or ESA's Space Debris Mitigation Report.",
    ),
]
OutFile = Annotated[Path | None, typer.Option("--out", metavar="FILE.docx", help="By default, MODEL-KIND.docx.")]


def filing(
    kind: Kind,
    model: ModelFile,
    out: OutFile = None,
    settings: Settings = None,
    seed: Seed = 0,
    threads: Threads = None,
) -> None:
    """Write the document that you must file, for Word. Lists the blanks that are left in it."""
    from spacerisk.filings.kinds import STANDARDS, checked_request, with_standard

    path = out or Path(f"{model.absolute().stem}-{kind.lower()}.docx")
    kind = checked_request(kind, path)
    loaded = with_standard(load_model(model, settings), STANDARDS[kind])

    from spacerisk.analyses.registry import start_run
    from spacerisk.filings.blocks import printable
    from spacerisk.filings.writing import write_filing
    from spacerisk.report.terminal import ProgressBars
    from spacerisk.report.words import counted
    from spacerisk.study.ahead import working_ahead
    from spacerisk.study.full_run import check_model

    run = start_run(loaded, seed=seed, threads=threads, progress=ProgressBars())
    with working_ahead(run):
        check_model(run)
        written = write_filing(run, kind, path)
    print_warnings(written.warnings)
    print(written.finding)
    if written.blanks:
        print(f"\n{counted(len(written.blanks), 'blank')} left. Fill each in Word, or at its key in the model:")
        for blank in written.blanks:
            print(f"  {printable(str(blank))}")
    print(f"\nFiling: {written.path}")
    raise typer.Exit(1 if written.missed else 0)
