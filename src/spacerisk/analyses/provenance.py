"""Where a run's figures come from: the version, the files read, the methods, the assumptions and the warnings."""

import os
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from spacerisk.analyses.run import Run
from spacerisk.content_key import PACKAGE

VERSION = version("spacerisk")


@dataclass(frozen=True)
class Method:
    name: str
    source: str


@dataclass(frozen=True)
class Provenance:
    """`inputs` maps each file read, as seen from the model's folder, to its SHA-256."""

    version: str
    model: str
    seed: int
    inputs: dict[str, str]
    overrides: dict[str, Any]
    methods: list[Method]
    assumptions: list[str]


def warnings_of(run: Run) -> list[str]:
    return [*run.ledger.warnings, *run.notes.warnings]


def provenance_of(run: Run) -> Provenance:
    source = run.model.source
    return Provenance(
        version=VERSION,
        model=run.model.title,
        seed=run.seed,
        inputs=dict(sorted((seen_from(source.folder, path), digest) for path, digest in run.ledger.hashes.items())),
        overrides=dict(source.overrides),
        methods=[Method(*method) for method in run.notes.methods],
        assumptions=list(run.notes.assumptions),
    )


def is_shipped(path: Path) -> bool:
    """Whether a file is the package's own data, which every installation has."""
    return path.is_relative_to(PACKAGE) and not path.is_relative_to(PACKAGE / "examples")


def seen_from(folder: Path, path: Path) -> str:
    """A name that does not depend on where the model or the package is kept."""
    if is_shipped(path):
        return f"spacerisk:{path.relative_to(PACKAGE).as_posix()}"
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # another drive, on Windows
        return path.as_posix()
