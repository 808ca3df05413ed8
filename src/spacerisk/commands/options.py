"""The options and the printing that commands share."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spacerisk.process import available_threads, has_imported_kernels, started_early

if TYPE_CHECKING:
    from spacerisk.api import Results
    from spacerisk.model.model import Model


def named_path(path: Path) -> Path:
    """The path with a name to call its results after, which a project's folder given as "." lacks."""
    return path.resolve() if path.name in ("", "..") else path


ModelFile = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL",
        callback=named_path,
        help="A model (YAML or JSON), a DAS or DRAMA project, or an Open-PSA fault tree.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Override or add a value: phases.0.orbit.altitude="650 km".'),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="The folder to write to.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the results as JSON; write files only with --out.")]
Seed = Annotated[int, typer.Option("--seed", min=0, max=2**32 - 1, metavar="N", help="The seed of all sampling.")]
Threads = Annotated[
    int | None, typer.Option("--threads", min=1, max=1024, metavar="N", help="Cores to use; by default all.")
]

Cluster = Annotated[
    str | None,
    typer.Option("--cluster", metavar="ADDRESS", help="A Dask scheduler for the study's runs; `local` starts one."),
]

_GLANCED_BYTES = 1_000_000
_WARNINGS_SHOWN = 40


def load_model(path: Path, settings: list[str] | None) -> Model:
    from spacerisk.model.loading import load
    from spacerisk.model.source import parse_value, split_setting

    return load(path, {key: parse_value(text) for key, text in map(split_setting, settings or ())})


def early_helper(model: Path, threads: int | None) -> AbstractContextManager[None]:
    """Starts the helper of `study/ahead.py` even before the model is read, if a glance says that it will want one."""
    if (threads or available_threads()) > 1 and not has_imported_kernels():
        with suppress(OSError, ValueError):
            if model.is_file() and model.stat().st_size < _GLANCED_BYTES:  # a pipe can be read only once
                text = model.read_bytes()
                if b"shape" in text and b"wall" in text and (b"disposal" in text or b"launch" in text):
                    return started_early("spacerisk.study.ahead")
    return nullcontext()


def say(text: str) -> None:
    """A line on standard error, without the control codes that a user's name might hold."""
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), file=sys.stderr)


def print_warnings(warnings: Iterable[str]) -> None:
    warnings = list(warnings)
    for warning in warnings[:_WARNINGS_SHOWN]:
        say(f"warning: {warning}")
    if len(warnings) > _WARNINGS_SHOWN:
        say(f"warning: {len(warnings) - _WARNINGS_SHOWN} more are in the results.")


def show_results(results: Results, out: Path | None, default_out: Path, *, as_json: bool) -> None:
    """The warnings, then the JSON or the summary, and the files."""
    print_warnings(results.warnings)
    if as_json:
        if out is not None:
            results.write(out)
        print_json(results.remedied.to_dict())
        return
    from rich.console import Console

    from spacerisk.report.contents import sections
    from spacerisk.report.terminal import print_summary

    print_summary(Console(), results.model.title, sections(results.advised, with_blocks=False))
    print(f"\nReport: {results.write(out or default_out)}")


def print_json(data: Any) -> None:
    """Print JSON in ASCII, which survives any terminal's encoding."""
    from spacerisk.files.json_text import indented_json

    print(indented_json(data, only_ascii=True))
